package dev.hotpath.cli;

import static dev.hotpath.cli.testing.Snapshots.save;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpHandler;
import dev.hotpath.cli.source.Endpoint;
import dev.hotpath.cli.source.Http;
import dev.hotpath.cli.testing.Run;
import dev.hotpath.cli.testing.SampledRoutes;
import dev.hotpath.cli.testing.Shop;
import dev.hotpath.cli.testing.Stub;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The command {@code hotpath why --for}. */
class DenseSamplingTests {

  private final List<String> posted = new CopyOnWriteArrayList<>();

  @TempDir Path folder;

  @Test
  void onlyWhatHappensAfterTheRequestIsExplained() throws IOException {
    try (Stub application = new Stub(answeringPostWith(204, ""))) {
      String answer = Run.of("why", application.url(), "--for", "10ms").result();

      assertThat(posted).containsExactly("{\"sample\":\"10ms\"}");
      assertThat(answer).contains("GET /during: 50 calls").doesNotContain("GET /before");
    }
  }

  @Test
  void applicationSamplesDenselyUnlessSamplingIsOff() {
    try (Shop on = new Shop();
        Shop off = new Shop("profiling.sampling.enabled=false")) {
      assertThat(Run.of("why", off.url(), "--for", "5m").refusal())
          .contains("Sampling is turned off", "profiling.sampling.enabled=true");

      Run partly = Run.of("why", on.url(), off.url(), "--for", "10ms", "--allow-missing");
      assertThat(partly.status()).isZero();
      assertThat(partly.err()).contains("Left out " + off.url());

      new Endpoint(on.url(), new Http(Duration.ofMinutes(1)), null)
          .sampleDensely(Duration.ofMinutes(5));
      assertThat(Run.of("report", on.url()).result()).contains("sampled densely");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          400 | {"message":"The request has neither paused nor timeline."} | too old
          401 | {} | CSRF
          403 | {} | CSRF
          405 | {} | access=unrestricted
          """)
  void refusalNamesItsCause(int status, String body, String cause) throws IOException {
    try (Stub application = new Stub(answeringPostWith(status, body))) {
      assertThat(Run.of("why", application.url(), "--for", "5m").refusal()).contains(cause);
    }
  }

  @Test
  void fileWindowAndTooLongATimeAreRefusedBeforeAnyRequest() throws IOException {
    try (Stub application = new Stub(answeringPostWith(204, ""))) {
      String url = application.url();

      assertThat(Run.of("why", url, "saved.json", "--for", "1s").refusal())
          .contains("saved.json", "needs a running application");
      assertThat(Run.of("why", url, "--for", "1s", "--window", "5m").refusal())
          .contains("Give one of them");
      assertThat(Run.of("why", url, "--for", "301s").refusal()).contains("at most 5m");
      assertThat(posted).isEmpty();
    }
  }

  /** An application that gains the calls of a second route once it has been asked to sample. */
  private HttpHandler answeringPostWith(int status, String body) throws IOException {
    SampledRoutes routes = new SampledRoutes().sleeping("GET /before", 50, 20, "");
    String before = json(routes);
    String after = json(routes.sleeping("GET /during", 50, 20, ""));
    return exchange -> {
      if (exchange.getRequestMethod().equals("POST")) {
        posted.add(new String(exchange.getRequestBody().readAllBytes(), UTF_8));
        Stub.answer(exchange, status, body);
      } else {
        Stub.answer(exchange, 200, posted.isEmpty() ? before : after);
      }
    };
  }

  private String json(SampledRoutes routes) throws IOException {
    return Files.readString(Path.of(save(folder.resolve("snapshot.json"), routes.snapshot())));
  }
}
