package dev.hotpath.internal.instrument.saturation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.example.queue.Handlers;
import dev.hotpath.FindingRow;
import dev.hotpath.Profiler;
import dev.hotpath.testing.Requests;
import dev.hotpath.testing.SampledTraffic;
import dev.hotpath.testing.TestApp;
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * What every server with a pool of threads must show. The handlers wait, so load hardly matters.
 */
public abstract class RequestQueueContract {

  private static final int CLIENTS = 16;

  /** The server's property for the most threads. */
  protected abstract String property();

  /** The properties under which this many threads serve requests. */
  protected abstract String[] withThreads(int threads);

  @Test
  void theQueueHasWhatClientsLostAndNamesWhatHoldsTheThreads() throws Exception {
    try (TestApp app = start(2)) {
      long clientsNs = Requests.sendAtOnce(app, "/slow", CLIENTS, 3);

      long servedNs = Requests.awaitRoute(app, "GET /slow", 3 * CLIENTS).totalNs();
      FindingRow finding = queueFindings(app).get(0);
      assertThat(finding.lostNs()).isCloseTo(clientsNs - servedNs, withinPercentage(20));
      assertThat(finding.percent()).isBetween(50.0, 100.0);
      assertThat(finding.message()).contains("which has 2 for them", "GET /slow held");
      assertThat(finding.location()).contains("Handlers.slow(");
      assertThat(finding.remedy()).contains("raise " + property());
      for (String format : List.of("table", "csv", "html", "snapshot", "json&window=1m")) {
        assertThat(app.get("/actuator/hotpath/saturation?format=" + format).body())
            .as(format)
            .contains("server-threads");
      }
    }
  }

  @Test
  void withEnoughThreadsThereIsNoQueue() throws Exception {
    try (TestApp app = start(2 * CLIENTS)) {
      Requests.sendAtOnce(app, "/slow", CLIENTS, 3);

      assertThat(queueFindings(app)).isEmpty();
      assertThat(app.get("/actuator/hotpath/saturation").body()).contains("server-threads");
    }
  }

  private TestApp start(int threads) throws Exception {
    TestApp app =
        TestApp.mvc(Handlers.class)
            .with(withThreads(threads))
            .with(SampledTraffic.properties())
            .with("profiling.packages=" + Handlers.class.getPackageName())
            .start();
    Requests.sendAtOnce(app, "/quick", CLIENTS, 2);
    app.get("/slow");
    Requests.awaitRoute(app, "GET /slow", 1);
    app.bean(Profiler.class).reset();
    return app;
  }

  private static List<FindingRow> queueFindings(TestApp app) {
    return app.report().findings().stream()
        .filter(row -> row.kind().equals("request-queue"))
        .toList();
  }
}
