package dev.hotpath.internal.report.cause;

import dev.hotpath.internal.report.stack.ApplicationCode;
import dev.hotpath.internal.report.stack.CodeFrame;
import dev.hotpath.internal.report.stack.LineShape;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Climbs a stack from a cost to the application's frame that is to blame for it. Frames have the
 * innermost first, and an index equal to their number stands for none.
 */
public final class Callers {

  /** The JDK's methods that call back once for each element. */
  private static final Pattern REPEATING =
      Pattern.compile(
          "java\\.util\\.stream\\..*|java\\..*\\.(forEach\\w*|removeIf|replaceAll)|java\\.util\\.\\w*TimSort\\..*");

  /** The names that Java and Kotlin give to the lambdas of a method. */
  private static final Pattern LAMBDA =
      Pattern.compile("\\.(?:lambda\\$([^.]+)\\$\\d+|([^.$]+)\\$lambda[$-][^.]*)$");

  private Callers() {}

  /** The application's first frame at or beyond this index that does more than pass a call on. */
  public static int from(List<CodeFrame> frames, int index) {
    return index + ApplicationCode.innermostIndex(frames.subList(index, frames.size()));
  }

  /** The frame of the innermost loop, stream or recursion at or beyond this index. */
  public static int loop(List<CodeFrame> frames, int index) {
    int inner = index;
    for (int at = from(frames, index); at < frames.size(); at = from(frames, at + 1)) {
      if (callsRepeatingMethod(frames, inner, at)) {
        // A lambda's line is where the repeated step is written. A method reference has none.
        return inner > index && isLambda(frames.get(inner - 1)) ? inner - 1 : at;
      }
      if (frames.get(at).shape() == LineShape.IN_LOOP || isRecursive(frames, at)) {
        return at;
      }
      inner = at + 1;
    }
    return frames.size();
  }

  /** The frame at this index, or the caller above it for as long as it only delegates. */
  public static int aboveDelegates(List<CodeFrame> frames, int index) {
    int at = index;
    while (at < frames.size()
        && frames.get(at).shape() == LineShape.DELEGATE
        && !isLambda(frames.get(at))
        && from(frames, at + 1) < frames.size()) {
      at = from(frames, at + 1);
    }
    return at;
  }

  /** The method of a frame or a location. For a lambda, that is the one that it is written in. */
  public static String methodOf(String location) {
    int bracket = location.indexOf('(');
    String method = bracket < 0 ? location : location.substring(0, bracket);
    return method.contains("lambda") ? LAMBDA.matcher(method).replaceFirst(".$1$2") : method;
  }

  /** The application's frames, from the innermost outwards. */
  public static List<String> callPath(List<CodeFrame> frames) {
    return frames.stream()
        .filter(CodeFrame::isApplication)
        .map(CodeFrame::location)
        .distinct()
        .toList();
  }

  private static boolean isLambda(CodeFrame frame) {
    return !methodOf(frame.method()).equals(frame.method());
  }

  private static boolean isRecursive(List<CodeFrame> frames, int index) {
    // An overload that calls its namesake is on the stack only once with that line.
    String location = frames.get(index).location();
    return frames.subList(index + 1, frames.size()).stream()
        .anyMatch(frame -> frame.location().equals(location));
  }

  /** Only the JDK's frames next to the caller count, since a library has loops of its own. */
  private static boolean callsRepeatingMethod(List<CodeFrame> frames, int innermost, int caller) {
    for (int i = caller - 1; i >= innermost && frames.get(i).isJdk(); i--) {
      if (REPEATING.matcher(frames.get(i).method()).matches()) {
        return true;
      }
    }
    return false;
  }
}
