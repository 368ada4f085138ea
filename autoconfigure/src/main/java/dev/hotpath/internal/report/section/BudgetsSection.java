package dev.hotpath.internal.report.section;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;
import dev.hotpath.internal.report.schema.TimingFields;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The budgets. Each is stored with the figures of the rows that it covers and never with a verdict,
 * so that the section can be read alone and is judged afresh after merging.
 */
public final class BudgetsSection extends AbstractSection {

  public static final Field<String> METRIC = Field.key("metric");

  /** As {@link Budget#parse} reads it. A key, so that instances with differing limits keep both. */
  public static final Field<String> LIMIT = Field.key("limit");

  private static final Shape MATCH =
      Shape.of(Fields.SECTION, Fields.ID, TimingFields.DURATION, Fields.ERRORS);

  public static final Field<List<Row>> MATCHES = Field.rows("matches", () -> MATCH);

  private static final Shape SHAPE = Shape.of(Fields.ID, METRIC, LIMIT, MATCHES);

  BudgetsSection() {
    super(
        "budgets",
        SHAPE,
        "No budget is set. Add one, such as profiling.budgets[OrderService.place].p99=250ms.",
        TableLayout.of(
            "Budgets",
            "state",
            Column.of("Metric", METRIC),
            Column.of("Limit", LIMIT),
            Column.of("Actual", Kind.TEXT, "actual"),
            Column.of("Calls", Fields.CALLS),
            Column.of("State", Kind.TEXT, "state")));
  }

  /** The verdicts on what this section of the snapshot holds, whatever else was read. */
  public static List<BudgetResult> verdicts(Snapshot snapshot) {
    return verdicts(snapshot.rows(Sections.BUDGETS));
  }

  private static List<BudgetResult> verdicts(List<Row> stored) {
    return stored.stream()
        .flatMap(row -> Budgets.judge(budgetOf(row), row.get(MATCHES, List.of())).stream())
        .toList();
  }

  static Budget budgetOf(Row stored) {
    return Budget.parse(stored.require(Fields.ID), stored.get(METRIC, ""), stored.get(LIMIT, ""));
  }

  @Override
  public List<Row> present(List<Row> stored, Presentation presentation) {
    return verdicts(stored).stream().map(verdict -> present(verdict, presentation)).toList();
  }

  private static Row present(BudgetResult verdict, Presentation presentation) {
    Budget budget = verdict.budget();
    String unit = budget.isRate() ? "Percent" : "Ns";
    return Row.builder()
        .put(Fields.ID, verdict.subject())
        .put(Fields.NAME, presentation.nameOf(verdict.subject()))
        .put(METRIC, budget.metric())
        .put(LIMIT, budget.limit())
        .put("limit" + unit, number(budget, budget.allowed()))
        .put("actual", verdict.actual())
        .put("actual" + unit, number(budget, verdict.measured()))
        .put(Fields.CALLS, verdict.rowId() == null ? null : verdict.calls())
        .put("state", verdict.state().key())
        .build();
  }

  private static @Nullable Number number(Budget budget, @Nullable BigDecimal value) {
    if (value == null) {
      return null;
    }
    if (budget.isRate()) {
      return value.doubleValue();
    }
    return value.min(BigDecimal.valueOf(Long.MAX_VALUE)).longValue();
  }
}
