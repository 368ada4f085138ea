package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.support.Threads;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * Tells which root a thread worked for a moment ago, for events that arrive late.
 *
 * <p>Whenever a thread changes its root, it writes the one that it leaves into a ring. The thread's
 * first entry after a moment thus has the root of that moment, under its final name. Writers take
 * no lock. The time is written last, so a reader never takes a half-written entry for a recent one.
 */
public final class RootSwitches {

  private static final int SIZE = 1 << 17;

  /** Threads may take their places and read the clock in different orders. */
  private static final int OUT_OF_ORDER = 64;

  private final Recorder recorder;
  private final AtomicLong written = new AtomicLong();
  private final AtomicLongArray times = new AtomicLongArray(SIZE);
  private final long[] threads = new long[SIZE];
  private final @Nullable Operation[] roots = new Operation[SIZE];

  public RootSwitches(Recorder recorder) {
    this.recorder = recorder;
  }

  void left(CallStack stack, @Nullable RootCall root) {
    int slot = slotOf(written.getAndIncrement());
    threads[slot] = Threads.id(stack.thread());
    roots[slot] = rowOf(root);
    times.setRelease(slot, recorder.clock().nanoTime());
  }

  /** Null if the thread worked for none, or if the ring no longer reaches back so far. */
  public @Nullable Operation rootAt(long threadId, long time) {
    long end = written.get();
    long from = firstAfter(time, end);
    if (end > SIZE && from == end - SIZE) {
      return null;
    }
    long entry = find(threadId, time, Math.max(0, from - OUT_OF_ORDER), end);
    if (entry >= 0) {
      return roots[slotOf(entry)];
    }
    Operation current = currentRootOf(threadId);
    // The thread may have gone on meanwhile.
    entry = find(threadId, time, end, written.get());
    return entry >= 0 ? roots[slotOf(entry)] : current;
  }

  private long firstAfter(long time, long end) {
    long low = Math.max(0, end - SIZE);
    long high = end;
    while (low < high) {
      long middle = (low + high) >>> 1;
      if (times.getAcquire(slotOf(middle)) - time < 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private long find(long threadId, long time, long from, long end) {
    for (long entry = from; entry < end; entry++) {
      if (times.getAcquire(slotOf(entry)) - time >= 0 && threads[slotOf(entry)] == threadId) {
        return entry;
      }
    }
    return -1;
  }

  private @Nullable Operation currentRootOf(long threadId) {
    for (CallStack stack : recorder.stacks()) {
      if (Threads.id(stack.thread()) == threadId) {
        return rowOf(RootCall.of(stack));
      }
    }
    return null;
  }

  private static @Nullable Operation rowOf(@Nullable RootCall root) {
    return root == null || root.isIgnored() ? null : root.operation();
  }

  private static int slotOf(long entry) {
    return (int) (entry & (SIZE - 1));
  }
}
