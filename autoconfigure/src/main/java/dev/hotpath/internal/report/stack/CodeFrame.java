package dev.hotpath.internal.report.stack;

import org.jspecify.annotations.Nullable;

/**
 * One frame of a stack, with what it means. {@link ApplicationCode} makes these.
 *
 * @param location the frame as in a stack trace, such as {@code com.acme.Cart.total(Cart.java:41)}
 * @param method the part of that before the bracket
 * @param activity what time in this frame counts as, if the frame itself decides that
 * @param shape what its class file says of its line, if that is known and special
 */
public record CodeFrame(
    String location,
    String method,
    Role role,
    @Nullable Activity activity,
    @Nullable LineShape shape) {

  public CodeFrame(String location, String method, Role role, @Nullable Activity activity) {
    this(location, method, role, activity, null);
  }

  /** Stands for the middle of a stack that is too deep to keep. */
  public static final CodeFrame LEFT_OUT =
      new CodeFrame("<frames left out>", "<frames left out>", Role.LIBRARY, null);

  /** The part that a frame plays in its stack. */
  public enum Role {
    /** The application's own code. */
    APPLICATION,
    /** The JDK, whose time belongs to whatever calls it. Some of it means waiting or I/O. */
    JDK,
    /** The JDK's frames that take a thread off its processor. */
    PARKING,
    /** A library. Waits inside it count as waits. */
    LIBRARY,
    /** A library that keeps its activity while it waits, such as a database driver. */
    DRIVER,
    /** A library that surrounds other code, and so counts only where it is the innermost one. */
    WRAPPER,
    /** A wrapper of Hotpath's that times what it calls, however briefly that runs. */
    TIMED,
    /** Work of Hotpath's that is taken out of every call's duration. */
    OWN_WORK,
    /** Proxies, reflection and dispatching, which mean nothing to a reader. */
    PLUMBING,
    /** Plumbing that calls a handler, so the library that called it is not the one at work. */
    DISPATCHER,
    /** A dispatcher that an aspect or an interceptor calls in order to pass a call on. */
    PROCEED,
    /** A servlet filter chain. Everything outside it has only passed the request on. */
    FILTER_CHAIN
  }

  public CodeFrame with(@Nullable LineShape known) {
    return new CodeFrame(location, method, role, activity, known);
  }

  public boolean isApplication() {
    return role == Role.APPLICATION;
  }

  public boolean isJdk() {
    return role == Role.JDK || role == Role.PARKING;
  }

  public boolean isWrapper() {
    return role == Role.WRAPPER || role == Role.TIMED || role == Role.OWN_WORK;
  }

  public boolean isDispatcher() {
    return role == Role.DISPATCHER || role == Role.PROCEED;
  }

  /** Whether it only leads from one frame that means something to the next. */
  public boolean isPlumbing() {
    return role == Role.PLUMBING || role == Role.FILTER_CHAIN || isDispatcher();
  }

  public String className() {
    return method.substring(0, Math.max(0, method.lastIndexOf('.')));
  }

  public String packageName() {
    return className().substring(0, Math.max(0, className().lastIndexOf('.')));
  }

  public String methodName() {
    return method.substring(method.lastIndexOf('.') + 1);
  }

  /** Null if the class was compiled without line numbers, or the method is native. */
  public @Nullable Integer line() {
    int colon = location.lastIndexOf(':');
    String digits = colon < 0 ? "" : location.substring(colon + 1, location.length() - 1);
    return !digits.isEmpty() && digits.length() < 10 && digits.chars().allMatch(Character::isDigit)
        ? Integer.valueOf(digits)
        : null;
  }
}
