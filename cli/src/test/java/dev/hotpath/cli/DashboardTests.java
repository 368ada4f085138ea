package dev.hotpath.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hotpath.cli.terminal.ProcessContext;
import dev.hotpath.cli.testing.Chromium;
import dev.hotpath.cli.testing.Instance;
import dev.hotpath.cli.testing.Run;
import dev.hotpath.cli.testing.Shop;
import dev.hotpath.cli.testing.Snapshots;
import dev.hotpath.cli.testing.Stub;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The command {@code dashboard}, in front of an application that wants a bearer token. */
@Tag("slow")
class DashboardTests {

  private static final String TOKEN = "s3cret.t0ken";
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final String LOCAL = "Host: 127.0.0.1";

  private static Shop shop;
  private static Dashboard dashboard;

  /** The running command. */
  private static final class Dashboard implements AutoCloseable {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final ByteArrayOutputStream err = new ByteArrayOutputStream();
    private final Thread command;
    private final URI url;

    Dashboard(String application) {
      ProcessContext process =
          new ProcessContext(
              out,
              new PrintStream(err, true, UTF_8),
              Map.of("HOTPATH_TOKEN", TOKEN),
              stream -> false);
      command = new Thread(() -> Main.run(process, "dashboard", application, "--timeout=1m"));
      command.start();
      await().atMost(PATIENCE).until(() -> out.size() > 0 || !command.isAlive());
      assertThat(out.toString(UTF_8))
          .as(err.toString(UTF_8))
          .matches("http://127\\.0\\.0\\.1:\\d+/[0-9a-f]{32}\n");
      url = URI.create(out.toString(UTF_8).strip());
    }

    /** Returns the whole response. It uses a socket, because Java's clients set Host themselves. */
    String send(String method, String path, String body, String... headers) throws IOException {
      try (Socket socket = new Socket(url.getHost(), url.getPort())) {
        String request =
            "%s %s HTTP/1.1\r\n%s\r\nContent-Length: %d\r\nConnection: close\r\n\r\n%s"
                .formatted(
                    method,
                    path.replace("/SECRET", url.getPath()),
                    String.join("\r\n", headers),
                    body.length(),
                    body);
        socket.getOutputStream().write(request.getBytes(UTF_8));
        String response = new String(socket.getInputStream().readAllBytes(), UTF_8);
        assertThat(response).doesNotContain(TOKEN);
        return response;
      }
    }

    String get(String path) throws IOException {
      return send("GET", path, "", LOCAL);
    }

    @Override
    public void close() throws InterruptedException {
      command.interrupt();
      command.join();
      assertThat(err.toString(UTF_8)).hasLineCount(1).doesNotContain(TOKEN);
    }
  }

  @BeforeAll
  static void start() {
    shop = new Shop("shop.token=" + TOKEN, "management.endpoints.web.base-path=/management");
    shop.record("pay", 3, 5);
    dashboard = new Dashboard(shop.url());
  }

  @AfterAll
  static void stop() throws InterruptedException {
    dashboard.close();
    shop.close();
  }

  @Test
  void pageComesWithItsPolicyAndItsFigures() throws IOException {
    assertThat(dashboard.send("GET", "/SECRET", "", LOCAL, "Accept: text/html,*/*;q=0.8"))
        .startsWith("HTTP/1.1 200")
        .contains("<!doctype html>", "\"live\":", "frame-ancestors 'none'")
        .containsIgnoringCase("Cache-Control: no-store")
        .containsIgnoringCase("Referrer-Policy: same-origin");
    assertThat(dashboard.get("/SECRET/calls?id=pay&percentiles=50%2C42")).contains("\"p42\"");
    assertThat(dashboard.get("/SECRET?format=csv")).contains("text/csv", "pay");
    assertThat(dashboard.get("/SECRET?limit=x")).startsWith("HTTP/1.1 400").contains("limit");
  }

  @Test
  void actionsReachTheApplication() throws IOException {
    String origin = "Origin: http://127.0.0.1";
    for (boolean paused : new boolean[] {true, false}) {
      assertThat(dashboard.send("POST", "/SECRET", "{\"paused\":" + paused + "}", LOCAL, origin))
          .startsWith("HTTP/1.1 204");
      assertThat(dashboard.get("/SECRET/unseen")).contains("\"paused\":" + paused);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/",
        "/functions",
        "/0123456789abcdef0123456789abcdef",
        "/SECRET0",
        "/SECRET/../env",
        "/SECRET/%2e%2e",
        "/SECRET/..;/env",
        "/SECRET//env"
      })
  void pathWithoutTheSecretOrOutsideTheEndpointIsUnknown(String path) throws IOException {
    assertThat(dashboard.get(path)).startsWith("HTTP/1.1 404").contains("Open the whole URL");
  }

