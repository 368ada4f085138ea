package dev.hotpath.benchmark;

import dev.hotpath.internal.instrument.root.RepeatedCalls;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.instrument.sampling.StackSampler;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.support.DaemonLoop;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.SynchronizedHistogram;
import org.springframework.core.task.SimpleAsyncTaskExecutor;

/**
 * How many stacks of 150 frames the default budget buys once its savings are spent, with 1 and with
 * 200 busy threads, and the pauses that they cause: {@code -Djmh.main=SamplerCost}.
 */
public final class SamplerCost {

  private static final int STACK_DEPTH = 150;
  private static final long PAUSE_NS = 10_000;

  private SamplerCost() {}

  public static void main(String[] arguments) throws Exception {
    Executor deepCalls = DeepCalls.of(STACK_DEPTH);
    System.out.println("Java " + Runtime.version().feature());
    for (int threads : new int[] {1, 200}) {
      run(deepCalls, threads, false, false);
      run(deepCalls, threads, false, true);
      if (Runtime.version().feature() >= 21) {
        run(deepCalls, threads, true, true);
      }
    }
  }

  /** One thread spins and notes each gap in its clock. Any others work for 0.2% of their time. */
  private static void run(Executor deepCalls, int threads, boolean virtual, boolean sampling)
      throws Exception {
    Recorder recorder = Profilers.recorder(false, false);
    Roots roots = new Roots(recorder, new RepeatedCalls(recorder, 10), List.of());
    Histogram pauses = new SynchronizedHistogram(TimeUnit.MINUTES.toNanos(1), 2);
    AtomicBoolean done = new AtomicBoolean();
    try (DaemonLoop housekeeper = recorder.startHousekeeper();
        StackSampler sampler = new StackSampler(recorder, roots, Duration.ofMillis(10), 0.01);
        SimpleAsyncTaskExecutor workers = new SimpleAsyncTaskExecutor()) {
      workers.setVirtualThreads(virtual);
      if (sampling) {
        sampler.start();
      }
      for (int i = 0; i < threads; i++) {
        Runnable work = i == 0 ? () -> spin(50_000_000, pauses) : SamplerCost::workAndWait;
        workers.execute(
            () -> {
              while (!done.get()) {
                RootCall root = roots.enter(roots.named("GET /"));
                deepCalls.execute(work);
                root.end();
              }
            });
      }
      SamplerRuns.warmUp(recorder, () -> Thread.sleep(100));
      pauses.reset();
      long usedBefore = sampler.usedNs();
      double elapsed = SamplerRuns.repeat(SamplerRuns.MEASURED, () -> Thread.sleep(100));
      long usedNs = sampler.usedNs() - usedBefore;
      Histogram seen = pauses.copy();
      done.set(true);
      long stacks = SamplerRuns.stacks(SamplerRuns.profiles(recorder));
      System.out.printf(
          Locale.ROOT,
          "%3d %-8s threads, sampler %-3s: uses %.2f%%, %3.0f stacks/s, %,4d us a stack; pauses over 10 us: %4.0f/s, p50 %,d us, p99 %,d us, %.2f%% of the time%n",
          threads,
          virtual ? "virtual" : "platform",
          sampling ? "on" : "off",
          100 * usedNs / elapsed,
          stacks * 1e9 / elapsed,
          usedNs / Math.max(1, stacks) / 1000,
          seen.getTotalCount() * 1e9 / elapsed,
          seen.getValueAtPercentile(50) / 1000,
          seen.getValueAtPercentile(99) / 1000,
          100 * seen.getMean() * seen.getTotalCount() / elapsed);
    }
  }

  private static void workAndWait() {
    spin(100_000, null);
    LockSupport.parkNanos(50_000_000);
  }

  private static void spin(long nanos, Histogram pauses) {
    long before = System.nanoTime();
    for (long end = before + nanos; before - end < 0; ) {
      long now = System.nanoTime();
      if (pauses != null && now - before > PAUSE_NS) {
        pauses.recordValue(now - before);
      }
      before = now;
    }
  }
}
