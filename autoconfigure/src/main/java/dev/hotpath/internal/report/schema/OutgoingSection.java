package dev.hotpath.internal.report.schema;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.stack.Activity;
import java.util.List;

/** Calls that leave the application, with who made them. */
public final class OutgoingSection extends AbstractSection {
  /** The row of {@code sql} for the time spent getting connections. */
  public static final String CONNECTION_WAIT = "<connection wait>";

  /** What sort of call it is, in the section that several kinds share. */
  public static final Field<String> KIND = Field.key("kind");

  /** The rows that a statement read or changed. */
  public static final Field<Long> ROWS = Field.counter("rows", Kind.COUNT);

  /** The most rows of one execution or batch. */
  public static final Field<Long> MAX_ROWS = Field.peak("maxRows", Kind.COUNT);

  /** The part of the total that was spent fetching rows, after the statement had returned. */
  public static final Field<Long> FETCH = Field.counter("fetchNs", Kind.NANOS);

  /** The part of an HTTP call's or a root's time that was a wait for an HTTP client's pool. */
  public static final Field<Long> POOL_WAIT = Field.counter("httpPoolWaitNs", Kind.NANOS);

  /** The application's line that first ran a statement. */
  public static final Field<String> LOCATION = Field.text("location");

  private static final Shape CALLERS =
      Shape.of(KIND, Fields.CALLERS, ROWS, MAX_ROWS, FETCH, POOL_WAIT, LOCATION);
  private static final Shape SHAPE =
      TimingFields.SHAPE.with(KIND, Fields.CALLERS, ROWS, MAX_ROWS, FETCH, POOL_WAIT, LOCATION);

  private final String label;
  private final List<Activity> activities;

  private final Field<Long> callsField;
  private final Field<Long> nanosField;

  /**
   * @param label the word for these calls in the columns of the routes
   * @param activities those of a root that these calls count as; none if each kind has its own
   */
  public OutgoingSection(
      String name,
      String title,
      String label,
      List<Activity> activities,
      String whenEmpty,
      Column... columns) {
    super(
        name,
        SHAPE,
        whenEmpty,
        activities.isEmpty()
            ? TimingFields.table(title, Column.of("Kind", KIND))
            : TimingFields.table(title, columns));
    this.label = label;
    this.activities = activities;

    this.callsField = Field.counter(name + "Calls", Kind.COUNT);
    this.nanosField = Field.counter(name + "Ns", Kind.NANOS);
  }

  /** The field of a root that counts its calls of this section. */
  public Field<Long> callsField() {
    return callsField;
  }

  /** The field of a root that adds up the time of those calls. */
  public Field<Long> nanosField() {
    return nanosField;
  }

  public List<Field<Long>> rootFields() {
    return List.of(callsField, nanosField);
  }

  /** The activity that a root's wait for the calls of this stored row counts as. */
  public Activity activityOf(Row stored) {
    if (activities.isEmpty()) {
      return new Activity(stored.get(KIND, ""));
    }
    return stored.require(Fields.ID).equals(CONNECTION_WAIT)
        ? Activity.CONNECTION_WAIT
        : activities.get(0);
  }

  public String label() {
    return label;
  }

  public List<Activity> activities() {
    return activities;
  }

  @Override
  public List<Row> present(List<Row> stored, Presentation presentation) {
    return TimingFields.present(stored, presentation, CALLERS, (figures, row) -> {});
  }
}
