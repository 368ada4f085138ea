package dev.hotpath.internal.record;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.hotpath.FunctionRow;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.testing.TestProfiler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class WindowTests {

  private final TestProfiler test = new TestProfiler();

  @Test
  void lastMinuteShowsTheFastCallsAndTheDefaultShowsBoth() {
    callEachSecond(60, 900_000);
    callEachSecond(60, 1_000);

    FunctionRow lastMinute = row(Window.ONE_MINUTE);
    assertThat(lastMinute.percentiles().values()).containsOnly(1_000L);
    assertThat(lastMinute.maxNs()).isEqualTo(1_000);
    assertThat(lastMinute.callsPerSecond()).isCloseTo(1.0, withinPercentage(3));
    assertThat(test.report(Window.ONE_MINUTE).tree().get(0).totalNs())
        .isEqualTo(lastMinute.totalNs());
    FunctionRow all = test.row("row");
    assertThat(all.calls()).isEqualTo(120);
    assertThat(all.percentiles().get("p50")).isCloseTo(1_000, withinPercentage(1));
    assertThat(all.percentiles().get("p99")).isCloseTo(900_000, withinPercentage(1));
  }

  @Test
  void noWindowReachesFurtherBackThanItsNameOrLosesMoreThanOnePeriod() {
    callEachSecond(16 * 60, 1);
    for (int step = 0; step < 10; step++) {
      callEachSecond(7, 1);

      assertThat(row(Window.ONE_MINUTE).calls()).isBetween(50L, 60L);
      assertThat(row(Window.FIVE_MINUTES).calls()).isBetween(240L, 300L);
      assertThat(row(Window.FIFTEEN_MINUTES).calls()).isBetween(840L, 900L);
    }
  }

  @Test
  void idleRowKeepsItsPercentilesAndLeavesTheWindows() {
    test.call("row", 5_000);
    test.pass(Duration.ofMinutes(16));

    assertThat(test.row("row").percentiles().values()).containsOnly(5_000L);
    assertThat(test.report(Window.FIFTEEN_MINUTES).functions()).isEmpty();
    assertThat(test.report(Window.FIFTEEN_MINUTES).tree()).isEmpty();
  }

  @Test
  void resetEmptiesTheWindowsAndHandsOverWhatItRemoved() {
    List<Snapshot> removed = new ArrayList<>();
    test.recorder.collector().onReset(removed::add);
    callEachSecond(25, 1);

    test.profiler.reset();

    assertThat(test.report(Window.ONE_MINUTE).functions()).isEmpty();
    assertThat(test.profiler.report().elapsedNs()).isZero();
    assertThat(
            removed.get(0).rows(Sections.FUNCTIONS).get(0).require(TimingFields.DURATION).count())
        .isEqualTo(25);
  }

  private FunctionRow row(Window window) {
    return test.report(window).function("row").orElseThrow();
  }

  private void callEachSecond(int seconds, long nanos) {
    for (int second = 0; second < seconds; second++) {
      test.call("row", nanos);
      test.clock.advance(TimeUnit.SECONDS.toNanos(1) - nanos);
      test.recorder.collector().tick();
    }
  }
}
