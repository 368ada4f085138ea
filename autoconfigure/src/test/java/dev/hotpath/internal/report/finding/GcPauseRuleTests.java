package dev.hotpath.internal.report.finding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hotpath.ActivityRow;
import dev.hotpath.FindingRow;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.testing.TestProfiler;
import org.junit.jupiter.api.Test;

/** No sampler runs here, as with {@code profiling.sampling.enabled=false}. */
class GcPauseRuleTests {

  private static final long MS = 1_000_000;

  private final TestProfiler test = new TestProfiler();
  private final Roots roots = test.roots();

  @Test
  void aRouteThatSleepsThroughPausesLosesNothing() {
    for (int i = 0; i < 50; i++) {
      request("GET /allocate", () -> test.clock.compute(10 * MS), 20);
      request("GET /sleep", () -> test.clock.advance(30 * MS), 20);
    }

    FindingRow finding = only();
    assertThat(finding.roots()).containsExactly("GET /allocate");
    assertThat(finding.lostNs()).isEqualTo(1000 * MS);
    assertThat(test.profiler.report().routes())
        .flatExtracting(route -> route.activities())
        .filteredOn(part -> part.activity().equals("gc"))
        .extracting(ActivityRow::ns)
        .containsExactly(1000 * MS, 1000 * MS);
  }

  @Test
  void aRouteThatPausesWakeLateLosesOnlyTheDelay() {
    test.clock.compute(MS);
    test.clock.collectGarbage(60 * MS);
    for (int i = 0; i < 50; i++) {
      boolean late = i % 5 == 0;
      request("GET /sleep", () -> test.clock.advance((late ? 10 : 20) * MS), late ? 60 : 0);
    }

    assertThat(only().lostNs()).isCloseTo(500 * MS, within(15 * MS));
  }

  private void request(String route, Runnable work, long pauseMillis) {
    RootCall root = roots.enter(roots.named(route));
    work.run();
    test.clock.collectGarbage(pauseMillis * MS);
    root.end();
  }

  private FindingRow only() {
    assertThat(test.profiler.report().findings())
        .extracting(FindingRow::kind)
        .containsExactly("gc-pause");
    return test.profiler.report().findings().get(0);
  }
}
