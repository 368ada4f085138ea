package dev.hotpath.cli.snapshot;

import static dev.hotpath.cli.testing.Snapshots.durations;
import static dev.hotpath.cli.testing.Snapshots.function;
import static dev.hotpath.cli.testing.Snapshots.json;
import static dev.hotpath.cli.testing.Snapshots.read;
import static dev.hotpath.cli.testing.Snapshots.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.hotpath.cli.testing.Instance;
import dev.hotpath.cli.testing.Snapshots;
import dev.hotpath.internal.present.snapshot.SnapshotDifference;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.section.QueuesSection;
import dev.hotpath.internal.report.section.Sections;
import java.time.Duration;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class DifferenceTests {

  @Property(tries = 50, seed = "7")
  void differenceEqualsRecordingOnlyTheLaterCalls(
      @ForAll @IntRange(min = 1, max = 300) int calls, @ForAll long seed) {
    Instance running = new Instance().calls("pay", 200, 1e6, 2, new Random(~seed)).call("idle", 5);
    Snapshot before = running.snapshot();
    Snapshot after = running.calls("pay", calls, 2e6, 1, new Random(seed)).snapshot();
    Snapshot alone = new Instance().calls("pay", calls, 2e6, 1, new Random(seed)).snapshot();

    Snapshot difference = read(json(SnapshotDifference.between(before, after)));

    Histogram expected = durations(alone, "pay");
    Histogram actual = durations(difference, "pay");
    assertThat(actual.buckets()).isEqualTo(expected.buckets());
    assertThat(actual.sum()).isEqualTo(expected.sum());
    assertThat(actual.min()).isBetween(expected.min() * 99 / 100, expected.min());
    assertThat(actual.max()).isBetween(expected.max(), expected.max() * 101 / 100);
    assertThat(function(difference, "pay").get(Fields.SELF)).isEqualTo(expected.sum());
    assertThat(difference.rows(Sections.FUNCTIONS)).hasSize(1);
    assertThat(difference.rows(Sections.TREE)).isEqualTo(alone.rows(Sections.TREE));
    assertThat(difference.header().spanNs()).isEqualTo(alone.header().spanNs());
  }

  @Test
  void spreadOfShortCallsSurvivesAnEarlierCallOfDays() {
    Instance running = new Instance().call("pay", Duration.ofDays(3).toNanos());
    Snapshot before = running.snapshot();
    Snapshot after = running.calls("pay", 1000, 1e4, 1, new Random(7)).snapshot();
    Snapshot alone = new Instance().calls("pay", 1000, 1e4, 1, new Random(7)).snapshot();

    assertThat(durations(SnapshotDifference.between(before, after), "pay").standardDeviation())
        .isCloseTo(durations(alone, "pay").standardDeviation(), withinPercentage(1));
  }

  @Test
  void levelsAreTheLaterOnesAndAnOldHighWaterMarkIsAbsent() {
    assertThat(between(queue(10, 4, 9), queue(15, 2, 9)))
        .isEqualTo(row("orders").put(QueuesSection.SENT, 5L).put(QueuesSection.QUEUED, 2L).build());
    assertThat(between(queue(10, 4, 9), queue(15, 2, 11))).isEqualTo(queue(5, 2, 11));
  }

  @Test
  void rowThatBeganAnewCountsFromThere() {
    assertThat(between(queue(10, 4, 9), queue(3, 1, 2))).isEqualTo(queue(3, 1, 2));
  }

  private static Row between(Row before, Row after) {
    return SnapshotDifference.between(
            Snapshots.of(Sections.QUEUES, before), Snapshots.of(Sections.QUEUES, after))
        .rows(Sections.QUEUES)
        .get(0);
  }

  private static Row queue(long sent, long queued, long maxQueued) {
    return row("orders")
        .put(QueuesSection.SENT, sent)
        .put(QueuesSection.QUEUED, queued)
        .put(QueuesSection.MAX_QUEUED, maxQueued)
        .build();
  }
}
