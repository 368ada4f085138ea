package dev.hotpath.internal.instrument.manual;

import dev.hotpath.Benchmark;
import dev.hotpath.Block;
import dev.hotpath.Guard;
import dev.hotpath.Measured;
import dev.hotpath.Probe;
import dev.hotpath.Profiler;
import dev.hotpath.Report;
import dev.hotpath.internal.instrument.benchmark.BenchmarkRunner;
import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.support.OwnWork;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.LiveProfile;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.query.TypedReport;
import dev.hotpath.internal.report.section.Sections;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The profiler of an application that has profiling on. */
public final class RecordingProfiler implements Profiler, AutoCloseable {

  private final Recorder recorder;
  private final WatchingFlow flow;
  private final Query everything;
  private final Guards guards;
  private final EnumOperations enums;
  private final Stopwatches stopwatches;

  public RecordingProfiler(Recorder recorder, WatchingFlow flow, List<Percentile> percentiles) {
    this.recorder = recorder;
    this.flow = flow;
    this.everything = Query.everything(percentiles);
    this.guards = new Guards(recorder);
    this.enums = new EnumOperations(recorder);
    this.stopwatches = new Stopwatches(recorder.warnings(), recorder.settings().cpu());
  }

  /** Makes {@code Hotpath.profiler()} forward to this one, until it is closed. */
  public RecordingProfiler share() {
    SharedProfiler.add(this);
    return this;
  }

  @Override
  public void close() {
    SharedProfiler.remove(this);
  }

  public Recorder recorder() {
    return recorder;
  }

  @Override
  public Guard guard(String name) {
    return guards.open(named(name));
  }

  @Override
  public Guard guard(Enum<?> operation) {
    return guards.open(named(operation));
  }

  @Override
  public Probe probe(String name) {
    return new OperationProbe(guards, named(name));
  }

  @Override
  public Probe probe(String name, int sample) {
    return sample <= 1
        ? Profiler.super.probe(name, sample)
        : new OneInNProbe(recorder, guards, named(name), sample);
  }

  @Override
  public Probe probe(Enum<?> operation, int sample) {
    return sample <= 1
        ? Profiler.super.probe(operation, sample)
        : new OneInNProbe(recorder, guards, named(operation), sample);
  }

  @Override
  public Probe probe(Enum<?> operation) {
    return new OperationProbe(guards, named(operation));
  }

  @Override
  public <T extends @Nullable Object, E extends Throwable> T measure(String name, Block<T, E> block)
      throws E {
    Frame frame = recorder.enter(named(name));
    if (frame == null) {
      return block.run();
    }
    try {
      return block.run();
    } catch (Throwable failure) {
      frame.fail(failure);
      throw failure;
    } finally {
      frame.exit();
    }
  }

  @Override
  public <T extends @Nullable Object, E extends Throwable> Measured<T> timed(
      String name, Block<T, E> block) throws E {
    return measure(name, () -> NoopProfiler.time(recorder.clock(), block));
  }

  @Override
  public void record(String name, Duration duration) {
    if (duration != null && !recorder.isPaused()) {
      // This conversion saturates, whereas toNanos would throw.
      recorder.record(named(name), TimeUnit.NANOSECONDS.convert(duration));
    }
  }

  @Override
  public void start(String name) {
    try (OwnWork own = recorder.ownWork()) {
      // Start it even while paused, so that the matching stop does not end another stopwatch.
      stopwatches.start(name, guards.open(named(name)));
    }
  }

  @Override
  public void stop(String name) {
    try (OwnWork own = recorder.ownWork()) {
      stopwatches.stop(name);
    }
  }

  @Override
  public Duration elapsed(String name) {
    Long total = recorder.collector().totalNs(String.valueOf(name));
    if (total != null) {
      return Duration.ofNanos(total);
    }
    return read(Sections.TIMED).sections().values().stream()
        .flatMap(List::stream)
        .filter(row -> row.require(Fields.NAME).equals(name) || row.require(Fields.ID).equals(name))
        .findFirst()
        .map(row -> Duration.ofNanos(row.get(Fields.TOTAL, 0L)))
        .orElse(Duration.ZERO);
  }

  @Override
  public Guard pauseStack() {
    try (OwnWork own = recorder.ownWork()) {
      return new StackPause(recorder.pauseStack());
    }
  }

  @Override
  public void pause() {
    recorder.collector().setPaused(true);
  }

  @Override
  public void resume() {
    recorder.collector().setPaused(false);
  }

  @Override
  public void reset() {
    recorder.collector().reset();
  }

  @Override
  public void checkpoint(String name, @Nullable Object value) {
    recorder.checkpoint(name, value);
  }

  @Override
  public <E extends Throwable> Benchmark benchmark(int warmUps, int runs, Block<?, E> block)
      throws E {
    return BenchmarkRunner.on(recorder.clock()).benchmark(warmUps, runs, block);
  }

  @Override
  public <E extends Throwable> Benchmark.Comparison compare(
      int warmUps, int runs, Block<?, ? extends E> first, Block<?, ? extends E> second) throws E {
    return BenchmarkRunner.on(recorder.clock()).<E>compare(warmUps, runs, first, second);
  }

  @Override
  public Report report() {
    return TypedReport.of(read(Sections.LISTED));
  }

  private ReportData read(List<Section> sections) {
    LiveProfile profile = recorder.collector();
    ReadRequest scope = ReadRequest.of(sections, null);
    return profile.readers().inTurn(() -> ReportData.of(profile.read(scope), everything));
  }

  @Override
  public WatchingFlow flow() {
    return flow;
  }

  /** A null name is a mistake, but it must not make the application fail. */
  private Operation named(@Nullable String name) {
    return recorder.functions().named(name == null ? "null" : name);
  }

  private Operation named(@Nullable Enum<?> constant) {
    return constant == null ? named("null") : enums.of(constant);
  }
}
