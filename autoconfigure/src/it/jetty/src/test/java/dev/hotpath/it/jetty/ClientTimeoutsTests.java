package dev.hotpath.it.jetty;

import dev.hotpath.internal.instrument.timeout.BootClients;
import dev.hotpath.testing.TestApp;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.springframework.http.client.HttpComponentsClientHttpRequestFactory;
import org.springframework.util.ClassUtils;
import org.springframework.web.client.RestClient;

/** These clients are tested here, because Boot prefers them wherever they are on the classpath. */
class ClientTimeoutsTests {

  @Test
  void apachesClientHasItsSocketsDefaultOrBootsSetting() throws IOException {
    BootClients.restClient("http-components").assertTimeout(180);
    BootClients.restClient("http-components", BootClients.BLOCKING_TIMEOUT + "=70s")
        .assertTimeout(70);
  }

  @Test
  void apachesAsynchronousClientHasNoTimeoutUntilItIsSet() throws IOException {
    String setting = BootClients.webClient("http-components").assertNoTimeout();

    BootClients.webClient("http-components", setting + "=70s").assertTimeout(70);
  }

  @Test
  void apachesRequestOverridesItsConnectionAndAResolverIsNotAsked() throws IOException {
    ConnectionConfig config =
        ConnectionConfig.custom().setSocketTimeout(50, TimeUnit.SECONDS).build();
    PoolingHttpClientConnectionManager manager = new PoolingHttpClientConnectionManager();
    try (TestApp app = BootClients.start();
        CloseableHttpClient apache = HttpClients.custom().setConnectionManager(manager).build()) {
      HttpComponentsClientHttpRequestFactory factory =
          new HttpComponentsClientHttpRequestFactory(apache);
      RestClient client = app.bean(RestClient.Builder.class).requestFactory(factory).build();

      manager.setDefaultConnectionConfig(config);
      BootClients.get(app, client).assertTimeout(50);
      manager.setConnectionConfigResolver(route -> config);
      BootClients.get(app, client).assertUnknown();
      factory.setReadTimeout(Duration.ofSeconds(70));
      BootClients.get(app, client).assertTimeout(70);
    }
  }

  @Test
  void jettysClientHasTheShorterOfItsReadAndIdleTimeouts() throws IOException {
    BootClients.restClient("jetty").assertTimeout(10);
    BootClients.restClient("jetty", BootClients.BLOCKING_TIMEOUT + "=25s").assertTimeout(25);
    BootClients.restClient("jetty", BootClients.BLOCKING_TIMEOUT + "=70s").assertTimeout(30);
  }

  @Test
  @EnabledIf("hasJettysReactiveClient")
  void jettysReactiveClientHasItsIdleTimeoutOrBootsSetting() throws IOException {
    BootClients.webClient("jetty").assertTimeout(30);
    BootClients.webClient("jetty", BootClients.REACTIVE_TIMEOUT + "=25s").assertTimeout(25);
  }

  static boolean hasJettysReactiveClient() {
    return ClassUtils.isPresent("org.eclipse.jetty.reactive.client.ReactiveRequest", null);
  }
}
