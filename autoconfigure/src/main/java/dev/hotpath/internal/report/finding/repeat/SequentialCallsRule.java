package dev.hotpath.internal.report.finding.repeat;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.claim.Claim;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Finding;
import dev.hotpath.internal.report.claim.FindingRule;
import dev.hotpath.internal.report.claim.Phrases;
import dev.hotpath.internal.report.claim.Place;
import dev.hotpath.internal.report.claim.RootLosses;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Calls to other services that a root makes one after another, and that might run side by side. */
public final class SequentialCallsRule implements FindingRule {
  private static final double LEAST_SHARE = 0.2;

  /** Its calls and time are only of those that succeeded, because a retry has to wait its turn. */
  private record Callee(String id, double calls, double nanos, long allNs) {}

  @Override
  public List<Claim> claims(Evidence evidence) {
    Map<String, List<Callee>> byRoot = new LinkedHashMap<>();
    for (Section section : Sections.TIMED) {
      // Statements share a connection and a transaction, so they cannot run side by side.
      for (Row row : section == Sections.SQL ? List.<Row>of() : evidence.rows(section)) {
        Histogram durations = row.get(TimingFields.DURATION);
        double succeeded =
            durations == null ? 1 : 1 - (double) row.get(Fields.ERRORS, 0L) / durations.count();
        for (Row link : evidence.rootsCalling(row)) {
          byRoot
              .computeIfAbsent(link.require(Fields.ID), root -> new ArrayList<>())
              .add(
                  new Callee(
                      row.require(Fields.ID),
                      succeeded * link.get(Fields.CALLS, 0L),
                      succeeded * link.get(Fields.TOTAL, 0L),
                      link.get(Fields.TOTAL, 0L)));
        }
      }
    }
    List<Claim> claims = new ArrayList<>();
    byRoot.forEach(
        (id, callees) ->
            check(evidence, Objects.requireNonNull(evidence.root(id)), callees, claims));
    return claims;
  }

  private static void check(
      Evidence evidence, RootProfile root, List<Callee> all, List<Claim> claims) {
    List<String> repeated =
        NPlusOneRule.stored(evidence).stream()
            .filter(row -> root.id().equals(row.get(FindingsSection.ROOT)))
            .map(row -> row.get(FindingsSection.CALLEE, ""))
            .toList();
    // Only calls that nearly every request makes are known to be made together.
    List<Callee> regular =
        all.stream()
            .filter(callee -> callee.calls() >= 0.9 * root.calls())
            .filter(callee -> !repeated.contains(callee.id()))
            .toList();
    double sumNs = regular.stream().mapToDouble(Callee::nanos).sum();
    double longestNs =
        regular.stream().mapToDouble(callee -> callee.nanos() / callee.calls()).max().orElse(0);
    double lostNs = sumNs - longestNs * root.calls();
    double waitedNs =
        root.activities().stream()
            .filter(part -> !part.activity().isDatabase() && !part.activity().equals(Activity.GC))
            .filter(part -> !part.activity().equals(Activity.HTTP_POOL_WAIT))
            .mapToDouble(RootProfile.ActivityTime::timedNs)
            .sum();
    boolean overlap = waitedNs < 0.9 * all.stream().mapToDouble(Callee::allNs).sum();
    if (overlap
        || lostNs <= 0
        || !evidence
            .prominence()
            .exceedsOverhead(lostNs, List.of(root), evidence.prominence().overheadNs(root))
        || lostNs < LEAST_SHARE * root.totalNs()) {
      return;
    }
    List<String> ids = regular.stream().map(Callee::id).toList();
    List<Cost> costs =
        ids.stream().flatMap(id -> evidence.callsTo(id, root).stream()).distinct().toList();
    Place place = new Place(costs, Cost::line);
    String message =
        "%s makes %s calls one after another, to %s. Together they take %s, and the longest %s."
            .formatted(
                root.name(),
                Math.round(regular.stream().mapToDouble(Callee::calls).sum() / root.calls()),
                Phrases.list(ids.stream().map(Phrases::quote).toList()),
                Phrases.time(sumNs / root.calls()),
                Phrases.time(longestNs));
    String remedy =
        "If none of them needs another's answer, start them all before you wait for"
            + " any, for example with CompletableFuture or Mono.zip. A call on another thread"
            + " runs without the request's transaction and security context, and is made even"
            + " if another one fails.";
    RootLosses roots = RootLosses.of(List.of(root), RootProfile::name, only -> Math.round(lostNs));
    Finding finding =
        new Finding(
            FindingKind.SEQUENTIAL_CALLS,
            root.name(),
            place.location(),
            Math.round(lostNs),
            message,
            remedy,
            roots,
            root.id(),
            place.details().build());
    claims.add(Claim.of(finding, costs));
  }
}
