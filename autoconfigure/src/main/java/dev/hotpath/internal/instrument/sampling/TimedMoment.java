package dev.hotpath.internal.instrument.sampling;

import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.OpenCall;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.CodeFrame;
import dev.hotpath.internal.report.stack.StackClassifier;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a stack shows a moment that a timed call has measured already, so that no time
 * counts twice. Taking a stack lasts longer than many a statement, so the root is looked at before
 * and after it, and where that leaves a doubt the frames have the last word.
 */
final class TimedMoment {
  private final CallStack stack;
  private final RootCall root;
  private final @Nullable OpenCall callBefore;
  private final RootCall.TimedCalls before;

  /** Make it just before the stack is taken. */
  TimedMoment(CallStack stack, RootCall root) {
    this.stack = stack;
    this.root = root;
    this.callBefore = OutgoingCall.openOn(stack);
    this.before = root.timedCalls();
  }

  static boolean isInCall(CallStack stack) {
    return OutgoingCall.enclosing(stack) != null;
  }

  /** How long the thread has been in its timed call, or 0 if it is in none. */
  static long ageOfCallOn(CallStack stack, long now) {
    OpenCall call = OutgoingCall.openOn(stack);
    return call == null ? 0 : now - call.start();
  }

  /**
   * @param frames the stack that was taken, the innermost frame first
   */
  boolean isTimed(List<CodeFrame> frames) {
    if (callBefore != null
        && callBefore.isOpen()
        && callBefore.equals(OutgoingCall.openOn(stack))) {
      return true;
    }
    for (CodeFrame frame : frames) {
      if (frame.role() == CodeFrame.Role.TIMED) {
        return true;
      }
    }
    RootCall.TimedCalls after = root.timedCalls();
    if (before.open() == 0 && after.started() == before.started()) {
      return false;
    }
    Activity activity = StackClassifier.classify(frames, false, frame -> false).activity();
    if (activity.equals(Activity.FUTURE_WAIT)) {
      // A call that the thread makes itself, just before or after, is not what it was waiting for.
      return (before.open() > 0 && callBefore == null) || (after.open() > 0 && !isInCall(stack));
    }
    // A statement always has a frame of ours, so other time in its driver is not timed.
    return activity.equals(Activity.CONNECTION_WAIT)
        || (!activity.equals(Activity.SQL)
            && (activity.equals(before.latest()) || activity.equals(after.latest())));
  }
}