  @ParameterizedTest
  @CsvSource({
    "Host: localhost:9000, Accept: */*, 200",
    "Host: rebound.example, Accept: */*, 403",
    "Host: 127.0.0.1.rebound.example, Accept: */*, 403",
    "Accept: */*, Accept: */*, 403",
    "Host: 127.0.0.1, Origin: http://other.example, 403",
    "Host: 127.0.0.1:1, Origin: http://127.0.0.1:2, 403",
    "Host: 127.0.0.1, Origin: null, 403"
  })
  void onlyALocalHostAndItsOwnOriginAreServed(String first, String second, int status)
      throws IOException {
    assertThat(dashboard.send("GET", "/SECRET/unseen", "", first, second))
        .startsWith("HTTP/1.1 " + status);
  }

  @Test
  void otherMethodsAndLargeBodiesAreRefused() throws IOException {
    assertThat(dashboard.send("TRACE", "/SECRET", "", LOCAL)).startsWith("HTTP/1.1 405");
    assertThat(dashboard.send("POST", "/SECRET", " ".repeat(8193), LOCAL))
        .startsWith("HTTP/1.1 413");
  }

  @Test
  void errorsOfTheApplicationAreExplainedAndNeverShowTheToken() throws Exception {
    String snapshot = Snapshots.json(new Instance().call("pay", 5).snapshot());
    Stub application =
        new Stub(
            exchange -> {
              String query = exchange.getRequestURI().getQuery();
              boolean error = query.matches("[0-9]+");
              exchange.getResponseHeaders().add("Set-Cookie", "token=" + TOKEN);
              Stub.answer(
                  exchange,
                  error ? Integer.parseInt(query) : 200,
                  error ? "{\"message\":\"You sent %s.\"}".formatted(TOKEN) : snapshot);
            });
    try (application;
        Dashboard other = new Dashboard(application.url())) {
      assertThat(other.url.getPath()).isNotEqualTo(dashboard.url.getPath());
      assertThat(other.send("GET", "/SECRET?a", "", LOCAL, "Authorization: Basic YQ=="))
          .startsWith("HTTP/1.1 200");
      assertThat(other.get("/SECRET?400")).startsWith("HTTP/1.1 400").contains("You sent ***.");
      assertThat(other.get("/SECRET?401")).startsWith("HTTP/1.1 502").contains("has expired");
      assertThat(other.get("/SECRET?500")).startsWith("HTTP/1.1 502").contains("status 500");
      assertThat(application.authorizations).containsOnly("Bearer " + TOKEN);

      application.close();
      assertThat(other.get("/SECRET?a")).startsWith("HTTP/1.1 502").contains("the connection");
    }
  }

  @Test
  void commandFailsAtOnceIfItCannotServe() {
    String taken = String.valueOf(dashboard.url.getPort());

    assertThat(Run.of("dashboard", shop.url()).refusal()).contains("HOTPATH_TOKEN");
    assertThat(Run.of("dashboard", shop.url(), "--token=old").refusal()).contains("rejected");
    assertThat(Run.of("dashboard", shop.url(), "--token", TOKEN, "--port", taken).refusal())
        .contains("Choose another --port");
    assertThat(Run.of("dashboard", shop.url(), "--port=70000").refusal()).contains("65535");
    assertThat(Run.of("dashboard", "pid:" + ProcessHandle.current().pid()).refusal())
        .contains("--format html");
  }

  @Test
  @EnabledIfEnvironmentVariable(named = "HOTPATH_REQUIRE_TOOLS", matches = ".+")
  void browserShowsTheFiguresAndPauses() throws Exception {
    try (Chromium browser = new Chromium()) {
      browser.open(dashboard.url + "/functions");
      await()
          .atMost(PATIENCE)
          .until(() -> browser.run("return document.body.innerText").contains("pay"));

      browser.run(
          "[...document.querySelectorAll('button')].find(b => b.innerText === 'Pause').click()");

      await().atMost(PATIENCE).until(() -> dashboard.get("/SECRET").contains("\"paused\":true"));
    } finally {
      dashboard.send("POST", "/SECRET", "{\"paused\":false}", LOCAL);
    }
  }
}
