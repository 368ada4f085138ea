package dev.hotpath.internal.report.sampling;

import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.StackSummary;

/**
 * A part of a root's time that has one cause. A name that is not known is empty.
 *
 * @param under the library call that {@code call} was reached through, if that is another
 * @param target the row of the outgoing call, if the time was timed
 */
public record Hotspot(
    Activity activity,
    boolean timed,
    String location,
    String call,
    String under,
    String target,
    Time time) {

  /** Whether samples can place it only in a method, and not on an exact line. */
  public boolean isByMethod() {
    return activity.equals(Activity.APPLICATION)
        || (activity.equals(Activity.LOCK_WAIT) && call.isEmpty());
  }

  static Hotspot of(CallPath path) {
    StackSummary summary = path.summary();
    boolean inner = !summary.innerCall().isEmpty();
    return new Hotspot(
        summary.activity(),
        path.isTimed(),
        summary.location(),
        inner ? summary.innerCall() : summary.call(),
        inner ? summary.call() : "",
        path.target(),
        Time.of(path));
  }

  /** For people, such as {@code Thread.sleep at Cart.total(Cart.java:41)}. */
  public String name() {
    String what = target.isEmpty() ? withoutPackage(call) : target;
    String where = withoutPackage(location);
    if (!where.isEmpty()) {
      return what.isEmpty() ? where : what + " at " + where;
    }
    if (what.isEmpty()) {
      return activity.key();
    }
    return under.isEmpty() ? what : what + " under " + withoutPackage(under);
  }

  /** A name with its activity, unless that is all that the name says. */
  public static String withActivity(String name, String activity) {
    return name.equals(activity) ? name : name + " (" + activity + ")";
  }

  /** Takes the package off a method's name or a location. */
  public static String withoutPackage(String name) {
    int open = name.indexOf('(');
    int method = name.lastIndexOf('.', open < 0 ? name.length() : open);
    return name.substring(name.lastIndexOf('.', method - 1) + 1);
  }

  /**
   * An estimate of time, with the samples that it rests on.
   *
   * @param calls about how many timed calls that is, or 0 if it is not known
   * @param steadyNs the part outside the calls that were warming up
   * @param slowNs the part of that which lies in calls above the root's p95
   */
  public record Time(
      long samples,
      double calls,
      double ns,
      long steadySamples,
      double steadyNs,
      double slowSamples,
      double slowNs) {
    public static final Time NONE = new Time(0, 0, 0, 0, 0, 0, 0);

    static Time of(CallPath path) {
      return path.isWarmUp()
          ? new Time(path.samples(), path.calls(), path.ns(), 0, 0, 0, 0)
          : new Time(
              path.samples(),
              path.calls(),
              path.ns(),
              path.samples(),
              path.ns(),
              path.slowSamples(),
              path.slowNs());
    }

    public Time plus(Time other) {
      return new Time(
          samples + other.samples,
          calls + other.calls,
          ns + other.ns,
          steadySamples + other.steadySamples,
          steadyNs + other.steadyNs,
          slowSamples + other.slowSamples,
          slowNs + other.slowNs);
    }
  }
}
