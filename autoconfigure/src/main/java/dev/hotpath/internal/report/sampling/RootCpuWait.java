package dev.hotpath.internal.report.sampling;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Where one root's wait for a processor lies. The stored times of timed calls and of samples still
 * include it, and this says what remains of them.
 */
final class RootCpuWait {

  /** A thread mostly waits for something else in these, and for a processor only as it wakes. */
  private static final Set<Activity> BLOCKING = Set.of(Activity.SLEEP, Activity.NETWORK);

  private final Map<Activity, Double> remaining = new HashMap<>();
  private final double untimedGrossNs;
  private final double untimedWaitNs;
  private final double untimedRunNs;
  private final double ns;

  /** The figures may come from one call in several, so each is held to what it is a part of. */
  RootCpuWait(@Nullable Row route) {
    double waitNs = 0;
    double inTimedNs = 0;
    double restNs = route == null ? 0 : (double) route.get(Fields.TOTAL, 0L);
    for (Row part : route == null ? List.<Row>of() : Sections.ROUTES.timedActivities(route)) {
      Activity activity = new Activity(part.get(RoutesSection.ACTIVITY, ""));
      double partNs = (double) part.get(RoutesSection.NANOS, 0L);
      if (activity.equals(Activity.CPU_WAIT)) {
        waitNs += partNs;
      } else {
        double insideNs = (double) part.get(RoutesSection.CPU_WAIT, 0L);
        waitNs -= insideNs;
        restNs -= partNs;
        inTimedNs += Math.min(partNs, insideNs);
        remaining.put(activity, 1 - Math.min(partNs, insideNs) / Math.max(1, partNs));
      }
    }
    this.untimedGrossNs = Math.max(0, restNs);
    this.untimedWaitNs = Math.max(0, Math.min(untimedGrossNs, waitNs));
    this.untimedRunNs = route == null ? 0 : (double) route.get(RoutesSection.CPU_RUN, 0L);
    this.ns = inTimedNs + untimedWaitNs;
  }

  double ns() {
    return ns;
  }

  /** The share of a timed activity's stored time that is no wait for a processor. */
  double remainingOf(Activity timed) {
    return remaining.getOrDefault(timed, 1.0);
  }

  /**
   * Takes the wait out of the sampled paths. Those that run code give up as much as the thread's
   * ratio of waiting to running allows, so that a sleep keeps its length beside starved code.
   */
  List<CallPath> takeOutOf(List<CallPath> paths) {
    Predicate<CallPath> untimed = path -> !path.isTimed() && !path.isOnOtherThread();
    double sampledNs = paths.stream().filter(untimed).mapToDouble(CallPath::ns).sum();
    if (untimedWaitNs == 0 || sampledNs == 0) {
      return paths;
    }
    double running =
        paths.stream().filter(untimed).filter(RootCpuWait::runs).mapToDouble(CallPath::ns).sum()
            / sampledNs;
    double wait = untimedWaitNs / untimedGrossNs;
    double likely = running * untimedWaitNs / (untimedWaitNs + untimedRunNs);
    double ofRunning = Math.max(wait - (1 - running), Math.min(wait, likely));
    double runningLeft = running == 0 ? 0 : Math.max(0, 1 - ofRunning / running);
    double blockedLeft = running == 1 ? 0 : Math.max(0, 1 - (wait - ofRunning) / (1 - running));
    return paths.stream()
        .map(
            path -> {
              double left = runs(path) ? runningLeft : blockedLeft;
              return untimed.test(path) ? path.scaled(1, left, left) : path;
            })
        .toList();
  }

  static boolean runs(CallPath path) {
    Activity activity = path.activity();
    return !path.isTimed()
        && !BLOCKING.contains(activity)
        && !activity.isQueueing()
        && !activity.isServiceCall()
        && !activity.isDatabase();
  }
}
