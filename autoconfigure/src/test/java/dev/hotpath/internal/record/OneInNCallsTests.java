package dev.hotpath.internal.record;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import dev.hotpath.FunctionRow;
import dev.hotpath.Guard;
import dev.hotpath.Measure;
import dev.hotpath.MeasureAll;
import dev.hotpath.Probe;
import dev.hotpath.TreeNode;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.query.TypedReport;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.testing.TestApp;
import dev.hotpath.testing.TestProfiler;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** With {@code sample = N}, calls and errors are exact and times are marked estimates. */
class OneInNCallsTests {

  private final TestProfiler test = new TestProfiler();
  private final Exception failure = new IllegalStateException();

  @Test
  void aPeriodicLoadDoesNotBiasTheEstimate() {
    Probe probe = test.profiler.probe("step", 10);
    try (Guard caller = test.profiler.guard("caller")) {
      for (int i = 0; i < 200_000; i++) {
        try (Guard guard = probe.start()) {
          test.clock.advance(i % 10 == 0 ? 910 : 10);
          if (i % 4 == 0) {
            guard.fail(failure);
            guard.fail(failure);
          }
        }
        test.clock.advance(100);
      }
    }

    FunctionRow row = test.row("step");
    assertThat(List.of(row.calls(), row.errors())).containsExactly(200_000L, 50_000L);
    assertThat(row.estimated()).isTrue();
    assertThat(row.totalNs()).isCloseTo(20_000_000, within(2_500_000L));
    assertThat(row.percentiles().get("p50")).isEqualTo(10);
    assertThat(test.row("caller").estimated()).isFalse();
    assertThat(test.row("caller").selfNs() + row.selfNs()).isCloseTo(40_000_000, within(2L));
    TreeNode root = test.profiler.report().tree().get(0);
    assertThat(root.totalNs()).isEqualTo(40_000_000);
    assertThat(root.children()).extracting(TreeNode::calls).containsExactly(200_000L);
  }

  @Test
  void countsStayExactAcrossReadingsWindowsPausesAndResets() {
    Probe probe = test.profiler.probe("step", 1_000_000);
    for (int i = 1; i <= 5; i++) {
      probe.start().close();
      assertThat(test.row("step").calls()).isEqualTo(i);
      test.pass(Duration.ofSeconds(25));
    }
    assertThat(test.report(Window.ONE_MINUTE).functions().get(0).calls()).isEqualTo(2);

    test.profiler.reset();
    assertThat(test.profiler.report().functions()).isEmpty();
    probe.start().close();
    probe.start().close();
    test.recorder.collector().setPaused(true);
    probe.start().close();
    assertThat(test.row("step").calls()).isEqualTo(2);
  }

  @Test
  void aMergedRowIsStillMarked() {
    Probe probe = test.profiler.probe("step", 1000);
    IntStream.range(0, 100).forEach(i -> probe.start().close());
    Snapshot one =
        test.recorder.collector().read(ReadRequest.of(List.of(Sections.FUNCTIONS), null));
    List<Row> rows = one.rows(Sections.FUNCTIONS);
    Snapshot both =
        new Snapshot(
            one.header(),
            Set.of(),
            Map.of(Sections.FUNCTIONS, Sections.FUNCTIONS.shape().merge(rows, rows)));

    FunctionRow row =
        TypedReport.of(ReportData.of(both, Query.everything(Percentile.DEFAULTS)))
            .functions()
            .get(0);
    assertThat(row.calls()).isEqualTo(200);
    assertThat(row.estimated()).isTrue();
  }

  @Test
  void annotatedMethodsCountEveryCallAndError() {
    try (TestApp app = TestApp.plain(Parser.class).start()) {
      Parser parser = app.bean(Parser.class);
      for (int i = 0; i < 1000; i++) {
        parser.parse("1");
        assertThatThrownBy(() -> parser.parse("x")).isInstanceOf(NumberFormatException.class);
        parser.close();
      }

      assertThat(app.report().functions())
          .extracting(
              FunctionRow::name, FunctionRow::calls, FunctionRow::errors, FunctionRow::estimated)
          .containsExactlyInAnyOrder(
              tuple("Parser.parse", 2000L, 1000L, true), tuple("Parser.close", 1000L, 0L, false));
    }
  }

  @Test
  void aSampleBelowOneIsAClearError() {
    assertThatThrownBy(() -> test.profiler.probe("step", 0))
        .hasMessageContaining("Invalid sample 0 for the probe 'step'");
    assertThatThrownBy(() -> TestApp.plain(Wrong.class).start().close())
        .rootCause()
        .hasMessageContainingAll("Invalid sample = 0", "Wrong.work", "Use 1 to time every call");
  }

  @MeasureAll(sample = 50)
  static class Parser {
    public int parse(String text) {
      return Integer.parseInt(text);
    }

    @Measure
    public void close() {}
  }

  static class Wrong {
    @Measure(sample = 0)
    public void work() {}
  }
}
