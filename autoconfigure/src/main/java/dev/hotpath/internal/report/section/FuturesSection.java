package dev.hotpath.internal.report.section;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;
import dev.hotpath.internal.report.schema.TimingFields;

/** Work that gives one result later. */
public final class FuturesSection extends AbstractSection {

  public static final Field<Long> STARTED = Field.counter("started", Kind.COUNT);
  public static final Field<Long> PENDING = Field.gauge("pending", Kind.COUNT);
  public static final Field<Long> COMPLETED = Field.counter("completed", Kind.COUNT);
  public static final Field<Long> FAILED = Field.counter("failed", Kind.COUNT);
  public static final Field<Long> ABANDONED = Field.counter("abandoned", Kind.COUNT);

  private static final Shape SHAPE =
      Shape.of(
          Fields.ID,
          STARTED,
          PENDING,
          COMPLETED,
          FAILED,
          Fields.CANCELLED,
          ABANDONED,
          TimingFields.DURATION);

  FuturesSection() {
    super(
        "futures",
        SHAPE,
        "No future was watched. Put @Measure on a method that returns a future or a Mono, or"
            + " use profiler.flow().future(...).",
        TableLayout.of(
            "Futures",
            "duration.totalNs",
            Column.of("Started", STARTED),
            Column.of("Pending", PENDING),
            Column.of("Completed", COMPLETED),
            Column.of("Failed", FAILED),
            Column.of("Cancelled", Fields.CANCELLED),
            Column.of("Abandoned", ABANDONED),
            Column.of("Mean", Kind.NANOS, "duration", "meanNs"),
            Column.percentiles("", Kind.NANOS, "duration"),
            Column.of("Max", Kind.NANOS, "duration", "maxNs")));
  }
}
