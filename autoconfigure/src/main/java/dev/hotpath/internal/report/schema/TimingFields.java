package dev.hotpath.internal.report.schema;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.TableLayout;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** What every section that times calls stores, derives and shows. */
public final class TimingFields {

  /** Each call's duration. Its count is the row's {@code calls}. */
  public static final Field<Histogram> DURATION = Field.durations("duration");

  /** The part of the total that was spent directly in rows of other sections, such as SQL. */
  public static final Field<Long> ELSEWHERE = Field.counter("elsewhereNs", Kind.NANOS);

  public static final Shape SHAPE =
      Shape.of(
          Fields.ID,
          Fields.CATEGORY,
          DURATION,
          Fields.ERRORS,
          Fields.CANCELLED,
          Fields.TOTAL,
          Fields.SELF,
          ELSEWHERE);

  private static final List<Column> COLUMNS =
      List.of(
          Column.of("Name", Fields.NAME),
          Column.of("Calls", Fields.CALLS),
          Column.of("Errors", Fields.ERRORS),
          Column.of("Mean", Kind.NANOS, "meanNs"),
          Column.percentiles("", Kind.NANOS),
          Column.of("Max", Kind.NANOS, "maxNs"),
          Column.of("Total", Fields.TOTAL),
          Column.of("Self", Fields.SELF),
          Column.of("% Total", Kind.PERCENT, "percentTotal"));

  private TimingFields() {}

  /** The percentile table, with more columns at its right. */
  public static TableLayout table(String title, Column... more) {
    List<Column> columns = Stream.concat(COLUMNS.stream(), Stream.of(more)).toList();
    return new TableLayout(title, List.of(Fields.TOTAL.key()), columns);
  }

  /**
   * Reports the timing fields and the extra ones, and lets the section add what it derives.
   *
   * @param extra the section's own stored fields
   */
  public static List<Row> present(
      List<Row> rows, Presentation presentation, Shape extra, BiConsumer<Row, Row.Builder> derive) {
    long measured = measuredNs(rows);
    List<Row> reported = new ArrayList<>(rows.size());
    for (Row stored : rows) {
      Row.Builder row = present(stored, presentation);
      long total = stored.get(Fields.TOTAL, 0L);
      row.put("percentTotal", measured == 0 ? 0.0 : 100 * ((double) total / measured));
      presentation.copy(extra, stored).build().values().forEach(row::put);
      derive.accept(stored, row);
      reported.add(row.build());
    }
    return reported;
  }

  public static Row.Builder present(Row stored, Presentation presentation) {
    String id = stored.require(Fields.ID);
    Row.Builder row =
        Row.builder()
            .put(Fields.ID, id)
            .put(Fields.NAME, presentation.nameOf(id))
            .put(Fields.CATEGORY, stored.get(Fields.CATEGORY));
    Histogram duration = stored.get(DURATION);
    if (duration == null) {
      return row;
    }
    Long total = stored.get(Fields.TOTAL);
    return row.put(Fields.CALLS, duration.count())
        .put(Fields.ERRORS, stored.get(Fields.ERRORS))
        .put(Fields.CANCELLED, stored.get(Fields.CANCELLED))
        .put(Fields.TOTAL, total)
        .put(Fields.SELF, stored.get(Fields.SELF))
        .put("meanNs", duration.mean())
        .put("minNs", duration.min())
        .put("maxNs", duration.max())
        .put("stdDevNs", duration.standardDeviation())
        .put("percentiles", presentation.percentilesOf(duration))
        .put("callsPerSecond", presentation.perSecond(duration.count()))
        .put("percentElapsed", total == null ? null : presentation.percentOfSpan(total));
  }

  /**
   * Counts each nanosecond once, however the rows nest. A total can still be larger, if the call's
   * callees ended before the window or the reset.
   */
  private static long measuredNs(List<Row> rows) {
    long sum = 0;
    long largest = 0;
    for (Row row : rows) {
      sum = Sums.add(sum, Sums.add(row.get(Fields.SELF, 0L), row.get(ELSEWHERE, 0L)));
      largest = Math.max(largest, row.get(Fields.TOTAL, 0L));
    }
    return Math.max(sum, largest);
  }
}
