package dev.hotpath.internal.instrument.startup;

import dev.hotpath.internal.record.support.DaemonLoop;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/**
 * Samples the thread that starts the application until Hotpath's first beans exist. The sampler
 * cannot do that, because its recorder is set up from the bean definitions.
 */
public final class EarlySamples implements AutoCloseable {

  static final int MOST_STACKS = 400;

  private final Thread starting = Thread.currentThread();
  private final List<EarlyStack> stacks = new ArrayList<>();
  private final DaemonLoop loop;
  private long periodNs = TimeUnit.MILLISECONDS.toNanos(50);
  private long sampledUntil = System.nanoTime();

  /** Begins to sample the current thread. */
  public EarlySamples() {
    // There is nowhere to warn yet, and time without samples stays in its phase.
    loop = new DaemonLoop("hotpath-start-up", (thread, cause, stopped) -> {}, this::waitAndSample);
  }

  @Override
  public void close() {
    loop.close();
  }

  /** Stops sampling, and hands over the stacks, the earliest first. */
  List<EarlyStack> drain() {
    close();
    synchronized (this) {
      List<EarlyStack> all = List.copyOf(stacks);
      stacks.clear();
      return all;
    }
  }

  private void waitAndSample(DaemonLoop running) {
    // The moments are uneven, so that they cannot keep step with a loop.
    double spread = 0.5 + ThreadLocalRandom.current().nextDouble();
    if (running.sleep((long) (periodNs() * spread))) {
      StackTraceElement[] frames = starting.getStackTrace();
      add(List.of(frames), System.nanoTime());
    }
  }

  private synchronized long periodNs() {
    return periodNs;
  }

  /** When there is no more room, every other stack goes, and later ones are twice as far apart. */
  synchronized void add(List<StackTraceElement> frames, long now) {
    stacks.add(new EarlyStack(frames, now, now - sampledUntil));
    sampledUntil = now;
    if (stacks.size() == MOST_STACKS) {
      for (int i = 0; i < MOST_STACKS / 2; i++) {
        EarlyStack kept = stacks.get(2 * i + 1);
        long nanos = stacks.get(2 * i).nanos() + kept.nanos();
        stacks.set(i, new EarlyStack(kept.frames(), kept.takenAt(), nanos));
      }
      stacks.subList(MOST_STACKS / 2, MOST_STACKS).clear();
      periodNs *= 2;
    }
  }
}
