package dev.hotpath.internal.instrument.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.hotpath.OutgoingRow;
import dev.hotpath.Profiler;
import dev.hotpath.TreeNode;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.OffAndOn;
import dev.hotpath.testing.TestApp;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.springframework.http.client.ClientHttpResponse;
import org.springframework.http.client.reactive.JdkClientHttpConnector;
import org.springframework.test.util.ReflectionTestUtils;
import org.springframework.web.client.HttpClientErrorException;
import org.springframework.web.client.ResourceAccessException;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.RestTemplate;
import org.springframework.web.reactive.function.client.WebClient;
import org.springframework.web.reactive.function.client.WebClientRequestException;
import org.springframework.web.reactive.function.client.WebClientResponseException;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;

@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Tag("slow")
class HttpClientTests {

  /** Closing a second application stops Reactor Netty's global threads, which the others use. */
  private static final int LAST = Integer.MAX_VALUE;

  private static final FakeClock CLOCK = new FakeClock();
  private static final Semaphore REST_OF_BODY = new Semaphore(0);
  private static final CountDownLatch UPLOAD_BEGAN = new CountDownLatch(1);
  private static final ExecutorService THREADS = Executors.newCachedThreadPool();

  private static HttpServer server;
  private static TestApp app;
  private static String host;
  private static RestClient rest;
  private static WebClient web;

