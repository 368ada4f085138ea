package dev.hotpath.internal.report.sampling;

import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.CodeFrame;
import dev.hotpath.internal.report.stack.NodeKind;
import dev.hotpath.internal.report.stack.StackSummary;
import java.util.List;
import java.util.Set;

/**
 * One path of a root's sampled tree, with what it means and the time that ends in it.
 *
 * @param frames the innermost first; none if the snapshot or the sampler did not keep them
 * @param kinds the nodes between the root and the frames
 * @param target the id of the timed call at its end, or empty
 * @param calls about how many of those calls were made from here, or 0 if that is not known
 * @param slowNs the part of the time that lies in calls above the root's p95
 */
public record CallPath(
    List<CodeFrame> frames,
    StackSummary summary,
    Set<NodeKind> kinds,
    String target,
    long samples,
    double slowSamples,
    double calls,
    double ns,
    double slowNs) {

  /** Time that was measured exactly, and that no sample has placed. */
  static CallPath unplaced(
      Activity activity, String target, double calls, double ns, double slowNs) {
    StackSummary nowhere = new StackSummary(activity, "", "", "");
    return new CallPath(
        List.of(), nowhere, Set.of(NodeKind.TIMED), target, 0, 0, calls, ns, slowNs);
  }

  public Activity activity() {
    return summary.activity();
  }

  public boolean isTimed() {
    return kinds.contains(NodeKind.TIMED);
  }

  public boolean isWarmUp() {
    return kinds.contains(NodeKind.WARM_UP);
  }

  /** Such a path's time overlaps that of the root's own thread, so it is no further part of it. */
  public boolean isOnOtherThread() {
    return kinds.contains(NodeKind.OTHER_THREADS);
  }

  CallPath scaled(double callsFactor, double factor, double slowFactor) {
    return new CallPath(
        frames,
        summary,
        kinds,
        target,
        samples,
        slowSamples,
        calls * callsFactor,
        ns * factor,
        Math.min(ns * factor, slowNs * slowFactor));
  }
}
