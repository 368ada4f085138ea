package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.record.CallStack;
import org.jspecify.annotations.Nullable;

/** The bytes that all threads have allocated for one root, for one that leaves its own thread. */
final class RootBytes {

  private long bytes;
  private boolean unknown;

  /** Gives the root what the current thread has allocated since its mark, and moves the mark. */
  static void take(CallStack stack, @Nullable RootBytes root) {
    RootThread thread = RootThread.of(stack);
    long now = stack.allocatedBytes();
    if (root != null) {
      root.add(thread.bytesMark, now);
    }
    thread.bytesMark = now;
  }

  /** It is -1 if one of the threads could not tell, as a virtual one cannot. */
  synchronized long total() {
    return unknown ? -1 : bytes;
  }

  private synchronized void add(long from, long to) {
    unknown |= from < 0 || to < 0;
    bytes += Math.max(0, to - from);
  }
}
