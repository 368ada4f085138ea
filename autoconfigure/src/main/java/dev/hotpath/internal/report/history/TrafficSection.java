package dev.hotpath.internal.report.history;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;
import dev.hotpath.internal.report.schema.TimingFields;

/** The calls of all roots together, period by period. A period in which nothing ran has no row. */
public final class TrafficSection extends AbstractSection {

  /** The start of a period in ISO 8601. It is a multiple of the period's length. */
  public static final Field<String> AT = Field.key("at");

  public static final Field<Long> LENGTH = Field.peak("spanNs", Kind.NANOS);

  /** The time for which instances ran in the period, added up. */
  public static final Field<Long> OBSERVED = Field.counter("observedNs", Kind.NANOS);

  public TrafficSection() {
    super(
        "traffic",
        Shape.of(AT, LENGTH, OBSERVED, TimingFields.DURATION, Fields.ERRORS),
        "No history covers this span. Set profiling.history.directory to keep one.",
        TableLayout.of(
            "Traffic",
            AT.key(),
            Column.of("At", Fields.NAME),
            Column.of("Length", LENGTH),
            Column.of("Calls", Fields.CALLS),
            Column.of("Errors", Fields.ERRORS),
            Column.of("Mean", Kind.NANOS, "duration", "meanNs"),
            Column.percentiles("", Kind.NANOS, "duration"),
            Column.of("Max", Kind.NANOS, "duration", "maxNs")));
  }

  @Override
  protected Row present(Row stored, Presentation presentation) {
    Histogram durations = stored.get(TimingFields.DURATION);
    long calls = durations == null ? 0 : durations.count();
    long coveredNs = Math.min(stored.get(LENGTH, 0L), stored.get(OBSERVED, 0L));
    return presentation
        .copy(shape(), stored)
        .put(Fields.NAME, stored.get(AT))
        .put(Fields.CALLS, calls)
        .put("callsPerSecond", Presentation.ratio(1e9 * (double) calls, coveredNs))
        .build();
  }
}
