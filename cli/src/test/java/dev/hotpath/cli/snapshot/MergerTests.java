package dev.hotpath.cli.snapshot;

import static dev.hotpath.cli.testing.Snapshots.START;
import static dev.hotpath.cli.testing.Snapshots.durations;
import static dev.hotpath.cli.testing.Snapshots.figures;
import static dev.hotpath.cli.testing.Snapshots.json;
import static dev.hotpath.cli.testing.Snapshots.read;
import static dev.hotpath.cli.testing.Snapshots.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.hotpath.cli.testing.Instance;
import dev.hotpath.cli.testing.Snapshots;
import dev.hotpath.internal.present.snapshot.SnapshotMerger;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.Budgets;
import dev.hotpath.internal.report.section.BudgetsSection;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.internal.report.section.InflightSection;
import dev.hotpath.internal.report.section.QueuesSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.section.TimelineSection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class MergerTests {

  @Property(tries = 60, seed = "7")
  void mergingInAnyOrderAndGroupingEqualsRecordingInOnePlace(
      @ForAll @Size(min = 1, max = 5) List<@IntRange(min = 1, max = 3) Integer> precisions,
      @ForAll long seed) {
    Random random = new Random(seed);
    Instance whole = new Instance(Collections.min(precisions));
    List<Snapshot> parts = new ArrayList<>();
    for (int precision : precisions) {
      Instance part = new Instance(precision);
      // Each instance has each row, because a row keeps the precision of those that have it.
      for (int i = 0; i < 6 + random.nextInt(200); i++) {
        long nanos = random.nextLong(1L << random.nextInt(46));
        part.call("caller" + i % 2, "callee" + i % 3, nanos);
        whole.call("caller" + i % 2, "callee" + i % 3, nanos);
      }
      parts.add(read(json(part.snapshot())));
    }
    while (parts.size() > 1) {
      Collections.shuffle(parts, random);
      parts.add(read(json(merge(parts.remove(0), parts.remove(0)))));
    }

    assertThat(figures(parts.get(0))).isEqualTo(figures(whole.snapshot()));
    assertThat(durations(parts.get(0), "callee0").sumOfSquares())
        .isCloseTo(durations(whole.snapshot(), "callee0").sumOfSquares(), withinPercentage(1e-9));
  }

  @Test
  void storedBytesSentAddUpAndEachOpenCallKeepsItsTimeout() {
    SnapshotMerger merger = new SnapshotMerger();
    for (Snapshot part :
        List.of(
            Snapshots.of(Sections.QUEUES, row("orders").put(QueuesSection.SENT_BYTES, 3L).build()),
            Snapshots.of(Sections.QUEUES, row("orders").put(QueuesSection.SENT_BYTES, 4L).build()),
            Snapshots.of(Sections.INFLIGHT, row("price").put(InflightSection.TIMEOUT, 5L).build()),
            Snapshots.of(
                Sections.INFLIGHT, row("price").put(InflightSection.NO_TIMEOUT, true).build()))) {
      merger.add(read(json(part)));
    }

    Snapshot merged = merger.result();
    assertThat(merged.rows(Sections.QUEUES))
        .extracting(row -> row.get(QueuesSection.SENT_BYTES))
        .containsExactly(7L);
    assertThat(merged.rows(Sections.INFLIGHT))
        .extracting(
            row -> row.get(InflightSection.TIMEOUT), row -> row.get(InflightSection.NO_TIMEOUT))
        .containsExactlyInAnyOrder(tuple(5L, null), tuple(null, true));
  }

  @Test
  void methodIsUnseenOnlyIfNoInstanceSawIt() {
    Snapshot left = Snapshots.of(Sections.UNSEEN, row("a").build(), row("b").build());
    Snapshot right = Snapshots.of(Sections.UNSEEN, row("b").build(), row("c").build());

    assertThat(merge(left, right).rows(Sections.UNSEEN)).containsExactly(row("b").build());
  }

  @Test
  void mergedSpanRunsFromTheFirstStartToTheLastEnd() {
    ReportHeader merged =
        merge(run("shop", 0, 10), merge(run("cart", 5, 25), run("shop", 6, 1))).header();

    assertThat(merged.application()).isEqualTo("cart, shop");
    assertThat(merged.startedAt()).isEqualTo(START);
    assertThat(Duration.ofNanos(merged.spanNs())).hasSeconds(30);
  }

  @Test
  void openCallsPastTheLimitKeepTheOldestAndSaySo() {
    SnapshotMerger merger = new SnapshotMerger();
    for (long age = 1; age <= SnapshotMerger.MOST_LISTED + 5; age++) {
      merger.add(Snapshots.of(Sections.INFLIGHT, row("a").put(InflightSection.AGE, age).build()));
    }

    assertThat(merger.result().rows(Sections.INFLIGHT))
        .hasSize(SnapshotMerger.MOST_LISTED)
        .allMatch(row -> row.require(InflightSection.AGE) > 5);
    assertThat(merger.result().header().warnings())
        .extracting(ReportWarning::kind)
        .containsExactly(SnapshotMerger.CUT);
  }

  @Test
  void budgetThatOneInstanceBreachesIsJudgedAfreshForTheFleet() {
    Snapshot slow = merge(budgeted(3_000_000));
    Snapshot fleet = merge(slow, budgeted(1000));

    assertThat(slow.header().warnings())
        .extracting(ReportWarning::kind)
        .containsOnly(Budgets.BREACHED);
    assertThat(fleet.header().warnings()).isEmpty();
  }

  @Test
  void timelinesShareOneClockAndEachThreadKeepsItsOwnTrack() {
    Snapshot early = timeline(0, 5);
    Snapshot late = timeline(2, 7);

    for (Snapshot merged : List.of(merge(early, late), merge(late, early))) {
      assertThat(merged.rows(Sections.TIMELINE))
          .extracting(call -> call.get(TimelineSection.START))
          .containsExactlyInAnyOrder(5L, 2_000_000_007L);
      assertThat(merged.rows(Sections.TIMELINE))
          .extracting(call -> call.get(Fields.THREAD_ID))
          .doesNotHaveDuplicates();
    }
  }

  @Test
  void slowestAndLatestCallsOfAllSourcesComeFirst() {
    Row one = call("2026-01-31T12:00:01Z", 9);
    Row two = call("2026-01-31T12:00:02Z", 20);
    Row three = call("2026-01-31T12:00:03Z", 1);

    Row merged = merge(details(one, three), details(two)).rows(Sections.CALLS).get(0);

    assertThat(merged.get(CallsSection.SLOWEST)).containsExactly(two, one, three);
    assertThat(merged.get(CallsSection.RECENT)).containsExactly(three, two, one);
  }

  private static Row call(String at, long nanos) {
    return Row.builder().put(Fields.AT, at).put(CallsSection.DURATION_NS, nanos).build();
  }

  private static Snapshot details(Row... calls) {
    return Snapshots.of(
        Sections.CALLS,
        row("pay")
            .put(CallsSection.SLOWEST, List.of(calls))
            .put(CallsSection.RECENT, List.of(calls))
            .build());
  }

  private static Snapshot timeline(long startSecond, long callStartNs) {
    Row call = row("pay").put(Fields.THREAD_ID, 1L).put(TimelineSection.START, callStartNs).build();
    return new Snapshot(
        run("shop", startSecond, 10).header(), Set.of(), Map.of(Sections.TIMELINE, List.of(call)));
  }

  private static Snapshot budgeted(long nanos) {
    Row match =
        row("pay")
            .put(Fields.SECTION, "functions")
            .put(
                TimingFields.DURATION,
                durations(new Instance().call("pay", nanos).snapshot(), "pay"))
            .build();
    return Snapshots.of(
        Sections.BUDGETS,
        row("pay")
            .put(BudgetsSection.METRIC, "mean")
            .put(BudgetsSection.LIMIT, "2ms")
            .put(BudgetsSection.MATCHES, List.of(match))
            .build());
  }

  private static Snapshot run(String application, long startSecond, long seconds) {
    long span = Duration.ofSeconds(seconds).toNanos();
    return new Snapshot(
        new ReportHeader(
            application, START.plusSeconds(startSecond), span, false, null, span, List.of()),
        Set.of(),
        Map.of());
  }

  private static Snapshot merge(Snapshot... snapshots) {
    SnapshotMerger merger = new SnapshotMerger();
    List.of(snapshots).forEach(merger::add);
    return merger.result();
  }
}
