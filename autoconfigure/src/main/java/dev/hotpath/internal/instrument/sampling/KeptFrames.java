package dev.hotpath.internal.instrument.sampling;

import dev.hotpath.internal.record.support.Texts;
import dev.hotpath.internal.report.stack.ApplicationCode;
import dev.hotpath.internal.report.stack.CodeFrame;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * Shortens a stack to the frames that are worth their memory. It leaves out only frames that pass a
 * call on, and the middle of a very deep stack. Only the sampler's thread uses it.
 */
final class KeptFrames {

  /** A snapshot's JSON may be nested 512 levels deep, and each frame takes two. */
  static final int MOST_FRAMES = 200;

  private static final int MOST_CACHED = 3000;
  private static final int LONGEST_NAME = 300;

  private final ApplicationCode code;
  private final UnaryOperator<String> sharedNames;
  private final Map<StackTraceElement, CodeFrame> cache = new HashMap<>();

  KeptFrames(ApplicationCode code, UnaryOperator<String> sharedNames) {
    this.code = code;
    this.sharedNames = sharedNames;
  }

  /** Both the stack and the result have the innermost frame first. */
  List<CodeFrame> of(StackTraceElement[] stack) {
    List<CodeFrame> kept = new ArrayList<>();
    for (StackTraceElement element : stack) {
      // Only some ways of taking a stack show hidden classes, and their names differ by run.
      if (element.getLineNumber() < 0 && element.getClassName().indexOf('/') >= 0) {
        continue;
      }
      CodeFrame frame = read(element);
      if (isRedundant(kept, frame)) {
        kept.remove(kept.size() - 1);
      }
      kept.add(frame);
      if (frame.role() == CodeFrame.Role.FILTER_CHAIN) {
        break;
      }
    }
    return kept.size() > MOST_FRAMES ? withoutMiddle(kept) : kept;
  }

  /** The same for a stack that a timed call took itself, which ends in the code that took it. */
  List<CodeFrame> ofTimedCall(StackTraceElement[] stack) {
    List<CodeFrame> frames = of(stack);
    int caller = 0;
    while (caller < frames.size() - 1
        && (frames.get(caller).isWrapper() || frames.get(caller).isJdk())) {
      caller++;
    }
    return frames.subList(caller, frames.size());
  }

  /**
   * Whether the last kept frame says nothing once its caller is kept. Of a run of plumbing, that
   * leaves the outermost frame, which names what was called, and one that dispatches.
   */
  private static boolean isRedundant(List<CodeFrame> kept, CodeFrame caller) {
    if (kept.size() < 2 || !caller.isPlumbing() || !kept.get(kept.size() - 1).isPlumbing()) {
      return false;
    }
    return !kept.get(kept.size() - 1).isDispatcher() || kept.get(kept.size() - 2).isDispatcher();
  }

  /** The application's frames in the middle are the last to go. */
  private static List<CodeFrame> withoutMiddle(List<CodeFrame> frames) {
    int edge = MOST_FRAMES / 3;
    List<CodeFrame> kept = new ArrayList<>(frames.subList(0, edge));
    for (CodeFrame frame : frames.subList(edge, frames.size() - edge)) {
      if (frame.isApplication() && kept.size() < MOST_FRAMES - edge - 1) {
        kept.add(frame);
      } else if (!kept.get(kept.size() - 1).equals(CodeFrame.LEFT_OUT)) {
        kept.add(CodeFrame.LEFT_OUT);
      }
    }
    kept.addAll(frames.subList(frames.size() - edge, frames.size()));
    return kept;
  }

  private CodeFrame read(StackTraceElement element) {
    CodeFrame frame = cache.get(element);
    if (frame == null) {
      if (cache.size() >= MOST_CACHED) {
        cache.clear();
      }
      frame = code.frameOf(sharedNames.apply(Texts.cut(Texts.describe(element), LONGEST_NAME)));
      cache.put(element, frame);
    }
    return frame;
  }
}
