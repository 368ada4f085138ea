package dev.hotpath.internal.report.finding.code;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.cause.Callers;
import dev.hotpath.internal.report.cause.Cause;
import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.cause.Symptom;
import dev.hotpath.internal.report.claim.Claim;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Finding;
import dev.hotpath.internal.report.claim.FindingRule;
import dev.hotpath.internal.report.claim.Phrases;
import dev.hotpath.internal.report.claim.Place;
import dev.hotpath.internal.report.claim.RootLosses;
import dev.hotpath.internal.report.remedy.Contention;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.section.LocksSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Threads that wait for a monitor or a lock, as samples or a watched lock show them. */
public final class LockContentionRule implements FindingRule {
  private static final String WATCHED = "dev.hotpath.internal.instrument.lock.";

  @Override
  public List<Claim> claims(Evidence evidence) {
    List<Cause> sampled = causes(evidence);
    List<Claim> claims = new ArrayList<>();
    for (Row lock : evidence.rows(Sections.LOCKS)) {
      Histogram wait = lock.get(LocksSection.WAIT);
      if (wait != null
          && Contention.ofLock(
              lock.get(LocksSection.ACQUIRED, 0L),
              wait.count(),
              wait.sum(),
              evidence.snapshot().header().spanNs())) {
        claims.add(watched(lock.require(Fields.ID), wait, sampled));
      }
    }
    for (Cause cause : sampled) {
      claims.add(
          new Claim(
              FindingKind.LOCK_CONTENTION,
              1,
              cause.costs(),
              evidence.prominence()::ofAvoidable,
              won -> {
                CauseText text = new CauseText(evidence, cause, won);
                return text.toFinding(
                    FindingKind.LOCK_CONTENTION, text.describeCost() + ".", Cost::ns);
              }));
    }
    return claims;
  }

  /** They are joined by method, since the JVM puts a wait on a block's line or on the next one. */
  static List<Cause> causes(Evidence evidence) {
    List<Cost> waits =
        evidence.costs(
            cost -> cost.activity().equals(Activity.LOCK_WAIT) && !cost.path().isWarmUp());
    List<Cause> causes = new ArrayList<>();
    for (List<Cost> costs : Cost.group(waits, LockContentionRule::keyOf)) {
      Map<Cost, String> lines = new LinkedHashMap<>();
      costs.forEach(cost -> lines.put(cost, cost.line()));
      causes.add(new Cause(Symptom.LINE, "", keyOf(costs.get(0)), lines));
    }
    return causes;
  }

  private static String keyOf(Cost cost) {
    return String.join(
            " ", cost.activity().key(), Callers.methodOf(cost.line()), cost.path().summary().call())
        .strip();
  }

  /** A stack does not name the lock, so its samples are those that add up to about its waits. */
  private static Claim watched(String name, Histogram wait, List<Cause> sampled) {
    List<Cost> costs =
        sampled.stream()
            .map(Cause::costs)
            .filter(own -> own.get(0).passesThrough(frame -> frame.method().startsWith(WATCHED)))
            .filter(own -> Cost.ns(own) > wait.sum() / 2.0 && Cost.ns(own) < 2.0 * wait.sum())
            .min(Comparator.comparingDouble(own -> Math.abs(Cost.ns(own) - wait.sum())))
            .orElse(List.of());
    double scale = Math.min(1, wait.sum() / Math.max(1, Cost.ns(costs)));
    Place place = new Place(costs, Cost::line);
    String message =
        "Threads found the lock %s taken %s times, and waited %s on average."
            .formatted(Phrases.quote(name), wait.count(), Phrases.time((double) wait.mean()));
    return Claim.of(
        new Finding(
            FindingKind.LOCK_CONTENTION,
            name,
            place.location(),
            wait.sum(),
            message,
            Remedies.of(Symptom.LINE, Activity.LOCK_WAIT),
            RootLosses.of(costs, cost -> cost.root().name(), cost -> (long) (cost.ns() * scale)),
            name,
            place.details().put(SampleNodes.SAMPLES, null).build()),
        costs);
  }
}
