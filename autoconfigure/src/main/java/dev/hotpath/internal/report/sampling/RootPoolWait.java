package dev.hotpath.internal.report.sampling;

import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.StackSummary;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The part of one root's HTTP calls that was a wait for a client's pool. The root's own row says
 * how long that was, and the rows of the calls say which of them it was in.
 */
final class RootPoolWait {

  private final double share;
  private final Map<String, Double> shareByCallee = new HashMap<>();

  RootPoolWait(@Nullable Row route, List<TimedShares.Callee> callees) {
    long waitNs = route == null ? 0 : route.get(OutgoingSection.POOL_WAIT, 0L);
    if (route == null || waitNs == 0) {
      this.share = 0;
      return;
    }
    double httpNs =
        Sections.ROUTES.timedActivities(route).stream()
            .filter(part -> Activity.HTTP.key().equals(part.get(RoutesSection.ACTIVITY)))
            .mapToDouble(part -> (double) part.get(RoutesSection.NANOS, 0L))
            .sum();
    // A poll gives a call a whole interval or nothing, so only the sum can be held to the calls.
    this.share = Math.min(1, waitNs / Math.max(1, httpNs));
    List<TimedShares.Callee> http =
        callees.stream().filter(callee -> callee.activity().equals(Activity.HTTP)).toList();
    double allNs = http.stream().mapToDouble(TimedShares.Callee::ns).sum();
    double expectedNs = http.stream().mapToDouble(call -> call.ns() * call.poolShare()).sum();
    if (expectedNs > 0) {
      for (TimedShares.Callee callee : http) {
        shareByCallee.put(
            callee.id(), Math.min(1, callee.poolShare() * share * allNs / expectedNs));
      }
    }
  }

  /** The wait as a share of the activity {@code http}, as that was stored. */
  double share() {
    return share;
  }

  /** The same for the root's calls to one row of {@code http}. */
  double shareOf(String callee) {
    return shareByCallee.getOrDefault(callee, share);
  }

  /** Gives the wait in an HTTP call a path of its own, which is no call to that row. */
  Stream<CallPath> split(CallPath path) {
    double part =
        path.isTimed() && path.activity().equals(Activity.HTTP) ? shareOf(path.target()) : 0;
    if (part == 0) {
      return Stream.of(path);
    }
    StackSummary call = path.summary();
    CallPath wait =
        new CallPath(
            path.frames(),
            new StackSummary(
                Activity.HTTP_POOL_WAIT, call.location(), call.call(), call.innerCall()),
            path.kinds(),
            "",
            0,
            0,
            0,
            path.ns() * part,
            path.slowNs() * part);
    return Stream.of(path.scaled(1, 1 - part, 1 - part), wait);
  }
}
