package dev.hotpath.internal.record;

import dev.hotpath.internal.record.row.Edge;
import dev.hotpath.internal.record.row.LogEntry;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.support.CallOutcome;
import dev.hotpath.internal.record.support.OwnWork;
import dev.hotpath.internal.record.support.Trace;
import dev.hotpath.internal.record.usage.Usage;
import dev.hotpath.internal.record.usage.UsageWords;
import org.jspecify.annotations.Nullable;

/**
 * Ends a call that failed, was slow or recursive, or did not end on top of its own stack. It also
 * takes calls off a stack that go on without it.
 */
final class ExitSlowPath {
  private ExitSlowPath() {}

  static void exit(Frame frame, long now) {
    CallStack stack = frame.stack.recorder.stack();
    try (OwnWork own = stack.ownWorkSince(now)) {
      if (frame.continued() == null && (stack != frame.stack || frame.async != null)) {
        // If the frame is still on a stack, that stack's thread takes it off when it next can.
        AsyncCall.of(frame).finish(now);
      } else if (unwindTo(stack, frame, now)) {
        exitTop(stack, frame, now);
      }
    }
  }

  static void detach(CallStack stack, Frame frame) {
    long now = stack.now();
    if (unwindTo(stack, frame, now)) {
      detachTop(stack, now);
    }
  }

  /** Takes the top frame off the stack if it is a leaf, and returns whether it was. */
  static boolean detachLeaf(CallStack stack) {
    Frame top = stack.frames[stack.depth];
    CallAttributes attributes = top.attributes;
    Runnable beforeLeaving = attributes == null ? null : attributes.beforeLeaving;
    if (attributes == null || beforeLeaving == null) {
      return false;
    }
    attributes.beforeLeaving = null;
    beforeLeaving.run();
    if (stack.frames[stack.depth] == top) {
      detachTop(stack, stack.now());
    }
    return true;
  }

  /**
   * Takes the top frame off the stack for good, whether its call goes on or has ended elsewhere.
   */
  static void detachTop(CallStack stack, long now) {
    Frame frame = stack.frames[stack.depth];
    Frame replacement = stack.newFrame();
    if (frame.edge().isRetired()) {
      EnterSlowPath.relink(stack);
    }
    AsyncCall call = AsyncCall.of(frame);
    call.addCalleeTimes(stack.calleeTimes.copyFrom(frame.calleesFrom));
    AsyncCall.OnThread part = call.leaveThread(now);
    stack.calleeTimes.size = frame.calleesFrom;
    stack.frames[stack.depth--] = replacement;
    if (frame.attributes != null) {
      frame.attributes.leftStack();
    }
    if (part != null && frame.parent != stack.frames[0]) {
      frame.parent.calleeNs += part.durationNs();
      part.calls().logTo(stack);
      passToAsyncCall(stack, frame);
    }
    // A detached call must not keep the frames below it from being collected.
    frame.parent = stack.frames[0];
  }

  /** Passes a callee on at once, because the asynchronous call may end before this frame does. */
  static void passToAsyncCall(CallStack stack, Frame callee) {
    passToAsyncCall(stack, callee.parent, callee.start);
  }

  static void passToAsyncCall(CallStack stack, Frame caller, long calleeStart) {
    Frame top = stack.frames[stack.depth];
    AsyncCall call = top.async;
    if (call == null || caller != top) {
      return;
    }
    try (OwnWork own = stack.ownWork()) {
      CallAttributes attributes = top.attributes();
      call.addCallee(calleeStart, stack.now(), top.calleeNs, stack.ownNs - attributes.passedOwnNs);
      call.addCalleeTimes(stack.calleeTimes.copyFrom(top.calleesFrom));
      attributes.passedOwnNs = stack.ownNs;
      top.calleeNs = 0;
      stack.calleeTimes.size = top.calleesFrom;
    }
  }

  /** The frame's place on the stack, or zero if it is not there. */
  static int indexOf(CallStack stack, Frame frame) {
    int index = stack.depth;
    while (index > 0 && stack.frames[index] != frame) {
      index--;
    }
    return index;
  }

  /** Makes the frame the top one. Returns false if it is no longer on the stack. */
  private static boolean unwindTo(CallStack stack, Frame frame, long now) {
    int index = indexOf(stack, frame);
    while (index > 0 && stack.depth > index) {
      if (detachLeaf(stack)) {
        continue;
      }
      Frame top = stack.frames[stack.depth];
      if (!top.scoped) {
        detachTop(stack, now);
      } else if (frame.scoped || frame.isOpen()) {
        // A scoped call outlives its caller only if a stack overflow skipped its exit.
        top.attributes().exception = StackOverflowError.class.getName();
        exitTop(stack, top, now);
      } else {
        removeBelowTop(stack, index, now);
        return false;
      }
    }
    return index > 0;
  }

