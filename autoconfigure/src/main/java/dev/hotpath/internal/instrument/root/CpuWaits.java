package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.support.OwnWork;
import dev.hotpath.internal.record.support.Threads;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides which calls of roots measure their wait for a processor. Asking the kernel takes several
 * microseconds, so no call does unless processors are scarce. Even then, only so many do that the
 * kernel is asked about 250 times a second, and each stands for those that did not.
 */
public final class CpuWaits {

  private static final double READS_PER_NANO = 250 / 1e9;

  private final Recorder recorder;
  private final LongAdder wantedReads = new LongAdder();
  private volatile Supplier<@Nullable ThreadTimes> currentThread = () -> null;

  /** One call in this many is measured, or none if it is 0. */
  private volatile int oneIn;

  CpuWaits(Recorder recorder) {
    this.recorder = recorder;
  }

  /** The supplier gives the current thread's times so far, or null if they are not known. */
  public void readFrom(Supplier<@Nullable ThreadTimes> currentThread) {
    this.currentThread = currentThread;
  }

  /** Says whether processors are scarce, this long after it was last said. */
  public void setScarce(boolean scarce, long elapsedNs) {
    double allowed = Math.max(100, READS_PER_NANO * (double) elapsedNs);
    int needed = (int) Math.ceil((double) wantedReads.sumThenReset() / allowed);
    oneIn = scarce ? Math.max(1, Math.max(needed, oneIn / 2)) : 0;
  }

  /** Returns null for a call that is not measured. */
  @Nullable CallCpuWait begin(long now) {
    int weight = oneIn;
    if (weight == 0 || (weight > 1 && ThreadLocalRandom.current().nextInt(weight) != 0)) {
      return null;
    }
    Thread thread = Thread.currentThread();
    // Reading a file counts as blocking on an event loop, whose roots move on anyway.
    boolean readable = !Threads.isVirtual(thread) && !EventLoops.includes(thread);
    return new CallCpuWait(this, weight, now, readable ? read(weight) : null);
  }

  @Nullable ThreadTimes read(int weight) {
    wantedReads.add(weight);
    try (OwnWork own = recorder.ownAllocation()) {
      return currentThread.get();
    } catch (Throwable fault) {
      recorder.warnings().fault = fault;
      return null;
    }
  }

  long now() {
    return recorder.clock().nanoTime();
  }
}
