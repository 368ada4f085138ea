package dev.hotpath.benchmark;

import org.openjdk.jmh.annotations.Benchmark;

/** What timing a call costs at the least. */
public class FloorBenchmark {

  @Benchmark
  public long twoClockReads() {
    long start = System.nanoTime();
    return System.nanoTime() - start;
  }
}
