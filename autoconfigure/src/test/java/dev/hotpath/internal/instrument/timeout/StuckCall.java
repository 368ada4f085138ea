package dev.hotpath.internal.instrument.timeout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.hotpath.InflightRow;
import dev.hotpath.Warning;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestApp;
import dev.hotpath.testing.Workers;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What the report says about the one outgoing call that is open, once that is stuck. */
public record StuckCall(Long timeoutNs, boolean noTimeout, String warning) {

  /** The application must have a fake clock. */
  public static StuckCall of(TestApp app) {
    app.bean(FakeClock.class).advance(Duration.ofSeconds(31));
    List<InflightRow> open =
        app.report().inflight().stream()
            .flatMap(root -> Stream.concat(Stream.of(root), root.children().stream()))
            .filter(row -> List.of("http", "sql").contains(row.section()))
            .toList();
    assertThat(open).hasSize(1);
    List<String> warnings =
        app.report().warnings().stream()
            .filter(warning -> warning.kind().equals("stuck"))
            .map(Warning::message)
            .toList();
    return new StuckCall(
        open.get(0).timeoutNs(), open.get(0).noTimeout(), String.join("\n", warnings));
  }

  /** Makes a call to a server that reads the request and never answers. It is given the URL. */
  public static StuckCall ofUnanswered(TestApp app, Consumer<String> call) throws IOException {
    return ofUnanswered(app, call, () -> {});
  }

  static StuckCall ofUnanswered(TestApp app, Consumer<String> call, Runnable whileStuck)
      throws IOException {
    try (Workers workers = new Workers();
        ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      server.setSoTimeout(60_000);
      String url = "http://127.0.0.1:" + server.getLocalPort() + "/price";
      Thread caller =
          workers.start(
              "caller", () -> assertThat(catchThrowable(() -> call.accept(url))).isNotNull());
      try (Socket accepted = server.accept()) {
        assertThat(accepted.getInputStream().read()).isEqualTo('G');
        Workers.until(() -> caller.getState() != Thread.State.RUNNABLE || isReading(caller));
        StuckCall stuck = of(app);
        whileStuck.run();
        // A client may try again when the connection ends.
        server.close();
        return stuck;
      }
    }
  }

  private static boolean isReading(Thread thread) {
    return Stream.of(thread.getStackTrace())
        .anyMatch(frame -> frame.getMethodName().equals("implRead"));
  }

  public void assertTimeout(long seconds) {
    assertThat(timeoutNs).isEqualTo(TimeUnit.SECONDS.toNanos(seconds));
    assertThat(noTimeout).isFalse();
    assertThat(warning).contains("has a timeout of " + seconds + " s.");
  }

  /** Returns the first property that the warning names. */
  public String assertNoTimeout() {
    assertThat(timeoutNs).isNull();
    assertThat(noTimeout).isTrue();
    assertThat(warning).contains("has no timeout, so it can wait for ever.");
    Matcher property = Pattern.compile("spring\\.[a-z.-]+timeout").matcher(warning);
    assertThat(property.find()).as(warning).isTrue();
    return property.group();
  }

  public void assertUnknown() {
    assertThat(timeoutNs).isNull();
    assertThat(noTimeout).isFalse();
    assertThat(warning).contains("Give the wait a timeout");
  }
}
