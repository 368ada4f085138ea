package dev.hotpath.internal.report.claim;

import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.stack.Activity;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Decides whether costs stand out, by their share of their roots' time and by how sure the samples
 * make that share.
 *
 * <p>Something is always the largest part of a root, even of one that does only what it must. So
 * work that may be needed must also dwarf the root's overhead: what the server and the framework
 * spend on each call, with none of the application's code on the stack.
 */
public final class Prominence {
  public static final int LEAST_SAMPLES = 20;
  public static final double LEAST_SHARE = 0.1;

  /** From this time in each call on, work stands out whatever the overhead is. */
  public static final long NOTICEABLE_NS = 20 * Evidence.MILLISECOND;

  /**
   * Another service, and the server itself, are what a root has to wait for however well it is
   * written. No share makes them stand out, unless they take this long in each call.
   */
  private static final long SLOW_OUTSIDE_NS = 50 * Evidence.MILLISECOND;

  private static final Set<Activity> SERVER =
      Set.of(
          Activity.FRAMEWORK, Activity.NETWORK, Activity.INSTRUMENTATION, Activity.CLASS_LOADING);

  private static final double LEAST_SHARE_IF_NEEDED = 0.15;
  private static final double LEAST_SHARE_IF_SPREAD = 0.4;
  private static final int TIMES_OVERHEAD = 4;
  private static final int STANDARD_ERRORS = 2;

  /** A job has next to no overhead, so its quick work must be this much of all the time instead. */
  private static final double LEAST_SHARE_OF_SPAN = 0.001;

  private final Map<RootProfile, Double> overheadNs = new HashMap<>();
  private final long spanNs;

  public Prominence(Map<RootProfile, List<Cost>> costs, long spanNs) {
    this.spanNs = spanNs;
    costs.forEach(
        (root, all) -> {
          List<Cost> work =
              all.stream().filter(cost -> cost.path().isTimed() || !cost.line().isEmpty()).toList();
          overheadNs.put(root, Math.max(0, root.totalNs() - Cost.ns(work)));
        });
  }

  /** For time that the root could do without, such as a sleep or a wait for a lock. */
  public boolean ofAvoidable(List<Cost> costs) {
    return anyRoot(costs, some -> leastShare(some) >= LEAST_SHARE);
  }

  /** For work that the root may well need. */
  public boolean ofNeeded(List<Cost> costs) {
    return anyRoot(
        costs, some -> leastShare(some) >= leastShareNeeded(some) && exceedsOverhead(some));
  }

  /** All of a view's or a converter's work has one name, and is spread over many methods. */
  private static double leastShareNeeded(List<Cost> costs) {
    List<Cost> unplaced =
        costs.stream().filter(cost -> cost.line().isEmpty() && !cost.path().isTimed()).toList();
    Set<String> innerCalls =
        unplaced.stream()
            .map(cost -> cost.path().summary().innerCall())
            .collect(Collectors.toSet());
    boolean wholeLibrary =
        Cost.ns(unplaced) > Cost.ns(costs) / 2
            && (innerCalls.size() > 1 || innerCalls.contains(""));
    return wholeLibrary ? LEAST_SHARE_IF_SPREAD : LEAST_SHARE_IF_NEEDED;
  }

  /** Nearly every root has a call with most of its time, so that is news only if it is slow. */
  public boolean ofSpreadWork(List<Cost> costs) {
    return anyRoot(
        costs,
        some ->
            leastShare(some) >= LEAST_SHARE_IF_SPREAD
                && Cost.ns(some)
                    >= NOTICEABLE_NS
                        * rootsOf(some).stream().mapToDouble(RootProfile::calls).sum());
  }

  /** Whether this much time in these roots is noticeable, or far more than their overhead. */
  public boolean exceedsOverhead(double ns, List<RootProfile> roots, double overhead) {
    double calls = roots.stream().mapToDouble(RootProfile::calls).sum();
    boolean requests = roots.stream().allMatch(root -> root.route() != null && isRequest(root));
    return ns >= NOTICEABLE_NS * calls
        || (ns >= TIMES_OVERHEAD * overhead && (requests || ns >= LEAST_SHARE_OF_SPAN * spanNs));
  }

  public double overheadNs(RootProfile root) {
    return overheadNs.getOrDefault(root, 0.0);
  }

  private boolean exceedsOverhead(List<Cost> costs) {
    List<RootProfile> roots = rootsOf(costs);
    double ns = Cost.ns(costs);
    Cost first = costs.get(0);
    if (isOutsideApplication(first)) {
      return ns >= SLOW_OUTSIDE_NS * roots.stream().mapToDouble(RootProfile::calls).sum();
    }
    // What has no line is overhead itself, so it is held against all the rest.
    boolean placed = first.path().isTimed() || !first.line().isEmpty();
    double overhead =
        placed
            ? roots.stream().mapToDouble(this::overheadNs).sum()
            : roots.stream().mapToDouble(RootProfile::totalNs).sum() - ns;
    return exceedsOverhead(ns, roots, overhead);
  }

  private static boolean isOutsideApplication(Cost cost) {
    Activity activity = cost.activity();
    return (cost.path().isTimed() && !activity.isDatabase())
        || activity.isServiceCall()
        || (cost.line().isEmpty() && SERVER.contains(activity));
  }

  /** The share of their roots' time that the costs have at least, with about 98% certainty. */
  private static double leastShare(List<Cost> costs) {
    double share =
        Math.min(
            1,
            Cost.ns(costs)
                / Math.max(1, rootsOf(costs).stream().mapToDouble(RootProfile::totalNs).sum()));
    if (costs.stream().allMatch(cost -> cost.path().isTimed())) {
      return share;
    }
    double effective = Cost.effectiveSamples(costs);
    return Cost.samples(costs) < LEAST_SAMPLES || effective < LEAST_SAMPLES / 2.0
        ? 0
        : share * (1 - STANDARD_ERRORS * Math.sqrt((1 - share) / effective));
  }

  /** Whether it holds in the roots together, or in one of them alone. */
  private static boolean anyRoot(List<Cost> costs, Predicate<List<Cost>> test) {
    return !costs.isEmpty()
        && (test.test(costs) || Cost.group(costs, Cost::root).stream().anyMatch(test));
  }

  private static List<RootProfile> rootsOf(List<Cost> costs) {
    return costs.stream().map(Cost::root).distinct().toList();
  }

  /** Jobs and listeners are named after their annotations, and runners are in angle brackets. */
  private static boolean isRequest(RootProfile root) {
    return !root.id().startsWith("@") && !root.id().startsWith("<");
  }
}
