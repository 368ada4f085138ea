package dev.hotpath.internal.report.stack;

import dev.hotpath.internal.report.stack.CodeFrame.Role;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Works out what a stack says. Every list of frames here has the innermost first. */
public final class StackClassifier {

  /** These names say nothing about what a library does, so they never name a hotspot. */
  private static final Pattern MEANINGLESS =
      Pattern.compile("lambda\\$.*|access\\$.*|(do)?[iI]nvoke.*|intercept|run|call|apply|accept");

  /** The methods by which a client's library talks to its server. */
  private static final Pattern COMMUNICATING =
      Pattern.compile(
          "(?i)(do|basic)?(execute|send|dispatch|publish|poll|connect|read|write|flush|getResponse"
              + "|getInputStream|invoke).*");

  private StackClassifier() {}

  /**
   * Gives the activity, the line and the library call of a whole stack.
   *
   * @param blocked whether the thread was waiting for a monitor
   * @param often the library methods that are worth naming wherever they are in a stack
   */
  public static StackSummary classify(
      List<CodeFrame> stack, boolean blocked, Predicate<CodeFrame> often) {
    List<CodeFrame> frames = before(stack, frame -> frame.role() == Role.FILTER_CHAIN);
    String location = Objects.requireNonNullElse(ApplicationCode.lineOf(frames), "");
    List<CodeFrame> called = frames.subList(0, ApplicationCode.innermostIndex(frames));
    if (frames.stream().anyMatch(StackClassifier::loadsClass)) {
      return loadingClass(frames);
    }
    // The frames beyond one that passes the call on are not the ones at work.
    List<CodeFrame> working = before(called, CodeFrame::isDispatcher);
    List<CodeFrame> inLibrary = before(working, StackClassifier::hasOwnActivity);
    CodeFrame library = inLibrary.size() < working.size() ? working.get(inLibrary.size()) : null;
    Activity activity = activityOf(called, library, blocked, !location.isEmpty());
    boolean byLibrary = library != null && activity.equals(library.activity());

    String call;
    if (!location.isEmpty()) {
      call = outermost(called, frame -> true);
    } else if (byLibrary) {
      call = outermost(working, frame -> activity.equals(frame.activity()) && !frame.isJdk());
    } else if (activity.equals(Activity.FRAMEWORK)) {
      call = outermost(working, frame -> !frame.isJdk());
    } else {
      int caller = before(called, frame -> !frame.isJdk() && !frame.isPlumbing()).size();
      call = caller == called.size() ? "" : called.get(caller).method();
    }
    String inner = outermost(called, often);
    if (inner.isEmpty() && library != null && byLibrary && library.role() == Role.LIBRARY) {
      inner = outermost(inLibrary, frame -> !frame.isJdk());
    }
    return new StackSummary(activity, location, call, inner.equals(call) ? "" : inner);
  }

  /** The same for a stack whose inner frames are lost, so that only a library can say what ran. */
  public static StackSummary classifyCallers(List<CodeFrame> stack) {
    StackSummary summary = classify(stack, false, frame -> false);
    Activity activity = summary.activity();
    boolean known =
        stack.stream().anyMatch(frame -> activity.equals(frame.activity()) && !frame.isWrapper());
    return known ? summary : new StackSummary(Activity.UNKNOWN, summary.location(), "", "");
  }

  /** Leaves out plumbing, wrappers that only call on, and direct recursion. */
  public static List<CodeFrame> shownFrames(List<CodeFrame> frames) {
    int innermostCode = before(frames, frame -> !frame.isJdk() && !frame.isWrapper()).size();
    List<CodeFrame> shown = new ArrayList<>();
    for (int i = 0; i < frames.size(); i++) {
      CodeFrame frame = frames.get(i);
      boolean repeats =
          !shown.isEmpty() && shown.get(shown.size() - 1).method().equals(frame.method());
      if (!frame.isPlumbing() && !repeats && (!frame.isWrapper() || i < innermostCode)) {
        shown.add(frame);
      }
    }
    return shown;
  }

