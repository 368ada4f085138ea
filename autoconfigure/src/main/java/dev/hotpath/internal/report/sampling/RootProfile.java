package dev.hotpath.internal.report.sampling;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.NodeKind;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where the time of one root goes. Timed activities keep their exact time, and the samples taken
 * outside them share out the rest. An outermost measured call has a profile too, from samples
 * alone.
 */
public final class RootProfile {

  /** With fewer samples than this, the time that was not timed is unknown. */
  public static final int LEAST_SAMPLES = 5;

  /** A timed activity below this share of its root is no hotspot unless something places it. */
  private static final double LEAST_UNPLACED_SHARE = 0.05;

  private final String id;
  private final String name;
  private final @Nullable Row route;
  private final long calls;
  private final long totalNs;
  private final SlowTail tail;
  private final Sampled samples;

  /** The exact time of each timed activity. */
  private final Map<Activity, CallPath> timed = new LinkedHashMap<>();

  private final RootCpuWait cpuWait;
  private final RootPoolWait poolWait;

  /** What the stored times were multiplied by, to take out a wait that is only estimated. */
  private final double scale;

  private @Nullable List<CallPath> paths;

  /** The time of one activity, and the part of it that was timed rather than estimated. */
  public record ActivityTime(Activity activity, long ns, long timedNs) {}

  /**
   * What a snapshot has about a root beside its row.
   *
   * @param paths with the times that the samples themselves stand for
   * @param lackFrames whether some are from a release that kept no frames, and no counts of calls
   */
  record Sampled(List<CallPath> paths, boolean lackFrames, List<TimedShares.Callee> callees) {}

  RootProfile(
      String id, String name, @Nullable Row route, long calls, SlowTail tail, Sampled samples) {
    this.id = id;
    this.name = name;
    this.route = route;
    this.calls = calls;
    this.tail = tail;
    this.cpuWait = new RootCpuWait(route);
    this.poolWait = new RootPoolWait(route, samples.callees());
    this.scale = 1;
    this.samples =
        new Sampled(cpuWait.takeOutOf(samples.paths()), samples.lackFrames(), samples.callees());
    this.totalNs =
        route != null
            ? route.get(Fields.TOTAL, 0L)
            : Math.round(untimed().mapToDouble(CallPath::ns).sum());
    for (Row part : route == null ? List.<Row>of() : Sections.ROUTES.timedActivities(route)) {
      Activity activity = new Activity(part.get(RoutesSection.ACTIVITY, Activity.UNKNOWN.key()));
      double ns =
          activity.equals(Activity.CPU_WAIT)
              ? cpuWait.ns()
              : part.get(RoutesSection.NANOS, 0L) * remainingOf(activity);
      double slowNs = ns * tail.shareOf(part.get(SampleNodes.BY_DURATION));
      timed.put(activity, CallPath.unplaced(activity, "", 0, ns, slowNs));
    }
  }

  private RootProfile(RootProfile measured, double estimatedWaitNs) {
    CallPath wait = measured.timed.get(Activity.CPU_WAIT);
    double restNs = measured.totalNs - measured.cpuWait.ns();
    double slowWait =
        wait == null ? 0 : Math.min(1, wait.slowNs() / Math.max(1, measured.tail.nanos()));
    this.id = measured.id;
    this.name = measured.name;
    this.route = measured.route;
    this.calls = measured.calls;
    this.cpuWait = measured.cpuWait;
    this.poolWait = measured.poolWait;
    this.scale = Math.max(0, 1 - estimatedWaitNs / Math.max(1, restNs));
    this.totalNs = Math.round(restNs * scale);
    double otherWait =
        wait == null
            ? 0
            : (wait.ns() - wait.slowNs()) / Math.max(1, measured.totalNs - measured.tail.nanos());
    this.tail = measured.tail.scaled((1 - slowWait) * scale, Math.max(0, 1 - otherWait) * scale);
    this.samples = measured.samples;
    measured.timed.forEach((activity, whole) -> timed.put(activity, whole.scaled(1, scale, scale)));
    timed.remove(Activity.CPU_WAIT);
  }

