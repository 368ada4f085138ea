package dev.hotpath.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;

import com.jayway.jsonpath.JsonPath;
import dev.hotpath.Profiler;
import dev.hotpath.internal.report.LiveProfile;
import dev.hotpath.testing.HeldTurn;
import dev.hotpath.testing.TestApp;
import java.net.URI;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** What every web stack must do for many readers, and for a report that takes several chunks. */
final class BusyEndpoint {

  private static final int ROWS = 300;

  private BusyEndpoint() {}

  static void assertReadersGetAReportOrARefusal(TestApp app, URI actuator) {
    URI functions = actuator.resolve("/actuator/hotpath/functions");
    app.bean(Profiler.class).reset();
    for (int row = 0; row < ROWS; row++) {
      app.bean(Profiler.class).record("税 " + row, Duration.ofMillis(1));
    }
    List<CompletableFuture<HttpResponse<String>>> readers;
    try (HeldTurn other = new HeldTurn(app.bean(LiveProfile.class).readers())) {
      readers = Stream.generate(() -> readOnNewThread(functions)).limit(12).toList();
      CompletableFuture.anyOf(readers.toArray(CompletableFuture<?>[]::new)).join();

      assertThat(get(actuator.resolve("/actuator/health")).statusCode()).isEqualTo(200);
    }

    List<HttpResponse<String>> answers = readers.stream().map(CompletableFuture::join).toList();
    assertThat(answers).anyMatch(answer -> answer.statusCode() == 503);
    answers.forEach(BusyEndpoint::assertWholeOrRefused);
    // More downloads than may run at once, so each must have given its place back.
    for (int i = 0; i < 20; i++) {
      HttpResponse<String> answer = get(functions);
      assertThat(answer.statusCode()).isEqualTo(200);
      assertWholeOrRefused(answer);
    }
  }

  private static CompletableFuture<HttpResponse<String>> readOnNewThread(URI uri) {
    return CompletableFuture.supplyAsync(() -> get(uri), task -> new Thread(task).start());
  }

  private static HttpResponse<String> get(URI uri) {
    return TestApp.send("GET", uri, "");
  }

  private static void assertWholeOrRefused(HttpResponse<String> answer) {
    assertThat(answer.headers().allValues("Cache-Control")).containsExactly("no-store");
    if (answer.statusCode() == 503) {
      assertThat(answer.headers().allValues("Retry-After")).containsExactly("2");
      assertThat(JsonPath.<String>read(answer.body(), "message")).contains("Try again");
    } else {
      assertThat(answer.body()).hasSizeGreaterThan(64 * 1024);
      assertThat(JsonPath.<List<?>>read(answer.body(), "functions")).hasSize(ROWS);
    }
  }
}
