package dev.hotpath.internal.instrument.allocation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.example.garbage.Exports;
import dev.hotpath.AllocationRow;
import dev.hotpath.FindingRow;
import dev.hotpath.testing.ChildJvm;
import dev.hotpath.testing.Requests;
import dev.hotpath.testing.TestApp;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import jdk.jfr.FlightRecorder;
import jdk.jfr.Recording;
import jdk.jfr.RecordingState;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;

/** The real server and the real flight recorder. */
@EnabledIf(ChildJvm.ONCE_IN_CI)
@Tag("slow")
class AllocationSitesTests {

  @Test
  void routesGetTheirBytesAndLinesAndTheUsersRecordingIsLeftAlone() {
    try (Recording own = new Recording()) {
      own.enable("jdk.CPULoad").withPeriod(Duration.ofSeconds(1));
      own.start();
      Map<String, String> settings = own.getSettings();

      try (TestApp app =
          TestApp.mvc(Exports.class)
              .with("profiling.allocation.enabled=true", "profiling.allocation.sites=true")
              .with("profiling.packages=com.example.garbage")
              .start()) {
        await()
            .atMost(Duration.ofMinutes(2))
            .pollInterval(Duration.ofMillis(1))
            .until(() -> app.get("/copying").statusCode() == 200 && samplesAtTheLine(app) >= 20);

        assertThat(
                Requests.awaitRoute(app, "GET /copying", 1).allocation().percentiles().get("p50"))
            .isBetween(490L * Exports.CHUNK, 550L * Exports.CHUNK);
        assertThat(app.get("/actuator/hotpath/allocations?format=folded").body())
            .containsPattern("GET /copying;.*Exports.copying;.*byte\\[] \\d+");
      }

      assertThat(own.getState()).isEqualTo(RecordingState.RUNNING);
      assertThat(own.getSettings()).isEqualTo(settings);
      assertThat(FlightRecorder.getFlightRecorder().getRecordings()).containsExactly(own);
    }
  }

  @Test
  void theFindingNamesTheRouteAndTheLineButNotTheThriftyTwin() {
    try (TestApp app =
        TestApp.mvc(Exports.class)
            .with("profiling.allocation.sites=true", "profiling.packages=com.example.garbage")
            .with("profiling.sampling.budget=10%")
            .start()) {
      // Samples arrive later than their calls, so the bytes of each call are too low at first.
      List<FindingRow> findings =
          await()
              .atMost(Duration.ofMinutes(2))
              .pollInterval(Duration.ofMillis(1))
              .until(
                  () -> allocationFindingsAfterTraffic(app),
                  found ->
                      found.stream().anyMatch(row -> row.message().contains("MiB in each call")));

      assertThat(findings).hasSize(1);
      FindingRow finding = findings.get(0);
      assertThat(finding.roots()).containsExactly("GET /copying");
      assertThat(finding.location())
          .startsWith("com.example.garbage.Exports.copying(Exports.java:");
      assertThat(finding.message()).contains("as byte[]", "MiB in each call of GET /copying");
      assertThat(finding.lostNs())
          .isBetween(1L, Requests.awaitRoute(app, "GET /copying", 1).totalNs());
    }
  }

  private static List<FindingRow> allocationFindingsAfterTraffic(TestApp app) {
    for (int i = 0; i < 50; i++) {
      assertThat(app.get("/copying").statusCode()).isEqualTo(200);
    }
    assertThat(app.get("/thrifty").statusCode()).isEqualTo(200);
    return app.report().findings().stream().filter(row -> row.kind().equals("allocation")).toList();
  }

  private static long samplesAtTheLine(TestApp app) {
    return app.report().allocations().stream()
        .filter(row -> "GET /copying".equals(row.root()) && row.type().equals("byte[]"))
        .filter(row -> String.valueOf(row.location()).contains("Exports.copying(Exports.java:"))
        .mapToLong(AllocationRow::samples)
        .sum();
  }
}
