package dev.hotpath.internal.instrument.httppool;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.springframework.http.client.ReactorClientHttpRequestFactory;
import org.springframework.http.client.reactive.ReactorClientHttpConnector;
import reactor.netty.http.client.HttpClient;
import reactor.netty.resources.ConnectionProvider;

@EnabledIfEnvironmentVariable(named = "HOTPATH_REQUIRE_TOOLS", matches = ".+")
@Tag("slow")
class ReactorNettyPoolTests extends HttpPoolContract {

  private final List<ConnectionProvider> providers = new ArrayList<>();

  @AfterEach
  void closeConnections() {
    providers.forEach(ConnectionProvider::dispose);
  }

  @Test
  void aWebClientWaitsForItsPool() throws Exception {
    assertFoundAndRemoved(
        "maxConnections", most -> webClient(new ReactorClientHttpConnector(client(most))));
  }

  @Test
  void aRestClientWaitsForItsPool() throws Exception {
    assertFoundAndRemoved(
        "maxConnections",
        most -> restClient(new ReactorClientHttpRequestFactory(client(most)), true));
  }

  @Test
  void theSharedPoolIsSeenAndHasRoom() throws Exception {
    assertThat(assertNoWait(webClient(new ReactorClientHttpConnector())))
        .contains("Reactor Netty to 127.0.0.1:", "\"limit\":500");
  }

  private HttpClient client(int connections) {
    ConnectionProvider provider =
        ConnectionProvider.builder("partner")
            .maxConnections(connections)
            .pendingAcquireMaxCount(CLIENTS)
            .build();
    providers.add(provider);
    return HttpClient.create(provider);
  }
}
