package dev.hotpath.internal.report.finding.statement;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.Row;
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
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;

/** A statement that is slow most of the times that it runs, and much of its roots' time. */
public final class SlowStatementRule implements FindingRule {
  private static final Percentile MEDIAN = Percentile.parse("50");

  /** A statement's first runs are slow anyway, so with few of them it must be very slow. */
  private static final long LEAST_OF_FEW_NS = 500 * Evidence.MILLISECOND;

  /** A statement that takes no longer than this many round trips does only what it must. */
  private static final int TIMES_ROUND_TRIP = 4;

  private static final String REMEDY =
      "Read its plan with EXPLAIN. Add an index for its conditions and its order, fetch fewer rows,"
          + " or look for a transaction that locks them. An index slows writes, and building it can"
          + " block them. EXPLAIN ANALYZE really runs the statement.";

  @Override
  public List<Claim> claims(Evidence evidence) {
    IdentityHashMap<Row, Long> medians = new IdentityHashMap<>();
    for (Row row : evidence.rows(Sections.SQL)) {
      Histogram durations = row.get(TimingFields.DURATION);
      if (durations != null && !row.require(Fields.ID).equals(OutgoingSection.CONNECTION_WAIT)) {
        medians.put(row, durations.valueAt(MEDIAN));
      }
    }
    // The quickest statement or commit shows what a round trip to this database takes.
    long roundTripNs = medians.size() < 2 ? 0 : Collections.min(medians.values());
    List<Claim> claims = new ArrayList<>();
    for (Row statement : evidence.rows(Sections.SQL)) {
      String sql = statement.require(Fields.ID);
      Long median = medians.get(statement);
      // Names in angle brackets are commits, waits, start-up and other sums.
      if (median != null && !sql.startsWith("<")) {
        claims.add(
            new Claim(
                FindingKind.SLOW_STATEMENT,
                0,
                evidence.callsTo(sql),
                won -> standsOut(evidence, statement, median, roundTripNs, won),
                won -> describe(evidence, statement, median, won)));
      }
    }
    return claims;
  }

  private static boolean standsOut(
      Evidence evidence, Row statement, long median, long roundTripNs, List<Cost> won) {
    Histogram durations = statement.require(TimingFields.DURATION);
    boolean noticeable = median >= Prominence.NOTICEABLE_NS;
    if (durations.count() < 3
        ? median < LEAST_OF_FEW_NS
        : !noticeable && median < TIMES_ROUND_TRIP * roundTripNs) {
      return false;
    }
    List<Row> links = evidence.rootsCalling(statement);
    // Its usual time counts, so that a few slow runs do not make it a slow statement.
    double usual = Math.min(1, (double) median / Math.max(1, durations.mean()));
    double kept = usual * wonShare(evidence, statement, won);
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
    return links.isEmpty() && noticeable;
  }

  private static Finding describe(Evidence evidence, Row statement, long median, List<Cost> won) {
    String sql = statement.require(Fields.ID);
    Histogram durations = statement.require(TimingFields.DURATION);
    double kept = wonShare(evidence, statement, won);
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
                Phrases.time((double) median),
                durations.count(),
                roots.isEmpty() ? "" : " for " + Phrases.list(roots));
    return new Finding(
        FindingKind.SLOW_STATEMENT,
        sql,
        place.location(),
        Math.round(kept * durations.sum()),
        message,
        REMEDY,
        losses,
        sql,
        place.details().build());
  }

  /** The part of the statement's time that no other finding has. */
  private static double wonShare(Evidence evidence, Row statement, List<Cost> won) {
    double all = Cost.ns(evidence.callsTo(statement.require(Fields.ID)));
    return all == 0 ? 1 : Cost.ns(won) / all;
  }
}
