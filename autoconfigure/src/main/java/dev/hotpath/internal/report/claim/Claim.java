package dev.hotpath.internal.report.claim;

import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.remedy.FindingKind;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * A rule's offer to explain some costs. Claims may overlap. {@code Findings} settles that, and then
 * asks each about the costs that it has won.
 *
 * @param rank among claims of one kind, a lower one has the first choice
 * @param standsOut whether those costs are worth a finding
 */
public record Claim(
    FindingKind kind,
    int rank,
    List<Cost> costs,
    Predicate<List<Cost>> standsOut,
    Function<List<Cost>, Finding> describe) {

  /** For a finding that rests on timings of its own, and only keeps others from its costs. */
  public static Claim of(Finding finding, List<Cost> costs) {
    return new Claim(finding.kind(), 0, costs, won -> true, won -> finding);
  }
}
