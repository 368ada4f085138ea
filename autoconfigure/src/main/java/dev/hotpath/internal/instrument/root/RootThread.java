package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.StackLocal;

/** What one thread has done since it last changed the root that it works for. Only it uses this. */
final class RootThread {

  private static final StackLocal<RootThread> CURRENT = new StackLocal<>();

  final boolean isEventLoop = EventLoops.includes(Thread.currentThread());

  // On an event loop, the time between two changes is a step.
  boolean inStep;
  long stepStart;
  long gcAtStepStart;
  long longStepEnd;
  boolean hadLongStep;
  boolean servesRequests;

  private RootThread() {}

  /** The stack must be the current thread's. */
  static RootThread of(CallStack stack) {
    RootThread known = CURRENT.get(stack);
    if (known == null) {
      known = new RootThread();
      CURRENT.set(stack, known);
    }
    return known;
  }
}
