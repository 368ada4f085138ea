package dev.hotpath.testing;

import dev.hotpath.FunctionRow;
import dev.hotpath.Report;
import dev.hotpath.internal.instrument.manual.RecordingProfiler;
import dev.hotpath.internal.instrument.manual.WatchingFlow;
import dev.hotpath.internal.instrument.root.RepeatedCalls;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.support.Settings;
import dev.hotpath.internal.record.support.Trace;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.query.TypedReport;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.ApplicationCode;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/** A real recorder and profiler on a fake clock, without Spring and without the housekeeper. */
public final class TestProfiler {

  public static final Settings DEFAULTS = new Settings("test", 2, 2000, 64, 5000, false, false);

  public final FakeClock clock = new FakeClock();
  public final Recorder recorder;
  public final RecordingProfiler profiler;

  public TestProfiler() {
    this(DEFAULTS);
  }

  public TestProfiler(Settings settings) {
    this(settings, Trace.Lookup.NONE);
  }

  public TestProfiler(Settings settings, Trace.Lookup traces) {
    this(settings, traces, ApplicationCode.UNKNOWN);
  }

  /** For an application whose code is in these packages. */
  public static TestProfiler of(String... packages) {
    return new TestProfiler(DEFAULTS, Trace.Lookup.NONE, new ApplicationCode(List.of(packages)));
  }

  private TestProfiler(Settings settings, Trace.Lookup traces, ApplicationCode code) {
    recorder = new Recorder(settings, clock, traces, code);
    profiler = on(recorder);
  }

  public static RecordingProfiler on(Recorder recorder) {
    return new RecordingProfiler(recorder, new WatchingFlow(recorder), Percentile.DEFAULTS);
  }

  /** The routes section, with SQL and HTTP counted. Call this once. */
  public Roots roots() {
    return new Roots(
        recorder, new RepeatedCalls(recorder, 10), List.of(Sections.SQL, Sections.HTTP));
  }

  /** Makes one call that takes this long. */
  public void call(String name, long nanos) {
    profiler.measure(name, () -> clock.advance(nanos));
  }

  /** Lets whole seconds pass, and does the housekeeper's work after each. */
  public void pass(Duration duration) {
    for (long second = 0; second < duration.toSeconds(); second++) {
      clock.advance(Duration.ofSeconds(1));
      recorder.collector().tick();
    }
  }

  public FunctionRow row(String name) {
    return profiler.report().function(name).orElseThrow(() -> new AssertionError("no row " + name));
  }

  public Report report(Window window) {
    return TypedReport.of(read(ReadRequest.of(Sections.LISTED, window)));
  }

  /** The reported row of the {@code calls} section. */
  public Row details(String id, Window window) {
    ReportData data = read(new ReadRequest(Set.of(Sections.CALLS), window, id::equals));
    return data.sections().get(Sections.CALLS).get(0);
  }

  public ReportData read(ReadRequest scope) {
    return ReportData.of(recorder.collector().read(scope), Query.everything(Percentile.DEFAULTS));
  }
}
