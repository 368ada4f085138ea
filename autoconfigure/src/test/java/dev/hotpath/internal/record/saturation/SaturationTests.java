package dev.hotpath.internal.record.saturation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.saturation.LimitedResource;
import dev.hotpath.internal.report.saturation.SaturationSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.testing.TestProfiler;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SaturationTests {

  private static final long SECOND = 1_000_000_000;

  private final TestProfiler test = new TestProfiler();
  private long inUse;
  private long waiting;

  @BeforeEach
  void watchAPoolOfFour() {
    Saturation saturation = test.recorder.saturation();
    saturation.watch(
        LimitedResource.HTTP_POOL, "partner", ns -> ResourceMeter.ofPool(ns, 4, inUse, waiting));
    saturation.poll();
  }

  @Test
  void levelsAddUpOverTime() {
    pass(30, 2, 0);
    pass(10, 4, 3);

    assertThat(reported(null).values())
        .containsEntry("name", "partner")
        .containsEntry("resource", "http-pool")
        .containsEntry("limit", 4L)
        .containsEntry("percentBusy", 62.5)
        .containsEntry("percentSaturated", 25.0)
        .containsEntry("waitNs", 30 * SECOND)
        .containsEntry("maxWaiting", 3L);
    assertThat(reported(null).require(SaturationSection.HISTORY))
        .map(period -> period.values().get("percentSaturated"))
        .startsWith(0.0)
        .endsWith(100.0);
  }

  @Test
  void aWindowLeavesOutAnEarlierShortage() {
    pass(10, 4, 3);
    pass(120, 1, 0);

    assertThat(reported(Window.ONE_MINUTE).get(SaturationSection.WAIT)).isZero();
    assertThat(reported(Window.ONE_MINUTE).get(SaturationSection.HISTORY)).hasSizeBetween(5, 7);
    assertThat(reported(Window.FIVE_MINUTES).get(SaturationSection.WAIT)).isEqualTo(30 * SECOND);
  }

  @Test
  void aResetBeginsAgain() {
    pass(15, 4, 3);
    test.recorder.collector().reset();
    pass(2, 4, 1);

    assertThat(reported(null).values())
        .containsEntry("observedNs", 2 * SECOND)
        .containsEntry("waitNs", 2 * SECOND)
        .containsEntry("maxWaiting", 1L);
  }

  @Test
  void nothingCountsWhilePaused() {
    pass(2, 4, 1);
    test.recorder.collector().setPaused(true);
    test.recorder.saturation().poll();
    pass(20, 4, 9);
    test.recorder.collector().setPaused(false);
    test.recorder.saturation().poll();
    pass(1, 4, 1);

    assertThat(reported(null).values())
        .containsEntry("observedNs", 3 * SECOND)
        .containsEntry("waitNs", 3 * SECOND);
  }

  @Test
  void theHistoryIsBoundedAndTheSumsAreNot() {
    pass(2000, 4, 1);

    assertThat(reported(null).get(SaturationSection.HISTORY)).hasSize(90);
    assertThat(reported(null).get(SaturationSection.WAIT)).isEqualTo(2000 * SECOND);
  }

  @Test
  void twoInstancesMergePeriodByPeriod() {
    pass(30, 2, 0);
    List<Row> one = stored(null).rows(Sections.SATURATION);

    Row both = Sections.SATURATION.shape().merge(one, one).get(0);

    assertThat(both.get(SaturationSection.BUSY)).isEqualTo(120 * SECOND);
    assertThat(both.get(SaturationSection.LIMIT)).isEqualTo(4);
    assertThat(both.get(SaturationSection.HISTORY))
        .hasSameSizeAs(one.get(0).get(SaturationSection.HISTORY));
  }

  @Test
  void aMeterThatFailsLeavesTheOthersAlone() {
    test.recorder
        .saturation()
        .watch(
            LimitedResource.DATABASE_POOL,
            "closed",
            ns -> {
              throw new IllegalStateException("closed");
            });
    pass(3, 4, 1);

    assertThat(reported(null).get(SaturationSection.WAIT)).isEqualTo(3 * SECOND);
  }

  private void pass(int seconds, long used, long waiters) {
    inUse = used;
    waiting = waiters;
    for (int i = 0; i < seconds; i++) {
      test.clock.advance(SECOND);
      test.recorder.saturation().poll();
      test.recorder.collector().tick();
    }
  }

  private Snapshot stored(Window window) {
    return test.recorder.collector().read(ReadRequest.of(List.of(Sections.SATURATION), window));
  }

  private Row reported(Window window) {
    List<Row> rows =
        test.read(ReadRequest.of(List.of(Sections.SATURATION), window)).rows(Sections.SATURATION);
    assertThat(rows).hasSize(1);
    return rows.get(0);
  }
}
