package dev.hotpath.internal.report.section;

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

/** Work that gives many items. It counts its outcomes in the fields of {@link FuturesSection}. */
public final class StreamsSection extends AbstractSection {

  public static final Field<Long> ACTIVE = Field.gauge("active", Kind.COUNT);
  public static final Field<Long> ITEMS = Field.counter("items", Kind.COUNT);
  public static final Field<Long> REQUESTED = Field.counter("requested", Kind.COUNT);
  public static final Field<Long> UNBOUNDED = Field.counter("unbounded", Kind.COUNT);
  public static final Field<Long> DEMAND = Field.gauge("demand", Kind.COUNT);
  public static final Field<Histogram> FIRST_ITEM = Field.durations("firstItem");

  private static final String ITEMS_PER_SECOND = "itemsPerSecond";

  private static final Shape SHAPE =
      Shape.of(
          Fields.ID,
          FuturesSection.STARTED,
          ACTIVE,
          ITEMS,
          FuturesSection.COMPLETED,
          FuturesSection.FAILED,
          Fields.CANCELLED,
          FuturesSection.ABANDONED,
          REQUESTED,
          UNBOUNDED,
          DEMAND,
          FIRST_ITEM,
          TimingFields.DURATION);

  StreamsSection() {
    super(
        "streams",
        SHAPE,
        "No stream was watched. Put @Measure on a method that returns a Flux, or use"
            + " profiler.flow().stream(...).",
        TableLayout.of(
            "Streams",
            ITEMS.key(),
            Column.of("Active", ACTIVE),
            Column.of("Completed", FuturesSection.COMPLETED),
            Column.of("Failed", FuturesSection.FAILED),
            Column.of("Cancelled", Fields.CANCELLED),
            Column.of("Abandoned", FuturesSection.ABANDONED),
            Column.of("Items", ITEMS),
            Column.of("Items/s", Kind.DECIMAL, ITEMS_PER_SECOND),
            Column.of("Demand", DEMAND),
            Column.of("First item", Kind.NANOS, "firstItem", "meanNs"),
            Column.of("First item max", Kind.NANOS, "firstItem", "maxNs"),
            Column.of("Mean", Kind.NANOS, "duration", "meanNs")));
  }

  @Override
  protected Row present(Row stored, Presentation presentation) {
    Row.Builder row = presentation.copy(SHAPE, stored);
    // Only streams that take requests have a demand.
    if (stored.get(DEMAND) == null) {
      row.put(REQUESTED, null).put(UNBOUNDED, null);
    }
    return row.put(ITEMS_PER_SECOND, presentation.perSecond(stored.get(ITEMS, 0L))).build();
  }
}
