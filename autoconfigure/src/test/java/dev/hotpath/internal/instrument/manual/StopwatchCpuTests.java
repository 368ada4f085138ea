package dev.hotpath.internal.instrument.manual;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.OperatingSystemMXBean;
import dev.hotpath.FunctionRow;
import dev.hotpath.Profiler;
import dev.hotpath.internal.present.format.Format;
import dev.hotpath.internal.present.format.Options;
import dev.hotpath.internal.present.snapshot.SnapshotMerger;
import dev.hotpath.internal.record.support.Settings;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.query.TypedReport;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.testing.TestProfiler;
import dev.hotpath.testing.Workers;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class StopwatchCpuTests {

  private static final long WORK_NS = 100_000_000;

  /** The system counts a process's user time and its system time in ticks of up to 16 ms. */
  private static final long ROUNDING_NS = 32_000_000;

  private static final OperatingSystemMXBean SYSTEM =
      ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);

  private final TestProfiler test =
      new TestProfiler(new Settings("test", 2, 2000, 64, 5000, false, true));
  private final Profiler profiler = test.profiler;

  @Test
  void workOnTwoThreadsGivesTheSumOfTheirCpuTimes() {
    work();
    long before = SYSTEM.getProcessCpuTime();
    profiler.start("phase");
    try (Workers workers = new Workers()) {
      workers.start("first", StopwatchCpuTests::work);
      workers.start("second", StopwatchCpuTests::work);
      workers.join();
    }
    profiler.stop("phase");
    long around = SYSTEM.getProcessCpuTime() - before;
    work();

    // The JVM's own threads count too, so only the process's clock gives an upper bound.
    assertThat(test.row("phase").processCpuNs()).isBetween(2 * WORK_NS - ROUNDING_NS, around);
  }

  @Test
  void aRecursionCountsOnce() {
    long before = SYSTEM.getProcessCpuTime();
    profiler.start("phase");
    runPhase();
    profiler.stop("phase");
    long around = SYSTEM.getProcessCpuTime() - before;

    assertThat(test.row("phase").calls()).isEqualTo(2);
    assertThat(test.row("phase").processCpuNs()).isBetween(WORK_NS - ROUNDING_NS, around);
  }

  @Test
  void anotherThreadMayStopIt() {
    profiler.start("phase");
    work();
    try (Workers workers = new Workers()) {
      workers.start("other", () -> profiler.stop("phase"));
      workers.join();
    }

    assertThat(test.row("phase").processCpuNs()).isGreaterThan(WORK_NS - ROUNDING_NS);
  }

  @Test
  void itIsAbsentFromOtherCallsAndWhileCpuTimeIsOff() {
    test.call("block", 1);
    TestProfiler off = new TestProfiler();
    off.profiler.start("phase");
    off.profiler.stop("phase");

    assertThat(test.row("block").processCpuNs()).isNull();
    assertThat(off.row("phase").processCpuNs()).isNull();
    assertThat(show(Format.TABLE)).contains("block").doesNotContain("Process CPU");
  }

  @Test
  void itObeysWindowsAndReset() {
    runPhase();
    long first = test.row("phase").processCpuNs();
    test.pass(Duration.ofMinutes(2));
    runPhase();

    assertThat(test.report(Window.ONE_MINUTE).functions())
        .extracting(FunctionRow::processCpuNs)
        .containsExactly(test.row("phase").processCpuNs() - first);

    profiler.reset();
    test.call("phase", 1);

    assertThat(test.row("phase").processCpuNs()).isNull();
  }

  @Test
  void itIsShownStoredAndMerged() {
    runPhase();
    long cpuNs = test.row("phase").processCpuNs();
    Snapshot twice = new SnapshotMerger().add(snapshot()).add(snapshot()).result();

    assertThat(show(Format.JSON)).contains("\"processCpuNs\":" + cpuNs);
    assertThat(show(Format.SNAPSHOT)).contains("\"processCpuNs\":" + cpuNs);
    assertThat(show(Format.CSV)).contains("processCpuNs", "," + cpuNs);
    assertThat(show(Format.TABLE)).contains("Process CPU");
    assertThat(TypedReport.of(ReportData.of(twice, everything())).functions())
        .extracting(FunctionRow::processCpuNs)
        .containsExactly(2 * cpuNs);
  }

  private void runPhase() {
    profiler.start("phase");
    work();
    profiler.stop("phase");
  }

  private static void work() {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    long until = threads.getCurrentThreadCpuTime() + WORK_NS;
    while (threads.getCurrentThreadCpuTime() < until) {
      Thread.onSpinWait();
    }
  }

  private Snapshot snapshot() {
    return test.recorder.collector().read(ReadRequest.of(Sections.LISTED, null));
  }

  private String show(Format format) {
    Options options = Options.of(format, everything()).withSection(Sections.FUNCTIONS);
    return new String(options.toBytes(snapshot()), StandardCharsets.UTF_8);
  }

  private static Query everything() {
    return Query.everything(Percentile.DEFAULTS);
  }
}
