package dev.hotpath.internal.record;

import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.support.OwnWork;
import org.jspecify.annotations.Nullable;

/**
 * Tells a {@link CallObserver} of the calls on a stack. An observer may be set while calls are
 * open. It then hears of each of those when it ends or gets a callee.
 */
public final class ObservedCalls {

  private ObservedCalls() {}

  /** Begins a call that has no frame, such as a transaction, within the thread's innermost one. */
  public static ObservedCall beginWithoutFrame(CallStack stack, Operation row, boolean onTop) {
    if (stack.observer == null) {
      return ObservedCall.NONE;
    }
    try (OwnWork own = stack.ownWork()) {
      return begin(stack, EnterSlowPath.callerAtOrBelow(stack, stack.depth), row, onTop);
    }
  }

  /** The innermost observed call of a stack. Another thread may get one that has just ended. */
  public static ObservedCall innermost(CallStack stack) {
    Frame[] all = stack.frames;
    int top = Math.min(stack.depth, all.length - 1);
    return all[top] == null ? ObservedCall.NONE : of(all[top]);
  }

  /** What observes the call of this frame, or the call that the frame continues. */
  public static ObservedCall of(Frame frame) {
    AsyncCall continued = frame.continued();
    CallAttributes attributes = (continued == null ? frame : continued.frame).attributes;
    ObservedCall observed = attributes == null ? null : attributes.observed;
    return observed == null ? ObservedCall.NONE : observed;
  }

  /** Tells the observer of a call that the current thread is about to end, unless it knows it. */
  public static ObservedCall beforeEnd(Frame frame, CallObserver observer, long now) {
    CallStack stack = frame.stack.recorder.stack();
    try (OwnWork own = stack.ownWorkSince(now)) {
      return catchUp(stack, frame, observer, frame.async == null && stack == frame.stack);
    } catch (Throwable fault) {
      stack.warnings.fault = fault;
      return ObservedCall.NONE;
    }
  }

  static ObservedCall begin(CallStack stack, Frame caller, Operation row, boolean onTop) {
    try {
      CallObserver observer = observerOf(stack);
      return observer == null || row.isRoot()
          ? ObservedCall.NONE
          : observer.began(row, catchUp(stack, caller, observer, false), stack.now(), 0, onTop);
    } catch (Throwable fault) {
      stack.warnings.fault = fault;
      return ObservedCall.NONE;
    }
  }

  /** For the frame on top of the current thread's stack. */
  static void endTop(CallStack stack, Frame frame, long durationNs) {
    try {
      CallObserver observer = observerOf(stack);
      if (observer != null) {
        catchUp(stack, frame, observer, true);
      }
    } catch (Throwable fault) {
      stack.warnings.fault = fault;
    }
    end(frame, durationNs);
  }

  static void end(Frame frame, long durationNs) {
    CallAttributes attributes = frame.attributes;
    ObservedCall observed = attributes == null ? null : attributes.observed;
    if (attributes == null || observed == null) {
      return;
    }
    try {
      if (attributes.ignored || attributes.preparing) {
        observed.ignored();
      } else {
        observed.ended(frame.operation(), durationNs, attributes.exception);
      }
    } catch (Throwable fault) {
      frame.stack.warnings.fault = fault;
    }
  }

  private static @Nullable CallObserver observerOf(CallStack stack) {
    CallObserver observer = stack.observer;
    if (observer != null && !observer.follows(stack)) {
      stack.observer = null;
      return null;
    }
    return observer;
  }

  private static ObservedCall catchUp(
      CallStack stack, Frame frame, CallObserver observer, boolean onTop) {
    if (frame.parent == frame || frame.operation().isRoot()) {
      return ObservedCall.NONE;
    }
    if (frame.continued() == null && frame.attributes().observed == null) {
      long now = stack.now();
      ObservedCall caller =
          frame.stack == stack ? catchUp(stack, frame.parent, observer, false) : ObservedCall.NONE;
      frame.attributes().observed =
          observer.began(frame.operation(), caller, now, frame.elapsed(now), onTop);
    }
    return of(frame);
  }
}
