package dev.hotpath.internal.report.finding.statement;

import static dev.hotpath.internal.report.database.ConnectionsSection.BY_CHANCE;
import static dev.hotpath.internal.report.database.ConnectionsSection.FAILED;
import static dev.hotpath.internal.report.database.ConnectionsSection.LOCK_WAITS;
import static dev.hotpath.internal.report.database.ConnectionsSection.OVERLAP;
import static dev.hotpath.internal.report.database.ConnectionsSection.STATEMENT;
import static dev.hotpath.internal.report.finding.connection.ConnectionEvidence.sum;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.finding.connection.ConnectionEvidence;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.Sections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Tells real waits for a row from coincidence. A statement that returns just as another transaction
 * in its table ends seems to have waited, and it has if that happens far more often than by chance.
 */
final class LockWaits {

  /** Of the time beside others' locks, this much must be a real wait. */
  private static final double LEAST_SHARE = 0.6;

  /** With more than this chance for each run, the timing tells too little. */
  private static final double MOST_CHANCE_OF_ONE = 0.75;

  private static final double MOST_CHANCE_OF_ALL = 0.02;

  /** So many of its runs must not have waited, for the quickest to show a statement's own time. */
  private static final double LEAST_SHARE_ALONE = 0.1;

  private LockWaits() {}

  /** The rows of each statement that really waited, with totals that leave chance out. */
  static Map<String, List<Row>> byStatement(Evidence evidence) {
    Map<String, List<Row>> waits = new LinkedHashMap<>();
    List<Row> all = ConnectionEvidence.rows(evidence, LOCK_WAITS);
    for (List<Row> rows :
        ConnectionEvidence.group(all, Fields.TOTAL, row -> row.get(STATEMENT, ""))) {
      String sql = rows.get(0).get(STATEMENT, "");
      double real = isAsSlowAlone(evidence, sql, rows) ? 0 : realShare(rows);
      List<Row> waited =
          rows.stream()
              .filter(row -> row.get(FAILED, 0L) > 0 || (real > 0 && row.get(Fields.CALLS, 0L) > 0))
              .map(row -> row.get(FAILED, 0L) > 0 ? row : scaled(row, real))
              .toList();
      if (!waited.isEmpty()) {
        waits.put(sql, waited);
      }
    }
    return waits;
  }

  /** Clients can fall into step, so that one's statement always spans another's transaction. */
  private static boolean isAsSlowAlone(Evidence evidence, String sql, List<Row> rows) {
    long waits = sum(rows, Fields.CALLS);
    return evidence.rows(Sections.SQL).stream()
        .filter(statement -> statement.require(Fields.ID).equals(sql))
        .flatMap(statement -> Stream.ofNullable(statement.get(TimingFields.DURATION)))
        .anyMatch(
            runs ->
                waits <= (1 - LEAST_SHARE_ALONE) * runs.count()
                    && 2.0 * runs.min() * waits > sum(rows, Fields.TOTAL));
  }

  /** The share of the apparent waits that were real, or 0 if chance could explain them. */
  private static double realShare(List<Row> rows) {
    double overlapNs = (double) sum(rows, OVERLAP);
    double byChanceNs = (double) sum(rows, BY_CHANCE);
    double apparentNs = (double) sum(rows, Fields.TOTAL);
    double chance = byChanceNs / Math.max(1, overlapNs);
    double waited = (apparentNs - byChanceNs) / Math.max(1, overlapNs - byChanceNs);
    boolean certain =
        waited >= LEAST_SHARE
            && chance <= MOST_CHANCE_OF_ONE
            && Math.pow(chance, (double) sum(rows, Fields.CALLS)) <= MOST_CHANCE_OF_ALL;
    return certain ? Math.min(1, waited * overlapNs / apparentNs) : 0;
  }

  private static Row scaled(Row row, double share) {
    return row.toBuilder().put(Fields.TOTAL, Math.round(share * row.get(Fields.TOTAL, 0L))).build();
  }
}
