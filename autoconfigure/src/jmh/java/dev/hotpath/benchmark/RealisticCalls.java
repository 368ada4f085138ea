package dev.hotpath.benchmark;

import dev.hotpath.Guard;
import dev.hotpath.Probe;
import dev.hotpath.Profiler;
import dev.hotpath.testing.TestApp;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * What timing adds to calls of 60 µs among 200 rows in turn: {@code -Djmh.main=RealisticCalls}.
 *
 * <p>Each call spins, and the spin's own measured time is taken off the loop's. So is what remains
 * for a loop with no timing. The variants take turns, and the medians of their rounds are printed.
 * Other threads work once a second or less, so their CPU time is the mean of one long run.
 */
public final class RealisticCalls {

  private static final int ROWS = 200;

  private static final int CALLS = 8000;
  private static final int LONG_RUN_ROUNDS = 60;
  private static final int AFTERWARDS_MS = 1100;

  private static long spinNs;
  private static long sink;

  private RealisticCalls() {}

  /** Makes one call on a row, and returns the time that it spun. */
  private interface Variant {
    long call(int row);
  }

  public static void main(String[] arguments) throws IOException, InterruptedException {
    int rounds = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 15;
    // The sampler has a budget of its own, whatever the calls are, and a benchmark of its own.
    try (TestApp app = TestApp.plain().with("profiling.sampling.enabled=false").start()) {
      Map<String, Variant> variants = variants(app.bean(Profiler.class));
      // Calls of 60 µs are too few for the compiler to finish, and its work would count.
      for (int round = 0; round < 300; round++) {
        spinNs = round % 100 == 0 ? 60_000 : 100;
        variants.values().forEach(RealisticCalls::time);
      }
      spinNs = 60_000;
      app.bean(Profiler.class).reset();
      Map<String, double[]> caller = new LinkedHashMap<>();

      for (int round = -5; round < rounds; round++) {
        for (Map.Entry<String, Variant> variant : variants.entrySet()) {
          double nanos = time(variant.getValue());
          int at = Math.max(0, round);
          caller.computeIfAbsent(variant.getKey(), name -> new double[rounds])[at] = nanos;
        }
      }
      Map<String, CpuByThread> others = new LinkedHashMap<>();
      for (Map.Entry<String, Variant> variant : variants.entrySet()) {
        others.put(variant.getKey(), otherThreads(variant.getValue()));
      }
      print(caller, others);
    }
  }

  private static Map<String, Variant> variants(Profiler profiler) {
    SimpleMeterRegistry registry = new SimpleMeterRegistry();
    Probe[] probes = new Probe[ROWS];
    Timer[] timers = new Timer[ROWS];
    for (int i = 0; i < ROWS; i++) {
      probes[i] = profiler.probe("row" + i);
      timers[i] =
          Timer.builder("row" + i).publishPercentiles(0.5, 0.95, 0.99, 0.999).register(registry);
    }
    Map<String, Variant> variants = new LinkedHashMap<>();
    variants.put("untimed", row -> spin());
    variants.put(
        "two clock reads",
        row -> {
          long start = System.nanoTime();
          long spun = spin();
          sink += System.nanoTime() - start;
          return spun;
        });
    variants.put(
        "Hotpath's probe",
        row -> {
          try (Guard guard = probes[row].start()) {
            return spin();
          }
        });
    Probe caller = profiler.probe("caller");
    Guard[] open = new Guard[1];
    variants.put(
        "The same, as callees",
        row -> {
          if (row == 0) {
            open[0] = caller.start();
          }
          try (Guard guard = probes[row].start()) {
            return spin();
          } finally {
            if (row == ROWS - 1) {
              open[0].close();
            }
          }
        });
    variants.put(
        "Micrometer's Timer",
        row -> {
          long start = System.nanoTime();
          long spun = spin();
          timers[row].record(System.nanoTime() - start, TimeUnit.NANOSECONDS);
          return spun;
        });
    return variants;
  }

  private static double time(Variant variant) {
    long spun = 0;
    long start = System.nanoTime();
    for (int i = 0; i < CALLS; i++) {
      spun += variant.call(i % ROWS);
    }
    return (double) (System.nanoTime() - start - spun) / CALLS;
  }

  /** The CPU time of the other threads, including what they do after the last call. */
  private static CpuByThread otherThreads(Variant variant)
      throws IOException, InterruptedException {
    Thread.sleep(AFTERWARDS_MS);
    CpuByThread before = CpuByThread.of(ProcessHandle.current());
    for (int round = 0; round < LONG_RUN_ROUNDS; round++) {
      time(variant);
    }
    Thread.sleep(AFTERWARDS_MS);
    return CpuByThread.of(ProcessHandle.current()).since(before);
  }

  private static long spin() {
    long start = System.nanoTime();
    long now = start;
    while (now - start < spinNs) {
      now = System.nanoTime();
    }
    return now - start;
  }

  private static void print(Map<String, double[]> caller, Map<String, CpuByThread> others) {
    double base = median(caller.get("untimed"));
    double floor = median(caller.get("two clock reads")) - base;
    long idle = others.values().stream().mapToLong(CpuByThread::totalNs).min().orElseThrow();
    double calls = CALLS * LONG_RUN_ROUNDS;
    caller.keySet().stream()
        .skip(1)
        .forEach(
            name -> {
              double added = median(caller.get(name)) - base;
              double all = added + (others.get(name).totalNs() - idle) / calls;
              System.out.printf(
                  Locale.ROOT,
                  "%-20s caller %7.0f ns %6.2f floors    whole process %7.0f ns %6.2f floors (%s)%n",
                  name,
                  added,
                  added / floor,
                  all,
                  all / floor,
                  others.get(name).describe(calls));
            });
  }

  static double median(double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    return sorted[sorted.length / 2];
  }
}
