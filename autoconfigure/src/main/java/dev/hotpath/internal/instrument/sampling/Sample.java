package dev.hotpath.internal.instrument.sampling;

import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.CodeFrame;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A stack with the time that it stands for, or several equal ones that were taken in a row. */
final class Sample {

  /** As in a stack trace, the innermost first. */
  final String[] frames;

  /** The timed call that took the stack itself, if one did. */
  final @Nullable Callee callee;

  /** Whether a task ran this while the root's own thread was still in the root. */
  final boolean onOtherThread;

  final boolean blocked;

  boolean onEventLoop;
  long count = 1;
  long nanos;

  /** How many timed calls it stands for. */
  long calls;

  record Callee(Activity activity, String id) {}

  private Sample(
      List<CodeFrame> frames,
      @Nullable Callee callee,
      boolean onOtherThread,
      boolean blocked,
      long nanos) {
    this.frames = new String[frames.size()];
    for (int i = 0; i < this.frames.length; i++) {
      this.frames[i] = frames.get(i).location();
    }
    this.callee = callee;
    this.onOtherThread = onOtherThread;
    this.blocked = blocked;
    this.nanos = nanos;
  }

  static Sample ofThread(
      List<CodeFrame> frames, boolean onOtherThread, boolean blocked, long nanos) {
    return new Sample(frames, null, onOtherThread, blocked, nanos);
  }

  static Sample ofTimedCall(List<CodeFrame> frames, Callee callee, long nanos, long calls) {
    Sample sample = new Sample(frames, callee, false, false, nanos);
    sample.calls = calls;
    return sample;
  }

  /** Whether the two share out the same part of their root's time. */
  boolean isOfSamePart(Sample other) {
    return onOtherThread == other.onOtherThread && (callee == null) == (other.callee == null);
  }

  boolean isLike(Sample other) {
    return onOtherThread == other.onOtherThread
        && blocked == other.blocked
        && onEventLoop == other.onEventLoop
        && Objects.equals(callee, other.callee)
        && Arrays.equals(frames, other.frames);
  }
}
