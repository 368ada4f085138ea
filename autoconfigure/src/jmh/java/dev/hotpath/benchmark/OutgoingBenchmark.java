package dev.hotpath.benchmark;

import dev.hotpath.internal.instrument.observation.IncludedObservations;
import dev.hotpath.internal.instrument.root.OutgoingCalls;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.instrument.root.RepeatedCalls;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.stack.Activity;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** What an outgoing call costs within a root, by itself and as an included observation. */
@State(Scope.Thread)
public class OutgoingBenchmark {

  private final ObservationRegistry bare = registry();
  private final ObservationRegistry measured = registry();
  private final Recorder recorder = Profilers.recorder(false, false);
  private final Roots roots = new Roots(recorder, new RepeatedCalls(recorder, 10), List.of());
  private final OutgoingCalls calls =
      new OutgoingCalls(recorder, "redis", OutgoingKind.of(Activity.REDIS, "Use one command."));
  private RootCall root;

  @Setup
  public void include() {
    measured
        .observationConfig()
        .observationHandler(new IncludedObservations(recorder, List.of("search.*")));
  }

  @Setup(Level.Iteration)
  public void start() {
    root = roots.enter(roots.declared("a message"));
  }

  @TearDown(Level.Iteration)
  public void end() {
    root.end();
  }

  @Benchmark
  public void outgoingCall() {
    calls.enter("GET").end();
  }

  @Benchmark
  public void observationBare() {
    Observation.start("search.query", bare).stop();
  }

  @Benchmark
  public void observationMeasured() {
    Observation.start("search.query", measured).stop();
  }

  /** A registry with no handler makes no observations, and an application's always has one. */
  private static ObservationRegistry registry() {
    ObservationRegistry registry = ObservationRegistry.create();
    registry.observationConfig().observationHandler(context -> true);
    return registry;
  }
}
