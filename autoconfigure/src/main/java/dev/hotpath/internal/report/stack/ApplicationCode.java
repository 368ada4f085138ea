package dev.hotpath.internal.report.stack;

import dev.hotpath.internal.report.stack.CodeFrame.Role;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The one rule for what the application's code is, and which of its lines a stack belongs to.
 *
 * @param packages the application's own; without any, all code of no known library counts
 */
public record ApplicationCode(List<String> packages) {
  public static final ApplicationCode UNKNOWN = new ApplicationCode(List.of());

  /** As the second part of a package, these are shared by organisations that are unrelated. */
  private static final Set<String> SHARED_DOMAINS =
      Set.of("github", "gitlab", "bitbucket", "sf", "ac", "co", "com", "edu", "gov", "net", "org");

  public ApplicationCode {
    packages = packages.stream().distinct().sorted().toList();
  }

  /**
   * The package that holds an organisation's code, such as {@code com.acme} for {@code
   * com.acme.shop.web}, so that its other modules count too.
   */
  public static String organisationOf(String packageName) {
    String[] parts = packageName.split("\\.", -1);
    int length = parts.length > 2 && SHARED_DOMAINS.contains(parts[1]) ? 3 : 2;
    if (isLibrary(firstOf(parts, length))) {
      length++;
    }
    return firstOf(parts, length);
  }

  /** Whether the package is, or lies in, that of a library that Hotpath knows. */
  public static boolean isLibrary(String packageName) {
    return FrameRules.find(packageName + ".") != null;
  }

  public static boolean isOfUnknownLibrary(CodeFrame frame) {
    return frame.role() == Role.LIBRARY && FrameRules.find(frame.method()) == null;
  }

  /** Reads a frame that is written as in a stack trace. */
  public CodeFrame frameOf(String location) {
    int bracket = location.indexOf('(');
    String method = bracket < 0 ? location : location.substring(0, bracket);
    int dot = Math.max(0, method.lastIndexOf('.'));
    String className = method.substring(0, dot);
    if (method.endsWith("oFilter")
        && (className.contains("FilterChain") || className.contains("$Chain"))) {
      return new CodeFrame(location, method, Role.FILTER_CHAIN, null);
    }
    if (isGenerated(className)) {
      return new CodeFrame(location, method, Role.PLUMBING, null);
    }
    if (method.endsWith(".<clinit>")) {
      return new CodeFrame(location, method, Role.JDK, Activity.CLASS_LOADING);
    }
    FrameRules.Rule rule = FrameRules.find(method);
    if (owns(method, rule)) {
      return new CodeFrame(location, method, Role.APPLICATION, null);
    }
    return rule == null
        ? new CodeFrame(location, method, Role.LIBRARY, null)
        : new CodeFrame(location, method, rule.role(), rule.activity());
  }

  /**
   * The index of the application's innermost frame that does more than pass a call on, as a filter,
   * an aspect or an interceptor does. It is the list's size if there is none.
   *
   * @param frames the innermost first
   */
  public static int innermostIndex(List<CodeFrame> frames) {
    boolean passingOn = false;
    boolean reachesCode = false;
    for (int i = 0; i < frames.size() && frames.get(i).role() != Role.FILTER_CHAIN; i++) {
      CodeFrame frame = frames.get(i);
      if (!frame.isApplication()) {
        // A proxy of the application's own passes a call on by reflection.
        passingOn =
            frame.role() == Role.PROCEED
                || (reachesCode && frame.method().equals("java.lang.reflect.Method.invoke"));
        reachesCode |= !frame.isJdk() && !frame.isPlumbing();
      } else if (!passingOn) {
        return i;
      }
    }
    return frames.size();
  }

  /**
   * The application's line that a stack belongs to, or null if it has none.
   *
   * @param frames the innermost first
   */
  public static @Nullable String lineOf(List<CodeFrame> frames) {
    int index = innermostIndex(frames);
    if (index == frames.size()) {
      return null;
    }
    // Kotlin gives an inlined lambda's class the lines of the library function that it came from.
    String caller =
        isInlined(frames.get(index).method())
            ? lineOf(frames.subList(index + 1, frames.size()))
            : null;
    return caller != null ? caller : frames.get(index).location();
  }

  /** The longer prefix wins, so that a library within the organisation's package stays one. */
  private boolean owns(String method, FrameRules.@Nullable Rule rule) {
    if (method.startsWith("dev.hotpath.internal.")) {
      return false;
    }
    for (String name : packages) {
      if (method.startsWith(name)
          && method.startsWith(".", name.length())
          && (rule == null || rule.prefix().length() <= name.length() + 1)) {
        return true;
      }
    }
    return packages.isEmpty() && rule == null && !method.startsWith("<");
  }

  private static boolean isGenerated(String className) {
    return (className.contains("$$") && !isInlined(className) && !className.contains("$$anon"))
        || className.contains(".$Proxy")
        || className.contains("$HibernateProxy");
  }

  private static boolean isInlined(String name) {
    return name.contains("$$inlined$");
  }

  private static String firstOf(String[] parts, int length) {
    return String.join(".", Arrays.asList(parts).subList(0, Math.min(length, parts.length)));
  }
}
