package dev.hotpath.internal.record;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.Guard;
import dev.hotpath.internal.record.support.Trace;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.section.TreeSection;
import dev.hotpath.testing.TestProfiler;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DetailsTests {

  private final TestProfiler test =
      new TestProfiler(TestProfiler.DEFAULTS, () -> new Trace("abc123", "def"));

  @Test
  void slowestCallKeepsItsOwnBreakdownThreadAndTrace() {
    for (int i = 0; i < 500; i++) {
      long taxNs = i == 250 ? 9_000_000 : 10;
      test.profiler.measure(
          "checkout",
          () -> {
            test.call("stock", 1_000);
            test.profiler.measure("price", () -> test.call("tax", taxNs));
          });
    }

    Row slowest = test.details("checkout", null).require(CallsSection.SLOWEST).get(0);

    assertThat(slowest.get(CallsSection.DURATION_NS)).isEqualTo(9_001_000);
    assertThat(slowest.get(Fields.THREAD)).isEqualTo(Thread.currentThread().getName());
    assertThat(slowest.get(CallsSection.TRACE_ID)).isEqualTo("abc123");
    List<Row> breakdown = slowest.require(CallsSection.BREAKDOWN);
    assertThat(totals(breakdown)).containsExactly("price 9000000", "stock 1000");
    assertThat(totals(breakdown.get(0).require(TreeSection.CHILDREN)))
        .containsExactly("tax 9000000");
  }

  @Test
  void breakdownOfVeryManyCalleesLosesNoTimeAndKeepsTheSlowOne() {
    test.profiler.measure(
        "batch",
        () -> {
          for (int i = 0; i < 20_000; i++) {
            test.call("step " + i % 300, i == 12_345 ? 1_000_000 : 1);
          }
        });

    List<Row> breakdown =
        test.details("batch", null)
            .require(CallsSection.SLOWEST)
            .get(0)
            .require(CallsSection.BREAKDOWN);

    assertThat(breakdown).hasSizeLessThan(70);
    assertThat(breakdown.get(0).get(Fields.NAME)).isEqualTo("step 45");
    assertThat(breakdown.stream().mapToLong(row -> row.require(Fields.TOTAL)).sum())
        .isEqualTo(1_019_999);
    assertThat(breakdown.stream().mapToLong(row -> row.require(Fields.CALLS)).sum())
        .isEqualTo(20_000);
  }

  @Test
  void slowCallsOfStartUpDoNotHideThoseOfTheWindow() {
    IntStream.range(0, 20).forEach(i -> test.call("row", 1_000_000));
    test.pass(Duration.ofMinutes(2));
    test.call("row", 70);
    test.call("row", 5);

    assertThat(durations(test.details("row", Window.ONE_MINUTE).require(CallsSection.SLOWEST)))
        .containsExactly(70L, 5L);
    assertThat(durations(test.details("row", null).require(CallsSection.SLOWEST)))
        .startsWith(1_000_000L)
        .endsWith(70L);
  }

  @Test
  void everyWindowHasItsTenSlowestCalls() {
    Random random = new Random(1);
    List<Long> made = new ArrayList<>();
    for (int slice = 0; slice < 120; slice++) {
      for (int i = random.nextInt(30); i > 0; i--) {
        // Calls get faster, so that those of a window are seldom the slowest of a longer one.
        made.add(200_000L - 1000L * slice + random.nextInt(20_000));
        test.call("row", made.get(made.size() - 1));
      }
      for (Window window : Arrays.copyOf(Window.values(), Window.values().length + 1)) {
        Row details = test.details("row", window);
        int calls = details.require(Fields.CALLS).intValue();
        assertThat(durations(details.require(CallsSection.SLOWEST)).stream().limit(10))
            .as("window %s in slice %s", window, slice)
            .containsExactlyElementsOf(
                made.subList(made.size() - calls, made.size()).stream()
                    .sorted(Comparator.reverseOrder())
                    .limit(10)
                    .toList());
      }
      test.pass(Duration.ofSeconds(10));
    }
  }

  @Test
  void timelineSaysWhenItLeavesKeptCallsOut() {
    IntStream.range(0, 16 * 1300).forEach(i -> test.call("row " + i / 16, 1));

    ReportData full = test.read(ReadRequest.of(List.of(Sections.RECENT), null));

    assertThat(full.rows(Sections.RECENT)).hasSize(20_000);
    assertThat(full.header().warnings().get(0).message()).contains("800 more");
  }

  @Test
  void latestCallsComeFirstWithTheirExceptions() {
    IntStream.rangeClosed(1, 600).forEach(i -> test.call("row", 1000 - i));
    try (Guard guard = test.profiler.guard("row")) {
      test.clock.advance(1);
      guard.fail(new IOException("a secret"));
    }

    Row details = test.details("row", null);

    List<Row> recent = details.require(CallsSection.RECENT);
    assertThat(durations(recent)).hasSize(16).startsWith(1L, 400L, 401L);
    assertThat(recent.get(0).get(CallsSection.EXCEPTION)).isEqualTo("java.io.IOException");
    assertThat(details.toString()).doesNotContain("secret");
  }

  @Test
  void callersAndCalleesAreListedWithTheirTime() {
    test.profiler.measure("web", () -> test.profiler.measure("load", () -> test.call("disk", 30)));
    test.profiler.measure("job", () -> test.call("load", 5));

    Row details = test.details("load", null);

    assertThat(totals(details.require(Fields.CALLERS))).containsExactly("web 30", "job 5");
    assertThat(totals(details.require(CallsSection.CALLEES))).containsExactly("disk 30");
  }

  @Test
  void recordedTimelineHoldsEveryCallOfItsTimeAndSaysWhenItIsFull() {
    test.call("before", 1);
    test.recorder.collector().recordTimeline(Duration.ofSeconds(1));
    IntStream.range(0, 100).forEach(i -> test.call("during", 1));
    assertThat(timeline()).hasSize(100).allMatch(row -> row.require(Fields.NAME).equals("during"));

    IntStream.range(0, 20_000).forEach(i -> test.call("during", 1));
    ReportData full = test.read(ReadRequest.of(List.of(Sections.TIMELINE), null));

    assertThat(full.sections().get(Sections.TIMELINE)).hasSize(20_000);
    assertThat(full.header().warnings().get(0).message()).contains("100 more");
  }

  private List<Row> timeline() {
    return test.read(ReadRequest.of(List.of(Sections.TIMELINE), null))
        .sections()
        .get(Sections.TIMELINE);
  }

  private static List<Long> durations(List<Row> calls) {
    return calls.stream().map(call -> call.require(CallsSection.DURATION_NS)).toList();
  }

  private static List<String> totals(List<Row> rows) {
    return rows.stream().map(row -> row.get(Fields.NAME) + " " + row.get(Fields.TOTAL)).toList();
  }
}
