package dev.hotpath.internal.report.section;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Threads that wait for one another, one row for each cycle. */
public final class DeadlocksSection extends AbstractSection {

  public static final Field<String> LOCK = Field.text("lock");
  public static final Field<String> HOLDER = Field.text("holder");

  /** The ids of the thread's open calls, the outermost first; reported as their names. */
  public static final Field<List<String>> CALLS = Field.texts("calls");

  private static final Shape STEP = Shape.of(Fields.THREAD, Fields.THREAD_ID, LOCK, HOLDER, CALLS);
  public static final Field<List<Row>> CYCLE = Field.rows("cycle", () -> STEP);
  private static final String MEASURED_CALLS = "measuredCalls";

  private static final Shape SHAPE = Shape.of(CYCLE);

  DeadlocksSection() {
    super(
        "deadlocks",
        SHAPE,
        "No threads wait for one another.",
        TableLayout.of(
            "Deadlocks",
            Fields.NAME.key(),
            Column.of("Cycle", Fields.NAME),
            Column.of("Calls", Kind.TEXTS, MEASURED_CALLS)));
  }

  @Override
  protected Row present(Row stored, Presentation presentation) {
    List<Row> steps = new ArrayList<>();
    List<String> involved = new ArrayList<>();
    for (Row step : stored.get(CYCLE, List.of())) {
      List<String> calls = step.get(CALLS, List.of()).stream().map(presentation::nameOf).toList();
      steps.add(step.toBuilder().put(CALLS, calls).build());
      involved.addAll(calls);
    }
    return Row.builder()
        .put(Fields.NAME, describe(steps))
        .put(CYCLE, steps)
        .put(MEASURED_CALLS, involved.stream().distinct().toList())
        .build();
  }

  /** The cycle in words. */
  public static String describe(List<Row> steps) {
    return steps.stream()
        .map(
            s ->
                "%s wants '%s', held by %s"
                    .formatted(s.get(Fields.THREAD), s.get(LOCK), s.get(HOLDER)))
        .collect(Collectors.joining("; "));
  }
}
