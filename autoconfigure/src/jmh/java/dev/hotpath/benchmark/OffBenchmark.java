package dev.hotpath.benchmark;

import dev.hotpath.Guard;
import dev.hotpath.Hotpath;
import dev.hotpath.Probe;
import org.openjdk.jmh.annotations.Benchmark;

/** What is left in the code with profiling off. */
public class OffBenchmark {

  private static final Probe PROBE = Hotpath.profiler().probe("call");

  @Benchmark
  public void guard() {
    try (Guard guard = Hotpath.profiler().guard("call")) {}
  }

  @Benchmark
  public void probe() {
    try (Guard guard = PROBE.start()) {}
  }
}
