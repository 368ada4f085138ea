package dev.hotpath.internal.record;

import org.jspecify.annotations.Nullable;

/** Ends a call on its own thread when anything about it is out of the ordinary. */
final class Exits {

  /** Looking up the trace costs a thousandth of a call this long, at the most. */
  static final long TRACED_FROM_NS = 50_000;

  private Exits() {}

  static void exit(CallStack stack, Frame frame, long now) {
    if (frame.edge.retired) {
      stack.relink();
    }
    if (stack.unwindTo(frame, now)) {
      exitTop(stack, frame, now);
    }
  }

  private static void exitTop(CallStack stack, Frame frame, long now) {
    Remarks remarks = frame.remarks;
    if (remarks != null && remarks.continues != null) {
      Departure.of(remarks.continues, now)
          .adopt(frame.callees, stack.journal.copyFrom(frame.journalFrom));
      stack.discard(frame);
      return;
    }
    Operation operation = frame.operation;
    Edge edge = frame.edge;
    long duration = frame.elapsed(now);
    long self = Math.max(0, duration - Math.max(0, frame.callees));
    long total = Math.max(0, duration - frame.counted);
    long end = frame.start + duration;
    if (frame.usage != null) {
      frame.usage.limitCpuTo(duration);
    }

    boolean overflowed = edge.operation != operation;
    Edge rowEdge = overflowed ? operation.loose : edge;
    boolean notable =
        remarks != null || duration >= TRACED_FROM_NS || duration > operation.slowAbove;
    Note note = notable ? noteOf(stack, frame, rowEdge) : null;
    stack.buffer.add(note != null ? note : rowEdge, end, duration, self, total, frame.usage);
    stack.pop(frame);
    try {
      if (overflowed) {
        stack.buffer.add(edge, end, SampleBuffer.TREE_CALL, self, duration, null);
      }
      if (duration > operation.slowAbove) {
        Breakdown breakdown = Breakdown.of(edge.to, stack.journal.copyFrom(frame.journalFrom));
        offerSlow(operation, end, duration, self, note, breakdown);
      }
    } finally {
      // Even if the stack ran out above, or the callers would count this call's time again.
      if (edge.recursive) {
        creditOuterCall(stack, frame, duration);
      }
      if (frame.usage != null && frame.parent.usage != null) {
        frame.parent.usage.addCallee(frame.usage);
      }
      stack.credit(frame, duration, self);
    }
  }

  static void offerSlow(
      Operation operation,
      long end,
      long duration,
      long self,
      @Nullable Note note,
      @Nullable Breakdown breakdown) {
    Thread thread = Thread.currentThread();
    operation.offerSlow(
        new Call(
            operation, thread.getName(), Threads.id(thread), end, duration, self, note, breakdown));
  }

  private static @Nullable Note noteOf(CallStack stack, Frame frame, Edge edge) {
    Trace trace = stack.recorder.currentTrace();
    Remarks remarks = frame.remarks;
    if (remarks != null && remarks.needNote()) {
      return remarks.toNote(edge, trace, false);
    }
    return trace == null ? null : new Note(edge, null, false, null, trace, 0, false, null);
  }

  /**
   * The inner call of a recursion adds its whole time to the total, and the outer one the rest. So
   * the total is right even while the outer one is open, or if it is a guard that never closes.
   */
  private static void creditOuterCall(CallStack stack, Frame inner, long duration) {
    for (Frame outer = inner.parent; outer != stack.frames[0]; outer = outer.parent) {
      if (outer.operation == inner.operation) {
        outer.counted += duration;
        if (outer.usage != null && inner.usage != null) {
          outer.usage.addRecursion(inner.usage);
        }
        return;
      }
    }
  }
}
