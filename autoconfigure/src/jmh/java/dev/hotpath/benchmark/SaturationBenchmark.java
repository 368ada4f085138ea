package dev.hotpath.benchmark;

import dev.hotpath.internal.instrument.processor.KernelFiles;
import dev.hotpath.internal.instrument.processor.ProcessorMeter;
import dev.hotpath.internal.instrument.root.RepeatedCalls;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.saturation.Saturation;
import dev.hotpath.internal.record.support.DaemonLoop;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.saturation.LimitedResource;
import java.nio.file.Path;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** An empty root while nothing is watched, with the defaults, and while processors are scarce. */
@State(Scope.Thread)
public class SaturationBenchmark {

  @Param({"off", "default", "scarce"})
  public String watching;

  private Roots roots;
  private Operation route;
  private DaemonLoop loop;

  @Setup
  public void start() {
    Recorder recorder = Profilers.recorder(false, false);
    roots = new Roots(recorder, new RepeatedCalls(recorder, 10), List.of());
    route = roots.named("GET /orders/{id}");
    if (watching.equals("off")) {
      return;
    }
    ProcessorMeter meter =
        ProcessorMeter.of(new KernelFiles(Path.of("/")), recorder, roots.cpuWaits());
    Saturation saturation = recorder.saturation();
    saturation.watch(
        LimitedResource.PROCESSOR, "processor", watching.equals("default") ? meter : this::starve);
    loop = saturation.start();
  }

  @TearDown
  public void stop() {
    if (loop != null) {
      loop.close();
    }
  }

  @Benchmark
  public void root() {
    roots.enter(route).end();
  }

  private Row.Builder starve(long elapsedNs) {
    roots.cpuWaits().setScarce(true, elapsedNs);
    return Row.builder();
  }
}
