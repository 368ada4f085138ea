package dev.hotpath.internal.instrument.httppool;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.example.queue.Relay;
import com.sun.net.httpserver.HttpServer;
import dev.hotpath.ActivityRow;
import dev.hotpath.FindingRow;
import dev.hotpath.Profiler;
import dev.hotpath.RouteRow;
import dev.hotpath.testing.Requests;
import dev.hotpath.testing.SampledTraffic;
import dev.hotpath.testing.TestApp;
import io.micrometer.observation.ObservationRegistry;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.springframework.context.annotation.Bean;
import org.springframework.http.client.ClientHttpRequestFactory;
import org.springframework.http.client.reactive.ClientHttpConnector;
import org.springframework.web.client.RestClient;
import org.springframework.web.reactive.function.client.WebClient;

/** What every HTTP client with a pool must show. The partner sleeps, so load hardly matters. */
public abstract class HttpPoolContract {

  protected static final int CLIENTS = 12;

  private static final int CALLS_EACH = 3;
  private static final AtomicLong PARTNER_NS = new AtomicLong();

  private static ExecutorService partnerThreads;
  private static HttpServer partner;
  private static TestApp app;

  static final class WebClients {
    @Bean
    WebClient.Builder webClientBuilder() {
      return WebClient.builder();
    }
  }

  @BeforeAll
  static void start() throws IOException {
    partnerThreads = Executors.newCachedThreadPool();
    partner = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 100);
    partner.setExecutor(partnerThreads);
    partner.createContext(
        "/",
        exchange -> {
          long start = System.nanoTime();
          try (exchange) {
            Thread.sleep(80);
            PARTNER_NS.addAndGet(System.nanoTime() - start);
            exchange.sendResponseHeaders(204, -1);
          } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
          }
        });
    partner.start();
    app =
        TestApp.mvc(Relay.class, WebClients.class)
            .with(SampledTraffic.properties())
            .with("profiling.packages=" + Relay.class.getPackageName())
            .start();
  }

  @AfterAll
  static void stop() {
    app.close();
    partner.stop(0);
    partnerThreads.shutdownNow();
  }

  protected static <T> T bean(Class<T> type) {
    return app.bean(type);
  }

  /** Its interceptor puts another layer between the request and the pool. */
  protected static Consumer<String> restClient(
      ClientHttpRequestFactory factory, boolean intercepted) {
    RestClient.Builder builder =
        RestClient.builder()
            .requestFactory(factory)
            .observationRegistry(app.bean(ObservationRegistry.class));
    if (intercepted) {
      builder.requestInterceptor((request, body, next) -> next.execute(request, body));
    }
    RestClient client = builder.build();
    return url -> client.get().uri(url).retrieve().toBodilessEntity();
  }

  protected static Consumer<String> webClient(ClientHttpConnector connector) {
    WebClient client =
        app.context()
            .getBean("webClientBuilder", WebClient.Builder.class)
            .clone()
            .clientConnector(connector)
            .filter((request, next) -> next.exchange(request))
            .build();
    return url -> client.get().uri(url).retrieve().toBodilessEntity().block();
  }

  /**
   * Runs the same traffic with two connections, and with the remedy applied.
   *
   * @param withConnections makes a client by means of that setting
   */
  protected static void assertFoundAndRemoved(
      String setting, IntFunction<Consumer<String>> withConnections) throws Exception {
    RouteRow route = send(withConnections.apply(2));

    long lostNs = app.bean(Relay.class).callsNs().get() - PARTNER_NS.get();
    FindingRow finding = app.report().findings().get(0);
    assertThat(finding.kind()).isEqualTo("http-pool-exhausted");
    assertThat(finding.lostNs()).isCloseTo(lostNs, withinPercentage(20));
    assertThat(finding.subject()).endsWith(" to " + host());
    assertThat(finding.message()).contains("GET /relay waited", "which allows 2 to that host");
    assertThat(finding.location()).contains("Relay.relay(");
    assertThat(finding.remedy()).contains(setting);
    assertThat(route.activities().get(0).activity()).isEqualTo("http-pool-wait");
    assertThat(route.activities().get(0).ns()).isCloseTo(finding.lostNs(), withinPercentage(1));

    assertNoWait(withConnections.apply(2 * CLIENTS));
  }

  /** Returns the section {@code saturation}. */
  protected static String assertNoWait(Consumer<String> client) throws Exception {
    RouteRow route = send(client);

    assertThat(app.report().findings())
        .extracting(FindingRow::kind)
        .doesNotContain("http-pool-exhausted");
    List<String> activities = route.activities().stream().map(ActivityRow::activity).toList();
    assertThat(activities).contains("http").doesNotContain("http-pool-wait");
    return app.get("/actuator/hotpath/saturation").body();
  }

  private static RouteRow send(Consumer<String> client) throws Exception {
    Relay relay = app.bean(Relay.class);
    relay.use(() -> client.accept("http://" + host() + "/price"));
    app.bean(Profiler.class).reset();
    Requests.sendAtOnce(app, "/relay", 2, 1);
    Requests.awaitRoute(app, "GET /relay", 2);
    app.bean(Profiler.class).reset();
    relay.callsNs().set(0);
    PARTNER_NS.set(0);
    Requests.sendAtOnce(app, "/relay", CLIENTS, CALLS_EACH);
    return Requests.awaitRoute(app, "GET /relay", CLIENTS * CALLS_EACH);
  }

  private static String host() {
    return "127.0.0.1:" + partner.getAddress().getPort();
  }
}
