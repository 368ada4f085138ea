package dev.hotpath.internal.report.finding.code;

import dev.hotpath.internal.report.cause.Callers;
import dev.hotpath.internal.report.cause.Cause;
import dev.hotpath.internal.report.cause.Causes;
import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.cause.Symptom;
import dev.hotpath.internal.report.claim.Claim;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Finding;
import dev.hotpath.internal.report.claim.FindingRule;
import dev.hotpath.internal.report.claim.Place;
import dev.hotpath.internal.report.claim.Prominence;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.sampling.Hotspot;
import dev.hotpath.internal.report.stack.Activity;
import java.util.List;
import java.util.Map;

/** A line, a method or a library call that takes a large share of its roots' time. */
public final class HotspotRule implements FindingRule {

  @Override
  public List<Claim> claims(Evidence evidence) {
    return evidence.causes().stream()
        // Statements have rules of their own, which know each one's exact time.
        .filter(cause -> cause.costs().stream().noneMatch(HotspotRule::isStatement))
        .map(
            cause ->
                new Claim(
                    FindingKind.HOTSPOT,
                    cause.symptom().rank(),
                    cause.costs(),
                    won -> standsOut(evidence.prominence(), cause.symptom(), won),
                    won -> describe(evidence, cause, won)))
        .toList();
  }

  private static boolean standsOut(Prominence prominence, Symptom symptom, List<Cost> costs) {
    if (symptom == Symptom.SPREAD_WORK) {
      return prominence.ofSpreadWork(costs);
    }
    return symptom.isAvoidable() ? prominence.ofAvoidable(costs) : prominence.ofNeeded(costs);
  }

  private static boolean isStatement(Cost cost) {
    return cost.path().isTimed() && cost.activity().equals(Activity.SQL);
  }

  private static Finding describe(Evidence evidence, Cause cause, List<Cost> costs) {
    CauseText text = new CauseText(evidence, cause, costs);
    boolean computes =
        (cause.symptom() == Symptom.OWN_CODE || cause.symptom() == Symptom.LIBRARY_CALL)
            && text.knownRemedy() == null;
    Map<Cost, String> repeats = computes ? Causes.repeatedCalls(costs) : Map.of();
    if (repeats.isEmpty()) {
      return text.toFinding(FindingKind.HOTSPOT, text.describeCost() + ".", Cost::ns);
    }
    // One of the calls would remain.
    long lines = repeats.values().stream().distinct().count();
    Place place = new Place(costs, cost -> repeats.getOrDefault(cost, ""));
    String message =
        "%s. %s does that work from %s lines, for about as long each."
            .formatted(
                text.describeCost(),
                Hotspot.withoutPackage(Callers.methodOf(place.location())),
                lines);
    return text.toFinding(
        FindingKind.HOTSPOT,
        message,
        Remedies.WORK_DONE_TWICE,
        place,
        cost -> cost.ns() * (lines - 1) / lines);
  }
}
