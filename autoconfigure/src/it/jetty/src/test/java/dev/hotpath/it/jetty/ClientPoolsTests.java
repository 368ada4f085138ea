package dev.hotpath.it.jetty;

import dev.hotpath.internal.instrument.http.FeignClients;
import dev.hotpath.internal.instrument.http.HttpCalls;
import dev.hotpath.internal.instrument.httppool.HttpPoolContract;
import feign.Feign;
import feign.RequestLine;
import feign.Target;
import feign.hc5.ApacheHttp5Client;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.hc.client5.http.impl.async.HttpAsyncClients;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManagerBuilder;
import org.apache.hc.client5.http.impl.nio.PoolingAsyncClientConnectionManagerBuilder;
import org.eclipse.jetty.client.HttpClient;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.http.client.HttpComponentsClientHttpRequestFactory;
import org.springframework.http.client.JettyClientHttpRequestFactory;
import org.springframework.http.client.reactive.HttpComponentsClientHttpConnector;

/** These clients are tested here, because Boot prefers them wherever they are on the classpath. */
class ClientPoolsTests extends HttpPoolContract {

  interface Prices {
    @RequestLine("GET")
    void get(URI url);
  }

  private final List<AutoCloseable> clients = new ArrayList<>();

  @AfterEach
  void closeClients() throws Exception {
    for (AutoCloseable client : clients) {
      client.close();
    }
  }

  @Test
  void apachesClientWaitsForItsPool() throws Exception {
    assertFoundAndRemoved("setMaxConnPerRoute", this::apache);
  }

  @Test
  void apachesAsynchronousClientWaitsForItsPool() throws Exception {
    assertFoundAndRemoved("setMaxConnPerRoute", this::asynchronousApache);
  }

  @Test
  void feignWaitsForApachesPool() throws Exception {
    assertFoundAndRemoved(
        "spring.cloud.openfeign.httpclient.max-connections-per-route", this::feign);
  }

  @Test
  void jettysClientWaitsForItsPool() throws Exception {
    assertFoundAndRemoved("setMaxConnectionsPerDestination", this::jetty);
  }

  private Consumer<String> apache(int connections) {
    return restClient(new HttpComponentsClientHttpRequestFactory(apacheClient(connections)), false);
  }

  private Consumer<String> feign(int connections) {
    Prices prices =
        Feign.builder()
            .client(new ApacheHttp5Client(apacheClient(connections)))
            .addCapability(new FeignClients(bean(HttpCalls.class)))
            .target(Target.EmptyTarget.create(Prices.class));
    return url -> prices.get(URI.create(url));
  }

  private CloseableHttpClient apacheClient(int connections) {
    CloseableHttpClient client =
        HttpClients.custom()
            .setConnectionManager(
                PoolingHttpClientConnectionManagerBuilder.create()
                    .setMaxConnPerRoute(connections)
                    .build())
            .build();
    clients.add(client);
    return client;
  }

  private Consumer<String> asynchronousApache(int connections) {
    HttpComponentsClientHttpConnector connector =
        new HttpComponentsClientHttpConnector(
            HttpAsyncClients.custom()
                .setConnectionManager(
                    PoolingAsyncClientConnectionManagerBuilder.create()
                        .setMaxConnPerRoute(connections)
                        .build())
                .build());
    clients.add(connector);
    return webClient(connector);
  }

  private Consumer<String> jetty(int connections) {
    HttpClient client = new HttpClient();
    client.setMaxConnectionsPerDestination(connections);
    clients.add(client::stop);
    return restClient(new JettyClientHttpRequestFactory(client), false);
  }
}
