package dev.hotpath.internal.record;

import dev.hotpath.internal.record.support.OwnWork;
import dev.hotpath.internal.record.usage.AccountScope;
import dev.hotpath.internal.record.usage.Usage;
import dev.hotpath.internal.record.usage.UsageMeter;
import java.util.List;
import java.util.function.BiConsumer;

/** Stops and starts the clocks of open calls. A call's clock runs while it has no open pause. */
final class Pauses {
  private Pauses() {}

  static void setByGuard(Frame frame, boolean paused) {
    CallAttributes attributes = frame.attributes();
    if (attributes.pausedByGuard == paused) {
      return;
    }
    attributes.pausedByGuard = paused;
    CallStack stack = frame.stack.recorder.stack();
    long now = stack.now();
    if (paused) {
      hold(frame, now);
    } else {
      release(frame, now);
    }
    int index = ExitSlowPath.indexOf(stack, frame);
    if (index > 0 && index < stack.depth && attributes.pauses == (paused ? 1 : 0)) {
      Frame caller = EnterSlowPath.callerAtOrBelow(stack, index - 1);
      moveCallees(stack, index, paused ? frame : caller, paused ? caller : frame, now);
    }
  }

  /** Pauses all of the stack's calls, and returns what resumes them. */
  static Runnable holdAll(CallStack stack) {
    List<OpenCall> held = stack.openCalls();
    long now = stack.now();
    held.forEach(call -> hold(call.frame(), now));
    AccountScope uncharged = stack.chargeTo(null);
    return () -> {
      try (OwnWork own = stack.recorder.ownWork()) {
        if (uncharged != null) {
          uncharged.close();
        }
        long end = stack.recorder.stack().now();
        held.stream().filter(OpenCall::isOpen).forEach(call -> release(call.frame(), end));
      } catch (Throwable fault) {
        stack.warnings.fault = fault;
      }
    };
  }

  /** Gives the open calls above an index another parent for the rest of their time. */
  static void moveCallees(CallStack stack, int index, Frame from, Frame to, long now) {
    for (int i = index + 1; i <= stack.depth; i++) {
      Frame callee = stack.frames[i];
      if (callee.parent == from) {
        long soFar = callee.elapsed(now);
        from.calleeNs += soFar;
        to.calleeNs -= soFar;
        callee.parent = to;
      }
    }
  }

  private static void hold(Frame frame, long now) {
    CallAttributes attributes = frame.attributes();
    if (attributes.pauses++ == 0) {
      attributes.pausedAt = frame.timeAt(now);
      meter(frame, Usage::stop);
    }
  }

  private static void release(Frame frame, long now) {
    CallAttributes attributes = frame.attributes();
    if (attributes.pauses > 0 && --attributes.pauses == 0) {
      frame.origin += Math.max(0, frame.timeAt(now) - attributes.pausedAt);
      meter(frame, Usage::resume);
    }
  }

  private static void meter(Frame frame, BiConsumer<Usage, UsageMeter> step) {
    UsageMeter meter = frame.stack.meter;
    if (frame.usage == null || meter == null) {
      return;
    }
    if (frame.stack.thread == Thread.currentThread()) {
      step.accept(frame.usage, meter);
    } else {
      frame.usage.forget();
    }
  }
}