  @BeforeAll
  static void start() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.setExecutor(THREADS);
    server.createContext("/", HttpClientTests::answer);
    server.start();
    host = "127.0.0.1:" + server.getAddress().getPort();
    app = TestApp.plain().with(CLOCK).with("logging.level.reactor.netty=off").start();
    rest = app.bean(RestClient.Builder.class).baseUrl("http://" + host + "/api").build();
    web = app.bean(WebClient.Builder.class).baseUrl("http://" + host + "/api").build();
  }

  @BeforeEach
  void reset() {
    app.bean(Profiler.class).reset();
  }

  @AfterAll
  static void stop() {
    app.close();
    server.stop(0);
    THREADS.shutdownNow();
  }

  @Test
  void allThreeClientsShareARowByTemplate() {
    // The builder's class is in another package in Boot 4.
    RestTemplate template =
        ReflectionTestUtils.invokeMethod(app.context().getBean("restTemplateBuilder"), "build");
    String path = "/items/{name}?key=secret";

    assertThat(rest.get().uri(path, "a").retrieve().body(String.class)).isEqualTo("ok");
    assertThat(web.get().uri(path, "b").retrieve().bodyToMono(String.class).block())
        .isEqualTo("ok");
    assertThat(template.getForObject("http://" + host + "/api" + path, String.class, "c"))
        .isEqualTo("ok");

    assertThat(app.report().http())
        .extracting(OutgoingRow::name, OutgoingRow::calls, OutgoingRow::totalNs)
        .containsExactly(tuple("GET " + host + "/api/items/{name}", 3L, 3000L));
  }

  @Test
  void rootUriStaysInTheName() {
    Object builder = app.context().getBean("restTemplateBuilder");
    builder = ReflectionTestUtils.invokeMethod(builder, "rootUri", "http://" + host + "/api");
    RestTemplate template = ReflectionTestUtils.invokeMethod(builder, "build");

    template.getForObject("/users/{name}", String.class, "ann");
    RestClient.builder(template)
        .build()
        .get()
        .uri("/users/{name}", "bo")
        .retrieve()
        .body(String.class);
    rest.get().uri("/users/{name}", "cy").retrieve().body(String.class);
    web.get().uri("/users/{name}", "di").retrieve().bodyToMono(String.class).block();

    assertThat(only())
        .extracting(OutgoingRow::name, OutgoingRow::calls)
        .containsExactly("GET " + host + "/api/users/{name}", 4L);
  }

  @Test
  void responseThatIsLeftOpenIsTimedUntilItIsReadToItsEnd() throws IOException {
    RestClient copy = rest.mutate().clone().build();
    try (ClientHttpResponse response =
        copy.get().uri("/stream").exchange((in, out) -> out, false)) {
      REST_OF_BODY.release();
      assertThat(response.getBody()).hasContent("first\nlast\n");
      CLOCK.advance(7);
    }

    assertThat(only())
        .extracting(OutgoingRow::calls, OutgoingRow::totalNs)
        .containsExactly(1L, 1500L);
  }

  @Test
  void responseThatIsLeftOpenIsTimedUntilAnyThreadClosesIt() throws Exception {
    ClientHttpResponse response = rest.get().exchangeForRequiredValue((in, out) -> out, false);
    app.bean(Profiler.class).measure("meanwhile", () -> CLOCK.advance(600));
    THREADS.submit(response::close).get();
    response.close();

    assertThat(only())
        .extracting(OutgoingRow::calls, OutgoingRow::totalNs)
        .containsExactly(1L, 1600L);
    assertThat(app.report().tree()).extracting(TreeNode::name).contains("meanwhile");
  }

  @Test
  @Order(LAST)
  void restClientGivesTheSameResultsAndExceptions() {
    OffAndOn.of(TestApp::plain)
        .whenOn(on -> assertThat(on.report().http().get(0).calls()).isEqualTo(4))
        .assertSame(
            (each, seen) -> {
              RestClient.Builder builder = each.bean(RestClient.Builder.class);
              seen.value("fluent", builder.baseUrl("http://" + host) == builder);
              Object again = each.context().getBeanFactory().initializeBean(builder, "again");
              RestClient client = ((RestClient.Builder) again).build();
              seen.outcome(
                  "body",
                  () -> client.get().exchange((in, out) -> out.bodyTo(String.class), false));
              seen.outcome("null", () -> client.get().exchange((in, out) -> closed(out), false));
              seen.outcome(
                  "required",
                  () -> client.get().exchangeForRequiredValue((in, out) -> closed(out), false));
              seen.outcome(
                  "undeclared",
                  () -> client.get().exchange((in, out) -> undeclared(new TimeoutException())));
            });
  }

  @Test
  @Order(LAST)
  void webClientBuilderThatOutlivesItsContextRecordsOnlyInTheLatest() {
    WebClient.Builder builder =
        app.bean(WebClient.Builder.class).clientConnector(new JdkClientHttpConnector());
    try (TestApp later = TestApp.plain().start()) {
      later.context().getBeanFactory().initializeBean(builder, "kept");
      later.context().getBeanFactory().initializeBean(builder, "kept");
      builder.build().get().uri("http://" + host).retrieve().toBodilessEntity().block();

      assertThat(later.report().http()).extracting(OutgoingRow::calls).containsExactly(1L);
      assertThat(app.report().http()).isEmpty();
    }
  }

  @Test
  void blockingCallIsALeafOfItsCaller() {
    app.bean(Profiler.class).measure("quote", () -> rest.get().retrieve().body(String.class));

    assertThat(app.row("quote").selfNs()).isZero();
    assertThat(app.report().tree().get(0).children())
        .extracting(TreeNode::name, TreeNode::totalNs)
        .containsExactly(tuple("GET " + host + "/api", 1000L));
  }

  @Test
  void errorStatusThrowsAsEverAndCountsAsAnError() {
    assertThatThrownBy(() -> rest.get().uri("/missing").retrieve().body(String.class))
        .isInstanceOf(HttpClientErrorException.NotFound.class);
    assertThatThrownBy(() -> web.get().uri("/missing").retrieve().toBodilessEntity().block())
        .isInstanceOfSatisfying(
            WebClientResponseException.NotFound.class,
            thrown -> assertThat(thrown.getResponseBodyAsString()).isEqualTo("ok"))
        .hasMessageContaining("/api/missing");

    assertThat(only()).extracting(OutgoingRow::calls, OutgoingRow::errors).containsExactly(2L, 2L);
  }

  @Test
  void droppedConnectionThrowsAsEverAndCountsAsAnError() {
    assertThatThrownBy(() -> rest.post().uri("/drop").retrieve().toBodilessEntity())
        .isInstanceOf(ResourceAccessException.class);
    assertThatThrownBy(() -> web.post().uri("/drop").retrieve().toBodilessEntity().block())
        .isInstanceOf(WebClientRequestException.class);

    assertThat(only()).extracting(OutgoingRow::calls, OutgoingRow::errors).containsExactly(2L, 2L);
  }

  @Test
  void requestBodyIsStillStreamed() {
    rest.post()
        .uri("/upload")
        .body(
            out -> {
              out.write(new byte[100_000]);
              out.flush();
              assertThat(awaitUpload()).as("the server has the start before the end").isTrue();
            })
        .retrieve()
        .toBodilessEntity();

    assertThat(only().calls()).isOne();
  }

  @Test
  void streamedResponseIsTimedUntilItsBodyEnds() {
    assertThat(
            web.get()
                .uri("/stream")
                .retrieve()
                .bodyToFlux(String.class)
                .doOnNext(line -> REST_OF_BODY.release(line.equals("first") ? 1 : 0))
                .collectList()
                .block())
        .containsExactly("first", "last");

    assertThat(only().totalNs()).isEqualTo(1500);
  }

  @Test
  void webClientCallCountsPerSubscriptionAndWithoutABody() {
    Mono<Void> call = web.get().retrieve().bodyToMono(Void.class);
    assertThat(app.report().http()).isEmpty();

    call.block();
    call.block();

    assertThat(only())
        .extracting(OutgoingRow::calls, OutgoingRow::cancelled)
        .containsExactly(2L, 0L);
  }

  @Test
  void webClientCallThatIsGivenUpCountsAsCancelled() {
    WebClient silent =
        app.bean(WebClient.Builder.class).exchangeFunction(r -> Mono.never()).build();
    Disposable call = silent.get().uri("http://" + host).retrieve().toBodilessEntity().subscribe();

    call.dispose();

    assertThat(only().cancelled()).isOne();
  }

  private static Object closed(ClientHttpResponse response) {
    response.close();
    return null;
  }

  @SuppressWarnings("unchecked")
  private static <T extends Throwable> Object undeclared(Throwable checked) throws T {
    throw (T) checked;
  }

  private static OutgoingRow only() {
    assertThat(app.report().http()).hasSize(1);
    return app.report().http().get(0);
  }

  private static boolean awaitUpload() {
    try {
      return UPLOAD_BEGAN.await(20, TimeUnit.SECONDS);
    } catch (InterruptedException interrupted) {
      throw new IllegalStateException(interrupted);
    }
  }

  private static void answer(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    if (path.endsWith("/drop")) {
      throw new IOException("dropped");
    }
    if (path.endsWith("/upload")) {
      UPLOAD_BEGAN.countDown();
    }
    exchange.getRequestBody().readAllBytes();
    CLOCK.advance(1000);
    try (exchange) {
      exchange.sendResponseHeaders(path.endsWith("/missing") ? 404 : 200, 0);
      if (path.endsWith("/stream")) {
        write(exchange, "first\n");
        REST_OF_BODY.acquireUninterruptibly();
        CLOCK.advance(500);
      }
      write(exchange, path.endsWith("/stream") ? "last\n" : "ok");
    }
  }

  private static void write(HttpExchange exchange, String text) throws IOException {
    exchange.getResponseBody().write(text.getBytes(StandardCharsets.UTF_8));
    exchange.getResponseBody().flush();
  }
}
