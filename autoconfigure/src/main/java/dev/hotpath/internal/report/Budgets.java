package dev.hotpath.internal.report;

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

  /** For each budget, a verdict on every timed row that it covers, or one that it covers none. */
  public static List<Verdict> judge(Snapshot snapshot, List<Budget> budgets) {
    List<Verdict> verdicts = new ArrayList<>();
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
  public static List<Verdict> judge(Budget budget, List<Row> covered) {
    if (covered.isEmpty()) {
      return List.of(new Verdict(budget, null, 0, null));
    }
    return covered.stream().map(row -> judge(budget, row)).toList();
  }

  private static Verdict judge(Budget budget, Row row) {
    String id = row.require(Fields.ID);
    Samples duration = row.get(TimingFields.DURATION);
    if (duration == null || duration.count() == 0) {
      return new Verdict(budget, id, 0, null);
    }
    long errors = row.get(Fields.ERRORS, 0L);
    return new Verdict(budget, id, duration.count(), budget.measure(duration, errors));
  }

  /** One warning for each breach, and for each budget that matches no row. */
  public static List<Notice> warnings(List<Verdict> verdicts) {
    List<Notice> warnings = new ArrayList<>();
    for (Verdict verdict : verdicts) {
      if (verdict.state() == Verdict.State.BREACHED) {
        warnings.add(new Notice(BREACHED, verdict.subject(), verdict.message()));
      } else if (verdict.state() == Verdict.State.UNMATCHED) {
        warnings.add(new Notice(UNMATCHED, verdict.subject(), verdict.message()));
      }
    }
    return warnings;
  }

  /**
   * The snapshot's warnings, with those about budgets made afresh: after merging or subtracting,
   * what held for one instance or one span no longer need.
   */
  public static List<Notice> freshWarnings(Snapshot snapshot) {
    Stream<Notice> others =
        snapshot.envelope().warnings().stream()
            .filter(warning -> !List.of(BREACHED, UNMATCHED).contains(warning.kind()));
    return Stream.concat(warnings(BudgetsSection.verdicts(snapshot)).stream(), others).toList();
  }
}
