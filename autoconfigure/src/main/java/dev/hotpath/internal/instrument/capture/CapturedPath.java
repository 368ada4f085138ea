package dev.hotpath.internal.instrument.capture;

import dev.hotpath.internal.report.stack.CodeFrame;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A stack that a captured call took of its own thread, with the calls that it stands for. The
 * capture's monitor guards the figures.
 */
public final class CapturedPath {

  private @Nullable Throwable stack;
  private volatile List<CodeFrame> frames = List.of();

  long calls;
  long nanos;

  CapturedPath(Throwable stack) {
    this.stack = stack;
  }

  /** Decoding costs more than taking the stack did, so the sampler does it. */
  public void decode(Function<StackTraceElement[], List<CodeFrame>> decoder) {
    if (stack != null) {
      frames = decoder.apply(stack.getStackTrace());
      stack = null;
    }
  }

  List<CodeFrame> frames() {
    return frames;
  }
}