  /**
   * Whatever a class's loading runs, its static initialiser too, belongs to the line that asked.
   */
  private static StackSummary loadingClass(List<CodeFrame> frames) {
    int outermost = frames.size() - 1;
    while (!loadsClass(frames.get(outermost))) {
      outermost--;
    }
    List<CodeFrame> callers = frames.subList(outermost, frames.size());
    return new StackSummary(
        Activity.CLASS_LOADING,
        Objects.requireNonNullElse(ApplicationCode.lineOf(callers), ""),
        outermost(callers.subList(0, ApplicationCode.innermostIndex(callers)), frame -> true),
        "");
  }

  private static Activity activityOf(
      List<CodeFrame> called, @Nullable CodeFrame library, boolean blocked, boolean located) {
    List<CodeFrame> jdk = before(called, frame -> !frame.isJdk() && !isJdkPlumbing(frame));
    Activity wait = waitOf(jdk, blocked);
    Activity own = library == null ? null : library.activity();
    if (library != null && own != null && library.role() == Role.DRIVER) {
      // A client's library also has utilities, such as a parser of URLs, that talk to nobody.
      boolean local = own.isServiceCall() && wait == null && !communicates(called, own);
      return local ? Activity.FRAMEWORK : own;
    }
    // Reading templates or schemas is part of what such a library does.
    if (wait != null && !(wait.equals(Activity.FILE) && own != null)) {
      return wait;
    }
    if (jdk.size() == called.size()) {
      return located ? Activity.APPLICATION : Activity.FRAMEWORK;
    }
    if (called.get(jdk.size()).isWrapper()) {
      return Activity.INSTRUMENTATION;
    }
    return own == null ? Activity.FRAMEWORK : own;
  }

  private static boolean communicates(List<CodeFrame> called, Activity service) {
    return called.stream()
        .filter(frame -> service.equals(frame.activity()))
        .anyMatch(frame -> COMMUNICATING.matcher(frame.methodName()).matches());
  }

  /** The outermost of the JDK's frames says why it waits, as when a socket parks its thread. */
  private static @Nullable Activity waitOf(List<CodeFrame> jdk, boolean blocked) {
    boolean parked = jdk.stream().anyMatch(frame -> frame.role() == Role.PARKING);
    if (blocked && !parked) {
      return Activity.LOCK_WAIT;
    }
    for (int i = jdk.size() - 1; i >= 0; i--) {
      Activity activity = jdk.get(i).activity();
      if (activity != null && (parked || !activity.isWaitForThread())) {
        return activity;
      }
    }
    return null;
  }

  private static boolean loadsClass(CodeFrame frame) {
    return Activity.CLASS_LOADING.equals(frame.activity());
  }

  private static boolean hasOwnActivity(CodeFrame frame) {
    return frame.activity() != null
        && (frame.role() == Role.LIBRARY || frame.role() == Role.DRIVER);
  }

  /** A lambda's generated class has its creator's name, but is the JDK's work. */
  private static boolean isJdkPlumbing(CodeFrame frame) {
    String name = frame.method();
    return frame.role() == Role.PLUMBING
        && (name.startsWith("java.") || name.startsWith("jdk.") || name.contains("$$Lambda"));
  }

  /** The frames inside the innermost one that matches, or all if none does. */
  private static List<CodeFrame> before(List<CodeFrame> frames, Predicate<CodeFrame> end) {
    int index = 0;
    while (index < frames.size() && !end.test(frames.get(index))) {
      index++;
    }
    return frames.subList(0, index);
  }

  private static String outermost(List<CodeFrame> frames, Predicate<CodeFrame> wanted) {
    for (int i = frames.size() - 1; i >= 0; i--) {
      CodeFrame frame = frames.get(i);
      if (wanted.test(frame) && namesLibraryWork(frame)) {
        return frame.method();
      }
    }
    return "";
  }

  private static boolean namesLibraryWork(CodeFrame frame) {
    return (frame.isJdk() || frame.role() == Role.LIBRARY || frame.role() == Role.DRIVER)
        && !frame.method().startsWith("<")
        && !MEANINGLESS.matcher(frame.methodName()).matches();
  }
}
