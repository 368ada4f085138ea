package dev.hotpath.internal.record;

import java.util.List;
import java.util.function.BiConsumer;

/** Stops and starts the clocks of open calls. A call runs while nothing holds it. */
final class Pauses {

  private Pauses() {}

  static void setByGuard(Frame frame, boolean paused) {
    Remarks remarks = frame.remarks();
    if (remarks.pausedByGuard == paused) {
      return;
    }
    remarks.pausedByGuard = paused;
    CallStack stack = frame.stack;
    long now = stack.clock.nanoTime();
    int index = stack.thread == Thread.currentThread() ? stack.indexOf(frame) : 0;
    if (paused) {
      hold(frame, now);
    } else {
      release(frame, now);
    }
    if (index > 0 && index < stack.depth && frame.pauses == (paused ? 1 : 0)) {
      Frame caller = stack.runningAtOrBelow(index - 1);
      moveCallees(stack, index, paused ? frame : caller, paused ? caller : frame, now);
    }
  }

  /** Holds all of the stack's calls, and returns what releases them. */
  static Runnable holdAll(CallStack stack) {
    List<OpenCall> held = stack.openCalls();
    long now = stack.clock.nanoTime();
    for (int i = 1; i <= stack.depth; i++) {
      if ((stack.frames[i].ticket & 1) == 1) {
        hold(stack.frames[i], now);
      }
    }
    return () -> {
      try (OwnWork own = stack.recorder.ownWork()) {
        long end = stack.clock.nanoTime();
        for (OpenCall call : held) {
          if (call.isOpen()) {
            release(call.frame(), end);
          }
        }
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
        from.callees += soFar;
        to.callees -= soFar;
        callee.parent = to;
        callee.callerEdge = null;
      }
    }
  }

  private static void hold(Frame frame, long now) {
    Remarks remarks = frame.remarks();
    if (frame.pauses++ == 0) {
      remarks.pausedAt = now;
      meter(frame, Usage::stop);
    }
  }

  private static void release(Frame frame, long now) {
    Remarks remarks = frame.remarks();
    if (frame.pauses > 0 && --frame.pauses == 0) {
      long paused = Math.max(0, now - remarks.pausedAt);
      frame.start += paused;
      remarks.pausedNs += paused;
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
