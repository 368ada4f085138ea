package dev.hotpath.internal.report.finding.statement;

import static dev.hotpath.internal.report.database.PlansSection.COST_PERCENT;
import static dev.hotpath.internal.report.database.PlansSection.NEEDED_ROWS;
import static dev.hotpath.internal.report.database.PlansSection.READ_ROWS;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.database.PlansSection;
import dev.hotpath.internal.report.schema.TimingFields;
import java.util.Comparator;
import java.util.List;

/**
 * What its missing indexes would save one statement.
 *
 * @param indexes the one that saves the most comes first
 * @param share the part of the statement's time that they would save, from 0 to 1
 */
record IndexGain(Row statement, Row plan, List<Row> indexes, double share) {

  /** To fetch a row through an index and use it takes about as long as to scan past this many. */
  private static final double COST_OF_NEEDED_ROW = 2;

  /** An index that saves less than this is not worth what it costs each write. */
  private static final double LEAST_SHARE = 0.05;

  /** Beyond this many times the usual time, a mean is due to a few stalls and not to the plan. */
  private static final double MOST_TIMES_MEDIAN = 2;

  static IndexGain of(Row statement, Row plan, StatementTimes times) {
    String sql = statement.require(Fields.ID);
    List<Row> indexes =
        PlansSection.missingIndexes(plan, statement).stream()
            .filter(index -> shareOfPlan(index) >= LEAST_SHARE)
            .sorted(Comparator.comparingDouble(index -> -shareOfPlan(index)))
            .toList();
    Histogram durations = statement.require(TimingFields.DURATION);
    double ownNs = (double) (durations.sum() - times.waitedNs(sql)) / durations.count();
    double eachNs = Math.min(ownNs, MOST_TIMES_MEDIAN * times.medianNs(sql));
    double workNs = (eachNs - times.roundTripBeside(sql)) * durations.count();
    double saved = Math.min(1, indexes.stream().mapToDouble(IndexGain::shareOfPlan).sum());
    return new IndexGain(
        statement, plan, indexes, saved * Math.max(0, workNs) / Math.max(1, durations.sum()));
  }

  String sql() {
    return statement.require(Fields.ID);
  }

  Histogram durations() {
    return statement.require(TimingFields.DURATION);
  }

  double ns() {
    return share * durations().sum();
  }

  private static double shareOfPlan(Row index) {
    double needed = (double) index.get(NEEDED_ROWS, 0L) / Math.max(1, index.get(READ_ROWS, 0L));
    return index.get(COST_PERCENT, 0L) / 100.0 * (1 - COST_OF_NEEDED_ROW * needed);
  }
}
