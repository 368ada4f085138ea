package dev.hotpath.internal.record;

import dev.hotpath.internal.record.row.Operation;

/** Hears of each call that a thread opens, while it is {@linkplain CallStack#observe set}. */
public interface CallObserver {

  /** Whether the stack's thread still works for it. If not, it is taken off that stack. */
  boolean follows(CallStack stack);

  /**
   * Is called within the profiler's own work.
   *
   * @param ageNs how long the call has been open, if it began before it was observed
   * @param onTop whether the current thread's stack shows the line that makes the call
   */
  ObservedCall began(Operation row, ObservedCall caller, long now, long ageNs, boolean onTop);
}
