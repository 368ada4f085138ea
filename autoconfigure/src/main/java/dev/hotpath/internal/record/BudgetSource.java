package dev.hotpath.internal.record;

import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.SectionSource;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.Budget;
import dev.hotpath.internal.report.section.Budgets;
import dev.hotpath.internal.report.section.BudgetsSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Judges the budgets in every reading, and reads only the rows that they cover to do so. */
public final class BudgetSource implements SectionSource {

  private final Recorder recorder;
  private final List<Budget> budgets;

  public BudgetSource(Recorder recorder, List<Budget> budgets) {
    this.recorder = recorder;
    this.budgets = List.copyOf(budgets);
  }

  @Override
  public void read(Reading reading) {
    // During a reset, reading an operation clears it, and only its own section may do that.
    if (reading.isReset() || budgets.isEmpty()) {
      return;
    }
    List<Operation> operations =
        recorder.sections().stream()
            .filter(rows -> Sections.TIMED.contains(rows.section()))
            .flatMap(rows -> rows.all().stream())
            .toList();
    Map<Operation, Row> figures = new HashMap<>();
    for (Budget budget : budgets) {
      List<Row> matches =
          operations.stream()
              .filter(operation -> budget.covers(operation.id(), operation.isSignature()))
              .sorted(Comparator.comparing(Operation::id))
              .map(operation -> figures.computeIfAbsent(operation, o -> figuresOf(o, reading)))
              .toList();
      Budgets.warnings(Budgets.judge(budget, matches)).forEach(reading::warn);
      reading.add(
          Sections.BUDGETS,
          Row.builder()
              .put(Fields.ID, budget.id())
              .put(BudgetsSection.METRIC, budget.metric())
              .put(BudgetsSection.LIMIT, budget.limit())
              .put(BudgetsSection.MATCHES, matches)
              .build());
    }
  }

  private static Row figuresOf(Operation operation, Reading reading) {
    if (operation.isSignature() && reading.wants(Sections.BUDGETS)) {
      reading.addSignature(operation.id());
    }
    Row.Builder match = operation.name().reference();
    Row figures = operation.read(reading);
    if (figures != null) {
      match
          .put(TimingFields.DURATION, figures.get(TimingFields.DURATION))
          .put(Fields.ERRORS, figures.get(Fields.ERRORS));
    }
    return match.build();
  }
}