  /** The root as it would have been with a processor whenever it needed one. */
  RootProfile withoutCpuWait(double estimatedWaitNs) {
    return cpuWait.ns() + estimatedWaitNs == 0 ? this : new RootProfile(this, estimatedWaitNs);
  }

  /** The share of the stored time of a timed activity's calls that this profile counts for it. */
  double remainingOf(Activity activity) {
    return cpuWait.remainingOf(activity) * scale;
  }

  /** The same for its calls to one row, whose wait for an HTTP client's pool does not count. */
  double remainingOf(Activity activity, String callee) {
    return remainingOf(activity)
        * (activity.equals(Activity.HTTP) ? 1 - poolWait.shareOf(callee) : 1);
  }

  /**
   * The time of {@code http-pool-wait}, by the id of the call that it was in, which may be empty.
   */
  public Map<String, Double> poolWaitByCallee() {
    Map<String, Double> waits = new LinkedHashMap<>();
    CallPath http = timed.get(Activity.HTTP);
    if (http != null && poolWait.share() > 0) {
      for (CallPath path : divide(http)) {
        waits.merge(path.target(), path.ns() * poolWait.shareOf(path.target()), Double::sum);
      }
    }
    waits.values().removeIf(ns -> ns < 1);
    return waits;
  }

  boolean waitedForHttpPool() {
    return poolWait.share() > 0;
  }

  /** The profiles of a snapshot's roots, by id. They are worked out once for each report. */
  public static Map<String, RootProfile> allOf(Presentation presentation) {
    return RootProfiles.of(presentation).byId();
  }

  public String id() {
    return id;
  }

  public String name() {
    return name;
  }

  /** Its stored row in {@code routes}, or null for a measured call. */
  public @Nullable Row route() {
    return route;
  }

  public long calls() {
    return calls;
  }

  public long totalNs() {
    return totalNs;
  }

  public SlowTail tail() {
    return tail;
  }

  public long samples() {
    return own().mapToLong(CallPath::samples).sum();
  }

  /** The samples of the time that was not timed. */
  public long untimedSamples() {
    return untimed().mapToLong(CallPath::samples).sum();
  }

  /** Whether a watched executor's thread was seen to work for it. */
  public boolean hasWorkOnOtherThreads() {
    return samples.paths().stream().anyMatch(CallPath::isOnOtherThread);
  }

  public double untimedNs() {
    return Math.max(0, totalNs - timedNs(CallPath::ns));
  }

  /** The exact time of a timed activity. */
  public long timedNs(Activity activity) {
    return Math.round(
        timedActivities()
            .filter(part -> part.activity().equals(activity))
            .mapToDouble(CallPath::ns)
            .sum());
  }

  /** The largest first. They add up to the total. */
  public List<ActivityTime> activities() {
    return activities(totalNs, CallPath::ns, factor());
  }

  /** The same for the calls above the p95. */
  public List<ActivityTime> slowActivities() {
    return activities(tail.nanos(), CallPath::slowNs, slowFactor());
  }

  /**
   * The paths with their shares of the root's time. They do not overlap, and add up to no more than
   * the total.
   */
  public List<CallPath> paths() {
    List<CallPath> known = paths == null ? shareOut() : paths;
    paths = known;
    return known;
  }

  /** The paths that have no share: those of other threads, and those too few to go by. */
  List<CallPath> unscaledPaths() {
    boolean tooFew = factor() == 0;
    return samples.paths().stream()
        .filter(path -> path.isOnOtherThread() || (tooFew && !path.isTimed()))
        .toList();
  }

  public List<Hotspot> hotspots() {
    List<CallPath> placed =
        paths().stream()
            .filter(path -> !path.activity().equals(Activity.UNKNOWN))
            .filter(
                path ->
                    path.samples() > 0
                        || !path.target().isEmpty()
                        || path.ns() >= LEAST_UNPLACED_SHARE * totalNs)
            .toList();
    return HotspotGroups.of(placed, samples.lackFrames());
  }

