package dev.hotpath.internal.report.section;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.schema.TimingFields;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Judges timed rows against budgets. */
public final class Budgets {

  /** The kind of warning for a row that is over its budget. */
  public static final String BREACHED = "budget-breached";

  /** The kind of warning for a budget that matches no row. */
  public static final String UNMATCHED = "budget-unmatched";

  private Budgets() {}

  /** The budgets that the snapshot carries. Throws as {@link Budget#parse} does. */
  public static List<Budget> of(Snapshot snapshot) {
    return snapshot.rows(Sections.BUDGETS).stream().map(BudgetsSection::budgetOf).toList();
  }

  /**
   * Returns a result for each timed row that a budget covers, and for each budget that covers none.
   */
  public static List<BudgetResult> judge(Snapshot snapshot, List<Budget> budgets) {
    List<BudgetResult> verdicts = new ArrayList<>();
    for (Budget budget : budgets) {
      List<Row> covered = new ArrayList<>();
      for (Section section : Sections.TIMED) {
        for (Row row : snapshot.rows(section)) {
          String id = row.require(Fields.ID);
          if (budget.covers(id, snapshot.signatures().contains(id))) {
            covered.add(row);
          }
        }
      }
      verdicts.addAll(judge(budget, covered));
    }
    return verdicts;
  }

  /** Judges the rows that the budget is known to cover. */
  public static List<BudgetResult> judge(Budget budget, List<Row> covered) {
    if (covered.isEmpty()) {
      return List.of(new BudgetResult(budget, null, 0, null));
    }
    return covered.stream().map(row -> judge(budget, row)).toList();
  }

  private static BudgetResult judge(Budget budget, Row row) {
    String id = row.require(Fields.ID);
    Histogram duration = row.get(TimingFields.DURATION);
    if (duration == null || duration.count() == 0) {
      return new BudgetResult(budget, id, 0, null);
    }
    long errors = row.get(Fields.ERRORS, 0L);
    return new BudgetResult(budget, id, duration.count(), budget.measure(duration, errors));
  }

  /** One warning for each breach, and for each budget that matches no row. */
  public static List<ReportWarning> warnings(List<BudgetResult> verdicts) {
    List<ReportWarning> warnings = new ArrayList<>();
    for (BudgetResult verdict : verdicts) {
      if (verdict.state() == BudgetResult.State.BREACHED) {
        warnings.add(new ReportWarning(BREACHED, verdict.subject(), verdict.message()));
      } else if (verdict.state() == BudgetResult.State.UNMATCHED) {
        warnings.add(new ReportWarning(UNMATCHED, verdict.subject(), verdict.message()));
      }
    }
    return warnings;
  }

  /**
   * Returns the snapshot's warnings with the budgets checked again, because merging or subtracting
   * can change whether a budget is met.
   */
  public static List<ReportWarning> freshWarnings(Snapshot snapshot) {
    Stream<ReportWarning> others =
        snapshot.header().warnings().stream()
            .filter(warning -> !List.of(BREACHED, UNMATCHED).contains(warning.kind()));
    return Stream.concat(warnings(BudgetsSection.verdicts(snapshot)).stream(), others).toList();
  }
}
