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
import java.util.List;

/** Open calls, pending futures and tasks. Rows have no key: each stands for one call. */
public final class InflightSection extends AbstractSection {

  public static final Field<String> ID = Field.text("id");

  /** The section that has the row of this id. */
  public static final Field<String> SECTION = Field.text("section");

  public static final Field<Long> AGE = Field.peak("ageNs", Kind.NANOS);
  public static final Field<Boolean> STUCK = Field.flag("stuck");

  /** How long the client of an HTTP call or a statement waits. Absent if that is not known. */
  public static final Field<Long> TIMEOUT = Field.peak("timeoutNs", Kind.NANOS);

  /** Present only if the client is known to have no time-out. */
  public static final Field<Boolean> NO_TIMEOUT = Field.flag("noTimeout");

  public static final Field<String> WAITING_ON = Field.text("waitingOn");

  /** The thread that holds what it waits on. */
  public static final Field<String> WAITING_FOR = Field.text("waitingFor");

  public static final Field<List<String>> FRAMES = Field.texts("frames");

  /** The id of the call that began it, if that is not its parent here. */
  public static final Field<String> SUBMITTED_BY = Field.text("submittedBy");

  /** The time since the call's start. */
  public static final Field<Long> AT = Field.peak("atNs", Kind.NANOS);

  private static final Shape CHECKPOINT = Shape.of(Fields.NAME, AT, CallsSection.VALUE);

  /** The oldest first. */
  public static final Field<List<Row>> CHECKPOINTS = Field.rows("checkpoints", () -> CHECKPOINT);

  public static final Field<List<Row>> CHILDREN =
      Field.rows("children", () -> InflightSection.SHAPE);
  public static final Field<Long> OMITTED = Field.gauge("omittedChildren", Kind.COUNT);
  private static final String LAST_CHECKPOINT = "lastCheckpoint";

  private static final Shape SHAPE =
      Shape.of(
          ID,
          SECTION,
          Fields.THREAD,
          Fields.THREAD_ID,
          AGE,
          STUCK,
          TIMEOUT,
          NO_TIMEOUT,
          WAITING_ON,
          WAITING_FOR,
          FRAMES,
          SUBMITTED_BY,
          CHECKPOINTS,
          CHILDREN,
          OMITTED);

  InflightSection() {
    super(
        "inflight",
        SHAPE,
        "No measured call, watched future or task is open.",
        TableLayout.of(
            "In flight",
            AGE.key(),
            Column.of("Thread", Fields.THREAD),
            Column.of("Age", AGE),
            Column.of("Stuck", STUCK),
            Column.of("Timeout", TIMEOUT),
            Column.of("No timeout", NO_TIMEOUT),
            Column.of("Last checkpoint", Kind.TEXT, LAST_CHECKPOINT),
            Column.of("Waiting on", WAITING_ON)));
  }

  @Override
  protected Row present(Row stored, Presentation presentation) {
    String id = stored.get(ID, "");
    Row.Builder row = Row.builder().put(ID, id).put(Fields.NAME, presentation.nameOf(id));
    stored.values().forEach(row::put);
    String submitter = stored.get(SUBMITTED_BY);
    List<Row> steps = stored.get(CHECKPOINTS, List.of());
    return row.put(SUBMITTED_BY, submitter == null ? null : presentation.nameOf(submitter))
        .put(LAST_CHECKPOINT, steps.isEmpty() ? null : steps.get(steps.size() - 1).get(Fields.NAME))
        .put(CHILDREN, present(stored.get(CHILDREN, List.of()), presentation))
        .build();
  }
}
