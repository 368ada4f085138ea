package dev.hotpath.internal.report.finding.code;

import dev.hotpath.internal.report.cause.Cause;
import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.claim.Claim;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Finding;
import dev.hotpath.internal.report.claim.FindingRule;
import dev.hotpath.internal.report.claim.Phrases;
import dev.hotpath.internal.report.claim.Prominence;
import dev.hotpath.internal.report.database.ConnectionsSection;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.sampling.SlowTail;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Something that a root's slowest calls do and its other calls hardly do. */
public final class SlowTailRule implements FindingRule {
  private static final double LEAST_SHARE_IN_TAIL = 0.6;
  private static final double LEAST_SHARE_OF_TAIL = 0.25;

  /** An unfair lock puts much of ordinary contention into the tail. */
  private static final double LEAST_SHARE_OF_LOCK_WAITS = 0.9;

  /** A busy machine alone makes a few quick calls several times as long. */
  private static final int TIMES_MEDIAN = 10;

  @Override
  public List<Claim> claims(Evidence evidence) {
    boolean poolWasEmpty =
        evidence.rows(Sections.CONNECTIONS).stream()
            .anyMatch(source -> !source.get(ConnectionsSection.WAITERS, List.of()).isEmpty());
    List<Claim> claims = new ArrayList<>();
    for (Cause cause :
        Stream.concat(evidence.causes().stream(), LockContentionRule.causes(evidence).stream())
            .toList()) {
      List<Cost> costs =
          Cost.group(cause.costs(), Cost::root).stream()
              .filter(SlowTailRule::makesTheTail)
              .flatMap(List::stream)
              // A pool that was never empty is slow only as it starts.
              .filter(cost -> poolWasEmpty || !cost.activity().equals(Activity.CONNECTION_WAIT))
              .toList();
      if (!costs.isEmpty()) {
        claims.add(
            new Claim(
                FindingKind.SLOW_TAIL,
                cause.symptom().rank(),
                costs,
                SlowTailRule::isCertain,
                won -> describe(new CauseText(evidence, cause, won), won)));
      }
    }
    return claims;
  }

  private static Finding describe(CauseText text, List<Cost> costs) {
    double slowCalls = text.sum(root -> root.tail().calls());
    double tailNs = text.sum(root -> root.tail().nanos());
    String message =
        ("The slowest %s of %s calls of %s take %s on average, against a median of %s. They"
                + " spend %s of that time %s, which the other calls hardly do.")
            .formatted(
                Math.round(slowCalls),
                Math.round(text.sum(RootProfile::calls)),
                text.rootNames(),
                Phrases.time(tailNs / slowCalls),
                Phrases.time((double) text.mainRoot().tail().medianNs()),
                Phrases.percent(slowNs(costs), tailNs),
                text.describeWork());
    return text.toFinding(FindingKind.SLOW_TAIL, message, cost -> cost.path().slowNs());
  }

  /**
   * The part that a whole timed activity has in the slow calls is measured, and needs no samples.
   */
  private static boolean isCertain(List<Cost> costs) {
    return costs.stream().mapToDouble(cost -> cost.path().slowSamples()).sum()
            >= Prominence.LEAST_SAMPLES
        || Cost.group(costs, Cost::root).stream()
            .allMatch(
                own ->
                    own.get(0).path().isTimed()
                        && Cost.ns(own) >= 0.9 * own.get(0).root().timedNs(own.get(0).activity()));
  }

  /** The costs are those of one cause in one root. */
  private static boolean makesTheTail(List<Cost> costs) {
    Cost first = costs.get(0);
    SlowTail tail = first.root().tail();
    double slowNs = slowNs(costs);
    boolean lock = first.activity().equals(Activity.LOCK_WAIT);
    // A busy machine also delays a few calls, most often in the server or as they write.
    boolean inServer =
        first.line().isEmpty()
            && Set.of(Activity.NETWORK, Activity.FRAMEWORK, Activity.CLASS_LOADING)
                .contains(first.activity());
    double leastNs =
        Math.min(
            (double) TIMES_MEDIAN * tail.medianNs(),
            Math.max(tail.medianNs() / 2.0, (double) Prominence.NOTICEABLE_NS));
    // One slow call is often the first, which a timed activity cannot tell from a later one.
    return tail.calls() >= 2
        && !inServer
        && slowNs >= (lock ? LEAST_SHARE_OF_LOCK_WAITS : LEAST_SHARE_IN_TAIL) * Cost.ns(costs)
        && slowNs >= LEAST_SHARE_OF_TAIL * tail.nanos()
        && slowNs >= tail.calls() * leastNs;
  }

  private static double slowNs(List<Cost> costs) {
    return costs.stream().mapToDouble(cost -> cost.path().slowNs()).sum();
  }
}
