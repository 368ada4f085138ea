package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.record.CallStack;
import java.util.ArrayList;
import java.util.List;

/** The bytes that all threads have allocated for one root, for one that leaves its own thread. */
final class RootBytes {

  private final List<Mark> working = new ArrayList<>(2);
  private long bytes;
  private boolean unknown;

  /** A thread's allocated bytes when it began to work for the root. */
  private record Mark(CallStack stack, long bytes) {}

  synchronized void threadBegan(CallStack stack) {
    working.add(new Mark(stack, stack.allocatedBytes()));
  }

  synchronized void threadLeft(CallStack stack) {
    for (int i = 0; i < working.size(); i++) {
      if (working.get(i).stack() == stack) {
        add(working.remove(i));
        return;
      }
    }
  }

  /**
   * The sum, or -1 if one of the threads could not tell, as a virtual one cannot. It includes the
   * threads that have not left yet, since a root can end before the one that handed it over has.
   */
  synchronized long end() {
    working.forEach(this::add);
    working.clear();
    return unknown ? -1 : bytes;
  }

  private void add(Mark mark) {
    long now = mark.stack().allocatedBytes();
    unknown |= mark.bytes() < 0 || now < 0;
    bytes += Math.max(0, now - mark.bytes());
  }
}
