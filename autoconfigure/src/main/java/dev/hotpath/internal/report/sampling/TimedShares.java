package dev.hotpath.internal.report.sampling;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/**
 * Divides the exact time of a timed activity among its paths. Where the rows of the calls also give
 * each one's exact time and count, the samples divide only those.
 */
final class TimedShares {

  /** Calls that overlap, or that nobody waited for, make the rows' sum differ by more than this. */
  private static final double TOLERANCE = 0.1;

  /**
   * The calls that one root made to one row.
   *
   * @param poolShare the wait for an HTTP client's pool, as a share of all calls to that row
   */
  record Callee(Activity activity, String id, long calls, long ns, double poolShare) {

    Callee scaled(double factor) {
      return new Callee(activity, id, calls, Math.round(ns * factor), poolShare);
    }
  }

  private TimedShares() {}

  /** What each root called, by the root's id, as far as the snapshot has those sections. */
  static Map<String, List<Callee>> calleesOf(Snapshot snapshot) {
    Map<String, List<Callee>> byRoot = new HashMap<>();
    for (OutgoingSection section : List.of(Sections.SQL, Sections.HTTP, Sections.OUTGOING)) {
      for (Row row : snapshot.rows(section)) {
        for (Row link : row.get(Fields.CALLERS, List.of())) {
          if (Sections.ROUTES.name().equals(link.get(Fields.SECTION))) {
            byRoot
                .computeIfAbsent(link.require(Fields.ID), root -> new ArrayList<>())
                .add(
                    new Callee(
                        section.activityOf(row),
                        row.require(Fields.ID),
                        link.get(Fields.CALLS, 0L),
                        link.get(Fields.TOTAL, 0L),
                        (double) row.get(OutgoingSection.POOL_WAIT, 0L)
                            / Math.max(1, row.get(Fields.TOTAL, 0L))));
          }
        }
      }
    }
    return byRoot;
  }

  /**
   * Returns paths that add up to the whole.
   *
   * @param whole the activity's exact time
   * @param sampled the paths of that activity
   */
  static List<CallPath> divide(CallPath whole, List<CallPath> sampled, List<Callee> allCallees) {
    List<Callee> callees =
        allCallees.stream().filter(callee -> callee.activity().equals(whole.activity())).toList();
    double calleesNs = callees.stream().mapToDouble(Callee::ns).sum();
    boolean exact = Math.abs(calleesNs - whole.ns()) <= TOLERANCE * whole.ns();
    List<CallPath> paths = exact ? byCallee(whole, sampled, callees) : sampled;
    double ns = sum(paths, CallPath::ns);
    if (ns == 0) {
      return List.of(whole);
    }
    double slowNs = sum(paths, CallPath::slowNs);
    double slowFactor = slowNs == 0 ? 0 : whole.slowNs() / slowNs;
    return paths.stream().map(path -> path.scaled(1, whole.ns() / ns, slowFactor)).toList();
  }

  private static List<CallPath> byCallee(
      CallPath whole, List<CallPath> sampled, List<Callee> callees) {
    Map<String, List<CallPath>> byTarget =
        sampled.stream().collect(Collectors.groupingBy(CallPath::target));
    List<CallPath> paths = new ArrayList<>();
    for (Callee callee : callees) {
      List<CallPath> own = byTarget.getOrDefault(callee.id(), List.of());
      double ns = sum(own, CallPath::ns);
      if (ns == 0) {
        double slowNs = callee.ns() * whole.slowNs() / Math.max(1, whole.ns());
        paths.add(
            CallPath.unplaced(
                callee.activity(),
                callee.id(),
                (double) callee.calls(),
                (double) callee.ns(),
                slowNs));
      } else {
        double callsFactor = callee.calls() / Math.max(1, sum(own, CallPath::calls));
        own.forEach(
            path -> paths.add(path.scaled(callsFactor, callee.ns() / ns, callee.ns() / ns)));
      }
    }
    return paths;
  }

  private static double sum(List<CallPath> paths, ToDoubleFunction<CallPath> figure) {
    return paths.stream().mapToDouble(figure).sum();
  }
}
