package dev.hotpath.internal.report.section;

import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.MappedList;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.schema.AbstractSection;
import dev.hotpath.internal.report.schema.TimingFields;
import java.util.List;

/** The details of single rows of any section: what {@code /calls?id=} answers with. */
public final class CallsSection extends AbstractSection {

  public static final Field<Long> DURATION_NS = Field.peak("durationNs", Kind.NANOS);
  public static final Field<String> EXCEPTION = Field.text("exception");
  public static final Field<Boolean> WAS_CANCELLED = Field.flag("cancelled");
  public static final Field<String> TRACE_ID = Field.text("traceId");
  public static final Field<String> SPAN_ID = Field.text("spanId");
  public static final Field<String> VALUE = Field.text("value");

  /** The call's callees, as nodes of a tree. */
  public static final Field<List<Row>> BREAKDOWN = Field.rows("breakdown", () -> TreeSection.SHAPE);

  /** One call; {@code at} is its start. */
  public static final Shape CALL =
      Shape.of(
          Fields.AT,
          Fields.THREAD,
          Fields.THREAD_ID,
          DURATION_NS,
          Fields.SELF,
          EXCEPTION,
          WAS_CANCELLED,
          TRACE_ID,
          SPAN_ID,
          VALUE,
          BREAKDOWN);

  /** The latest first. */
  public static final Field<List<Row>> RECENT = Field.rows("recent", () -> CALL);

  /** So many of {@link #SLOWEST} are the slowest of all. The others each stand for a period. */
  public static final int MOST_SLOWEST = 10;

  /** The slowest first. */
  public static final Field<List<Row>> SLOWEST = Field.rows("slowest", () -> CALL);

  public static final Field<List<Row>> CALLEES = Field.rows("callees", () -> Fields.LINK);

  public static final Field<Long> SPAN = Field.peak("spanNs", Kind.NANOS);
  public static final Field<Long> DEPTH = Field.gauge("depth", Kind.COUNT);

  /** One stretch of time from {@code at} on: its durations, or a queue's depth. */
  public static final Shape PERIOD = Shape.of(Fields.AT, SPAN, TimingFields.DURATION, DEPTH);

  /** The oldest first. */
  public static final Field<List<Row>> HISTORY = Field.rows("history", () -> PERIOD);

  public static final Field<String> SENT_AT = Field.text("sentAt");
  public static final Field<String> RECEIVED_AT = Field.text("receivedAt");
  public static final Shape LOGGED = Shape.of(VALUE, SENT_AT, RECEIVED_AT);

  /** What passed through a logged queue, stream or future, the latest first. */
  public static final Field<List<Row>> VALUES = Field.rows("values", () -> LOGGED);

  private static final Shape COPIED =
      Shape.of(Fields.SECTION, Fields.CALLERS, CALLEES, HISTORY, RECENT, VALUES);

  private static final Shape SHAPE =
      TimingFields.SHAPE.with(
          Fields.SECTION, Fields.CALLERS, CALLEES, HISTORY, RECENT, SLOWEST, VALUES);

  CallsSection() {
    super(
        "calls",
        SHAPE,
        "No row has this id. Take one from the report's id fields.",
        TimingFields.table("Calls"));
  }

  @Override
  protected Row present(Row stored, Presentation presentation) {
    Row.Builder row = TimingFields.present(stored, presentation);
    Histogram duration = stored.get(TimingFields.DURATION);
    if (duration != null) {
      row.put("histogram", histogram(duration));
    }
    presentation.copy(COPIED, stored).build().values().forEach(row::put);
    List<Row> slowest = stored.get(SLOWEST);
    if (slowest != null) {
      row.put(SLOWEST, MappedList.of(slowest, call -> presentCall(call, presentation)));
    }
    return row.build();
  }

  private static Row presentCall(Row call, Presentation presentation) {
    List<Row> callees = call.get(BREAKDOWN, List.of());
    return call.toBuilder()
        .put(BREAKDOWN, TreeSection.presentBelow(callees, call.get(Fields.SELF, 0L), presentation))
        .build();
  }

  /** Returns the histogram at one digit of precision, which is enough to draw it. */
  private static List<Row> histogram(Histogram histogram) {
    Buckets coarse = histogram.buckets().plus(new Buckets.Builder(1).build());
    int bars = 0;
    for (Buckets.Cursor bucket = coarse.cursor(); bucket.next(); ) {
      bars++;
    }
    return MappedList.byIndex(bars, index -> bar(histogram, coarse.cursor(), index));
  }

  private static Row bar(Histogram histogram, Buckets.Cursor bucket, int index) {
    for (int i = 0; i <= index; i++) {
      bucket.next();
    }
    return Row.builder()
        .put("fromNs", Math.max(histogram.min(), bucket.lowest()))
        .put("toNs", Math.min(histogram.max(), bucket.highest()))
        .put("count", bucket.count())
        .build();
  }
}