  /** Ends a guard inside a scoped call that it encloses. That call moves to the guard's parent. */
  private static void removeBelowTop(CallStack stack, int index, long now) {
    Frame frame = stack.frames[index];
    Pauses.moveCallees(stack, index, frame, frame.parent, now);
    if (frame.parent != stack.frames[0]) {
      frame.parent.calleeNs += frame.elapsed(now);
    }
    System.arraycopy(stack.frames, index + 1, stack.frames, index, stack.depth - index);
    stack.frames[stack.depth--] = stack.newFrame();
    AsyncCall.of(frame).finish(now);
  }

  private static void exitTop(CallStack stack, Frame frame, long now) {
    if (frame.edge().isRetired()) {
      EnterSlowPath.relink(stack);
    }
    if (frame.continued() == null && (stack.observer != null || frame.attributes != null)) {
      ObservedCalls.endTop(stack, frame, frame.elapsed(now));
    }
    CallAttributes attributes = frame.attributes;
    if (attributes != null && (attributes.ignored || frame.continued() != null)) {
      skipTop(stack, frame);
      attributes.leftStack();
      return;
    }
    long duration = Math.max(frame.elapsed(now), frame.calleeNs);
    long self = duration - Math.max(0, frame.calleeNs);
    if (attributes != null && attributes.preparing) {
      stack.entry().treeTime(frame.edge(), false, self, duration).append();
      pop(stack, frame);
      stack.credit(frame, duration, self);
    } else {
      record(stack, frame, now, duration, self);
    }
    if (attributes != null) {
      attributes.leftStack();
    }
  }

  private static void record(CallStack stack, Frame frame, long now, long duration, long self) {
    Usage usage = frame.usage;
    if (stack.meter != null && usage != null) {
      usage.stop(stack.meter);
    }
    Operation operation = frame.operation();
    Edge edge = frame.edge();
    boolean overflowed = edge.operation != operation;
    Edge rowEdge = overflowed ? stack.recorder.tree().looseEdge(operation) : edge;
    CallAttributes attributes = frame.attributes;
    long[] accounted = attributes == null ? null : attributes.endAccount();
    boolean slow = rowEdge.isSlow(duration);
    CallOutcome outcome = outcomeOf(frame, slow || duration >= CallStack.TRACED_FROM_NS);
    long total = Math.max(0, duration - frame.countedNs);
    LogEntry entry =
        stack
            .entry()
            .call(rowEdge, frame.start, now, duration, self, total)
            .outcome(outcome)
            .counters(attributes == null ? null : attributes.counters);
    if (usage != null || accounted != null) {
      UsageWords.addTo(
          entry, usage == null || accounted != null ? accounted : usage.toWords(duration));
    }
    if (slow) {
      stack.calleeTimes.addTo(entry, edge, frame.calleesFrom);
    }
    entry.append();
    pop(stack, frame);
    try {
      if (overflowed) {
        entry.treeTime(edge, true, self, duration).append();
      }
    } finally {
      // This must run even after a stack overflow, or callers would count the time as their own.
      Frame outer = edge.recursive ? frame.outerCall() : null;
      if (outer != null) {
        outer.countedNs += duration;
      }
      if (usage != null) {
        usage.addTo(frame.parent.usage, outer == null ? null : outer.usage);
        if (accounted == null && stack.accounts != null) {
          stack.accounts.callEnded(usage);
        }
      }
      stack.credit(frame, duration, self);
    }
  }

  private static @Nullable CallOutcome outcomeOf(Frame frame, boolean traced) {
    CallAttributes attributes = frame.attributes;
    Trace trace = traced || attributes != null ? frame.stack.recorder.currentTrace() : null;
    return attributes != null
        ? attributes.toOutcome(trace, false)
        : CallOutcome.of(null, false, null, trace, false);
  }

  private static void skipTop(CallStack stack, Frame frame) {
    pop(stack, frame);
    if (frame.parent == stack.frames[0]) {
      stack.calleeTimes.size = frame.calleesFrom;
    } else {
      frame.parent.calleeNs += frame.calleeNs;
      passToAsyncCall(stack, frame);
    }
  }

  private static void pop(CallStack stack, Frame frame) {
    stack.pop(frame);
    frame.attributes = null;
    if (frame.continued() != null) {
      frame.async = null;
    }
  }
}
