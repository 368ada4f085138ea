package dev.hotpath.internal.report.finding.statement;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.claim.Claim;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Finding;
import dev.hotpath.internal.report.claim.FindingRule;
import dev.hotpath.internal.report.claim.Phrases;
import dev.hotpath.internal.report.claim.Place;
import dev.hotpath.internal.report.claim.Prominence;
import dev.hotpath.internal.report.claim.RootLosses;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.FindingsSection;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;

/** A statement that is slow most of the times that it runs, and much of its roots' time. */
public final class SlowStatementRule implements FindingRule {
  /** A statement's first runs are slow anyway, so with few of them it must be very slow. */
  private static final long LEAST_OF_FEW_NS = 500 * Evidence.MILLISECOND;

  /** A statement that takes no longer than this many round trips does only what it must. */
  private static final int TIMES_ROUND_TRIP = 4;

  @Override
  public List<Claim> claims(Evidence evidence) {
    StatementTimes times = new StatementTimes(evidence);
    List<Claim> claims = new ArrayList<>();
    for (List<Row> pages : QueryPages.group(times.statements(), row -> row.require(Fields.ID))) {
      claims.add(
          new Claim(
              FindingKind.SLOW_STATEMENT,
              0,
              pages.stream()
                  .flatMap(page -> evidence.callsTo(page.require(Fields.ID)).stream())
                  .toList(),
              won ->
                  pages.stream().anyMatch(page -> standsOut(evidence, times, page, of(page, won))),
              won -> describeAll(evidence, times, pages, won)));
    }
    return claims;
  }

  private static List<Cost> of(Row statement, List<Cost> costs) {
    return costs.stream()
        .filter(cost -> cost.path().target().equals(statement.require(Fields.ID)))
        .toList();
  }

  /** The costliest page speaks for them all, and the first one identifies the cause. */
  private static Finding describeAll(
      Evidence evidence, StatementTimes times, List<Row> pages, List<Cost> won) {
    List<Finding> each =
        pages.stream().map(page -> describe(evidence, times, page, of(page, won))).toList();
    Finding main = Collections.max(each, Comparator.comparingLong(Finding::lostNs));
    if (each.size() == 1) {
      return main;
    }
    long lostNs = each.stream().mapToLong(Finding::lostNs).reduce(0, Sums::add);
    return new Finding(
        main.kind(),
        main.subject(),
        main.location(),
        lostNs,
        main.message()
            + " The query's other pages took "
            + Phrases.time((double) (lostNs - main.lostNs()))
            + " in all.",
        main.remedy(),
        RootLosses.of(
            each.stream().flatMap(page -> page.roots().toRows(false).stream()).toList(),
            row -> row.get(FindingsSection.ROOT),
            row -> row.get(FindingsSection.LOST, 0L)),
        each.get(0).cause(),
        main.details());
  }

  private static boolean standsOut(
      Evidence evidence, StatementTimes times, Row statement, List<Cost> won) {
    long median = times.medianNs(statement.require(Fields.ID));
    Histogram durations = statement.require(TimingFields.DURATION);
    boolean noticeable = median >= Prominence.NOTICEABLE_NS;
    if (durations.count() < 3
        ? median < LEAST_OF_FEW_NS
        : !noticeable && median < TIMES_ROUND_TRIP * times.quickestNs()) {
      return false;
    }
    List<Row> links = evidence.rootsCalling(statement);
    // Its usual time counts, so that a few slow runs do not make it a slow statement.
    double usual = Math.min(1, (double) median / Math.max(1, durations.mean()));
    double kept = usual * wonShare(evidence, times, statement, won);
    for (Row link : links) {
      RootProfile root = Objects.requireNonNull(evidence.root(link.require(Fields.ID)));
      double ns = kept * link.get(Fields.TOTAL, 0L);
      double each = ns / Math.max(1, link.get(Fields.CALLS, 0L)) * root.calls();
      Prominence prominence = evidence.prominence();
      if (ns >= Prominence.LEAST_SHARE * root.totalNs()
          && prominence.exceedsOverhead(each, List.of(root), prominence.overheadNs(root))) {
        return true;
      }
    }
    return links.isEmpty()
        && noticeable
        && 2 * times.waitedNs(statement.require(Fields.ID)) < durations.sum();
  }

  private static Finding describe(
      Evidence evidence, StatementTimes times, Row statement, List<Cost> won) {
    String sql = statement.require(Fields.ID);
    Histogram durations = statement.require(TimingFields.DURATION);
    double kept = wonShare(evidence, times, statement, won);
    RootLosses losses =
        RootLosses.of(
            evidence.rootsCalling(statement),
            link -> link.get(Fields.ID),
            link -> Math.round(kept * Math.min(link.get(Fields.TOTAL, 0L), durations.sum())));
    List<String> roots = losses.names();
    Place place = new Place(won, Cost::line);
    String message =
        "The statement %s usually takes %s, and ran %s times%s."
            .formatted(
                Phrases.quote(sql),
                Phrases.time((double) times.medianNs(sql)),
                durations.count(),
                roots.isEmpty() ? "" : " for " + Phrases.list(roots));
    return new Finding(
        FindingKind.SLOW_STATEMENT,
        sql,
        place.location(),
        Math.round(kept * durations.sum()),
        message,
        StatementRemedies.of(statement, times.planOf(sql)),
        losses,
        sql,
        place.details().build());
  }

  /** The part of the statement's time that no other finding has. */
  private static double wonShare(
      Evidence evidence, StatementTimes times, Row statement, List<Cost> won) {
    String sql = statement.require(Fields.ID);
    double all = Cost.ns(evidence.callsTo(sql));
    // Outside any root there are no costs to claim, so a wait for a lock is taken off here.
    double waited =
        (double) times.waitedNs(sql) / Math.max(1, statement.require(TimingFields.DURATION).sum());
    return all == 0 ? Math.max(0, 1 - waited) : Cost.ns(won) / all;
  }
}