  private List<CallPath> shareOut() {
    List<CallPath> shares = new ArrayList<>();
    double factor = factor();
    // The few samples of slow calls are never scaled up further than all of them are.
    double slowFactor = Math.min(factor, slowFactor());
    if (factor > 0) {
      untimed().forEach(path -> shares.add(path.scaled(1, factor, slowFactor)));
    }
    timed
        .values()
        .forEach(whole -> divide(whole).stream().flatMap(poolWait::split).forEach(shares::add));
    return shares;
  }

  private List<CallPath> divide(CallPath whole) {
    List<TimedShares.Callee> callees =
        samples.lackFrames()
            ? List.of()
            : samples.callees().stream()
                .map(callee -> callee.scaled(remainingOf(callee.activity())))
                .toList();
    List<CallPath> sampled =
        own().filter(path -> path.isTimed() && path.activity().equals(whole.activity())).toList();
    return TimedShares.divide(whole, sampled, callees);
  }

  private Stream<CallPath> timedActivities() {
    return timed.values().stream().flatMap(poolWait::split);
  }

  private List<ActivityTime> activities(
      long wholeNs, ToDoubleFunction<CallPath> time, double factor) {
    Map<Activity, double[]> times = new LinkedHashMap<>();
    double limit = Math.min(1, wholeNs / Math.max(1, timedNs(time)));
    for (CallPath whole : timedActivities().toList()) {
      double ns = time.applyAsDouble(whole) * limit;
      times.put(whole.activity(), new double[] {ns, ns});
    }
    untimed()
        .forEach(
            path ->
                times.computeIfAbsent(path.activity(), activity -> new double[2])[0] +=
                    time.applyAsDouble(path) * factor);
    times.remove(Activity.UNKNOWN);

    List<ActivityTime> activities = new ArrayList<>();
    long left = wholeNs;
    for (Map.Entry<Activity, double[]> entry : times.entrySet()) {
      long ns = Math.min(left, (long) Math.ceil(entry.getValue()[0]));
      left -= ns;
      if (ns > 0) {
        long exact = Math.min(ns, (long) Math.ceil(entry.getValue()[1]));
        activities.add(new ActivityTime(entry.getKey(), ns, exact));
      }
    }
    if (left > 0) {
      activities.add(new ActivityTime(Activity.UNKNOWN, left, 0));
    }
    activities.sort(Comparator.comparingLong(ActivityTime::ns).reversed());
    return activities;
  }

  private double factor() {
    return factor(totalNs, CallPath::ns, CallPath::samples);
  }

  private double slowFactor() {
    return factor(tail.nanos(), CallPath::slowNs, CallPath::slowSamples);
  }

  /**
   * What to multiply the samples' time by. A root that is always on its thread has all its untimed
   * time in its samples. For any other root, the samples may only be scaled down.
   */
  private double factor(
      long wholeNs, ToDoubleFunction<CallPath> time, ToDoubleFunction<CallPath> count) {
    double ns = untimed().mapToDouble(time).sum();
    if (ns == 0 || untimed().mapToDouble(count).sum() < LEAST_SAMPLES) {
      return 0;
    }
    double factor = Math.max(0, wholeNs - timedNs(time)) / ns;
    boolean async = own().anyMatch(path -> path.kinds().contains(NodeKind.ASYNC));
    return async ? Math.min(1, factor) : factor;
  }

  private double timedNs(ToDoubleFunction<CallPath> time) {
    return timed.values().stream().mapToDouble(time).sum();
  }

  private Stream<CallPath> own() {
    return samples.paths().stream().filter(path -> !path.isOnOtherThread());
  }

  private Stream<CallPath> untimed() {
    return own().filter(path -> !path.isTimed());
  }
}
