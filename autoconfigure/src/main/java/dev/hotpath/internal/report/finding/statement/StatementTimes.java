package dev.hotpath.internal.report.finding.statement;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.finding.connection.ConnectionEvidence;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The statements that have run, with their usual times, their waits for locks and their plans. */
final class StatementTimes {

  private static final Percentile MEDIAN = Percentile.parse("50");

  /** Where every statement is slow, the quickest one is more than a round trip. */
  private static final long LONGEST_ROUND_TRIP_NS = 2 * Evidence.MILLISECOND;

  private final List<Row> statements = new ArrayList<>();
  private final Map<String, Long> medians = new HashMap<>();
  private final Map<String, Row> plans = new HashMap<>();
  private final Map<String, List<Row>> lockWaits;
  private final long quickestNs;

  StatementTimes(Evidence evidence) {
    for (Row row : evidence.rows(Sections.SQL)) {
      String sql = row.require(Fields.ID);
      Histogram durations = row.get(TimingFields.DURATION);
      if (durations != null && !sql.equals(OutgoingSection.CONNECTION_WAIT)) {
        medians.put(sql, durations.valueAt(MEDIAN));
        // Names in angle brackets are commits, waits, start-up and other sums.
        if (!sql.startsWith("<")) {
          statements.add(row);
        }
      }
    }
    evidence.rows(Sections.PLANS).forEach(plan -> plans.put(plan.require(Fields.ID), plan));
    lockWaits = LockWaits.byStatement(evidence);
    quickestNs = medians.size() < 2 ? 0 : medians.values().stream().reduce(Math::min).orElse(0L);
  }

  List<Row> statements() {
    return statements;
  }

  long medianNs(String sql) {
    return Objects.requireNonNull(medians.get(sql));
  }

  /** The usual time of the quickest statement or commit, or 0 if there is none to compare with. */
  long quickestNs() {
    return quickestNs;
  }

  /** What this statement would still take with the best plan. */
  long roundTripBeside(String sql) {
    return quickestNs < medianNs(sql) ? Math.min(quickestNs, LONGEST_ROUND_TRIP_NS) : 0;
  }

  /** Its waits for rows that other transactions had locked. */
  long waitedNs(String sql) {
    return ConnectionEvidence.sum(lockWaits.getOrDefault(sql, List.of()), Fields.TOTAL);
  }

  @Nullable Row planOf(String sql) {
    return plans.get(sql);
  }
}
