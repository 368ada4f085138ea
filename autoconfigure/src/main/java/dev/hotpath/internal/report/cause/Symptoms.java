package dev.hotpath.internal.report.cause;

import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.CodeFrame;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Recognises a {@link Symptom} by the shape of a stack. It goes by the JDK's frames and by the
 * verbs that all libraries use, so it needs to know no library.
 */
final class Symptoms {
  private static final Set<String> SKIPS = Set.of("skip", "skipFully", "skipNBytes", "skipBytes");

  private static final Pattern LIST_SEARCH =
      Pattern.compile(
          "java\\.util\\.(?:[\\w.$]*List\\w*|Vector|AbstractCollection|ArrayDeque)"
              + "\\.(?:contains|containsAll|indexOf|lastIndexOf|removeAll|retainAll)");

  private static final Pattern STREAM_SEARCH =
      Pattern.compile(
          "java\\.util\\.stream\\.\\w+\\.(?:findFirst|findAny|anyMatch|noneMatch|allMatch)");

  private static final Pattern LOOKUP =
      Pattern.compile(
          "java\\.lang\\.Class(?:Loader)?\\.getResource\\w*|java\\.(?:io\\.File|nio\\.file\\.Files)\\.exists");

  private static final Pattern FACTORY =
      Pattern.compile(
          "<init>|compile|(?:new|get)Instance|(?:of|for)Pattern|(?:build|new)\\w*Factory");

  /** Making these is copying data, which cannot be done once and for all. */
  private static final Pattern DATA =
      Pattern.compile(
          "java\\.(?:lang|math)\\..*|java\\.util\\.[\\w.$]*(?:List|Map|Set|Queue|Deque|Spliterator\\w*|Itr)\\..*|java\\.util\\.stream\\..*");

  /**
   * @param anchor the index of the frame that shows it
   */
  record Seen(Symptom symptom, int anchor) {}

  private Symptoms() {}

  /** What the frames show, which have the innermost first. The outermost sign counts. */
  static @Nullable Seen in(List<CodeFrame> frames, Activity activity) {
    for (int i = frames.size() - 1; i >= 0; i--) {
      Symptom symptom = frames.get(i).isApplication() ? null : repetitionAt(frames, i, activity);
      if (symptom != null) {
        return new Seen(symptom, i);
      }
    }
    int own = Callers.from(frames, 0);
    for (int i = own - 1; i >= 0; i--) {
      CodeFrame frame = frames.get(i);
      if (Activity.CLASS_LOADING.equals(frame.activity()) || isLookup(frame)) {
        return new Seen(Symptom.LOOKUP, i);
      }
      if (frame.method().equals("java.lang.Throwable.<init>")
          || frame.method().equals("java.lang.Throwable.fillInStackTrace")) {
        return new Seen(Symptom.EXCEPTION, i);
      }
    }
    // A library builds objects for all its work, so only what the application asks for counts.
    for (int i = own - 1; i >= 0 && (i == own - 1 || frames.get(i + 1).isJdk()); i--) {
      if (isConstruction(frames.get(i)) && !activity.equals(Activity.NETWORK)) {
        return new Seen(Symptom.CONSTRUCTION, i);
      }
    }
    return null;
  }

  static boolean isLookup(CodeFrame frame) {
    return frame.isJdk() && LOOKUP.matcher(frame.method()).matches();
  }

  private static boolean isConstruction(CodeFrame frame) {
    return FACTORY.matcher(frame.methodName()).matches() && !DATA.matcher(frame.method()).matches();
  }

  private static @Nullable Symptom repetitionAt(List<CodeFrame> frames, int at, Activity activity) {
    CodeFrame frame = frames.get(at);
    List<CodeFrame> inner = frames.subList(0, at);
    if (frame.method().contains(".skip") && SKIPS.contains(frame.methodName())) {
      boolean reads = inner.stream().anyMatch(callee -> callee.methodName().startsWith("read"));
      return reads ? Symptom.READING_TO_SKIP : null;
    }
    if (!frame.method().startsWith("java.util.") || !isCalledByApplication(frames, at)) {
      return null;
    }
    if (frame.method().endsWith("TimSort.sort")) {
      return inner.stream().allMatch(Symptoms::onlyCompares) ? null : Symptom.SORT_KEY;
    }
    boolean searches =
        LIST_SEARCH.matcher(frame.method()).matches()
            || (STREAM_SEARCH.matcher(frame.method()).matches()
                && Callers.loop(frames, at) < frames.size());
    return searches && activity.equals(Activity.APPLICATION) ? Symptom.LIST_SEARCH : null;
  }

  private static boolean isCalledByApplication(List<CodeFrame> frames, int index) {
    int caller = index + 1;
    while (caller < frames.size() && frames.get(caller).isJdk()) {
      caller++;
    }
    return caller < frames.size() && frames.get(caller).isApplication();
  }

  private static boolean onlyCompares(CodeFrame frame) {
    return frame.isJdk()
        ? frame.method().contains("TimSort.")
            || frame.method().contains("ompar")
            || frame.method().contains("arraycopy")
        : frame.methodName().startsWith("compare") || frame.methodName().startsWith("lambda$");
  }
}
