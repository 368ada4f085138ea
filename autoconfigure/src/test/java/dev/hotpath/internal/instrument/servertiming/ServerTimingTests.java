package dev.hotpath.internal.instrument.servertiming;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingCalls;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.OffAndOn;
import dev.hotpath.testing.TestApp;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.net.http.HttpHeaders;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;
import reactor.core.publisher.Mono;

@Tag("slow")
class ServerTimingTests {

  private static final String TIMING = "sql;dur=2.000, total;dur=3.500";

  @RestController
  static class Pages {
    @Autowired FakeClock clock;
    @Autowired ObjectProvider<Recorder> recorder;

    /** Spends 2 ms in a call, of which the header must not give the name, and 1.5 ms outside. */
    private void work() {
      recorder.ifAvailable(
          measuring -> {
            OutgoingCall call =
                new OutgoingCalls(measuring, "test", OutgoingKind.of(Activity.SQL, null))
                    .enter("secret");
            clock.advance(2_000_000);
            call.end();
          });
      clock.advance(1_500_000);
    }

    @GetMapping("/text/{length}")
    ResponseEntity<String> text(@PathVariable int length) {
      work();
      return ResponseEntity.ok().header("Server-Timing", "own").body("x".repeat(length));
    }

    @GetMapping("/empty")
    ResponseEntity<Void> empty() {
      work();
      return ResponseEntity.noContent().build();
    }

    @GetMapping("/later")
    Mono<ResponseEntity<Void>> later() {
      work();
      return Mono.just(ResponseEntity.noContent().build());
    }

    @GetMapping("/failure")
    void failure() {
      work();
      throw new ResponseStatusException(HttpStatus.CONFLICT);
    }

    @GetMapping("/buffer")
    void buffer(HttpServletResponse response) throws IOException {
      work();
      response.getWriter().write("draft");
      boolean committed = response.isCommitted();
      response.reset();
      response.getOutputStream().print(committed + " " + response.getBufferSize());
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theHeaderIsTheOnlyChange(boolean servlet) {
    List<String> paths =
        new ArrayList<>(List.of("/text/5", "/text/100000", "/empty", "/later", "/failure"));
    if (servlet) {
      paths.add("/buffer");
    }
    OffAndOn.of(
            () ->
                (servlet ? TestApp.mvc(Pages.class) : TestApp.webFlux(Pages.class))
                    .with(new FakeClock())
                    .with("profiling.routes.server-timing=true"))
        .whenOn(
            app -> {
              for (String path : paths) {
                assertThat(app.get(path).headers().allValues("Server-Timing"))
                    .as(path)
                    .containsOnlyOnce(TIMING);
              }
              assertThat(app.get("/actuator/health").headers().allValues("Server-Timing"))
                  .isEmpty();
            })
        .assertSame(
            (app, seen) -> {
              for (String path : paths) {
                HttpResponse<String> response = app.get(path);
                seen.value(path, response.statusCode());
                if (response.statusCode() < 400) {
                  seen.value("body", response.body().hashCode());
                  seen.value(
                      "headers",
                      HttpHeaders.of(
                              response.headers().map(),
                              (name, value) -> !name.equals("date") && !value.equals(TIMING))
                          .map());
                }
              }
            });
  }

  @Test
  void thereIsNoHeaderByDefault() {
    try (TestApp app = TestApp.mvc(Pages.class).with(new FakeClock()).start()) {
      assertThat(app.get("/empty").headers().allValues("Server-Timing")).isEmpty();
    }
  }
}
