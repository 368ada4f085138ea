package dev.hotpath.internal.present.snapshot.history;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.history.TrafficSection;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Makes the periods of a chart longer, so that their number does not grow with the span. */
final class Periods {

  private static final int MOST = 400;

  /** Each row of a section may have a list of its own. */
  private static final int MOST_NESTED = 90;

  /** Each divides the next, so that a period is never split. */
  private static final long[] LENGTHS_IN_SECONDS = {
    1, 5, 10, 30, 60, 300, 600, 1800, 3600, 21_600, 86_400
  };

  private final Duration span;

  Periods(Duration span) {
    this.span = span;
  }

  /** Returns the start of the period of this length in which the instant lies. */
  static Instant startOf(Instant instant, Duration length) {
    long millis = instant.toEpochMilli();
    return Instant.ofEpochMilli(millis - Math.floorMod(millis, length.toMillis()));
  }

  /** Periods are the rows whose key is {@code at}, in a section or in a list of its rows. */
  List<Row> coarsen(Section section, List<Row> rows) {
    Shape shape = section.shape();
    List<Row> result = isPeriod(shape) ? coarsen(shape, rows, lengthFor(MOST)) : rows;
    for (Field<?> field : shape.fields()) {
      if (field.kind() == Kind.ROWS && isPeriod(field.shape())) {
        result = result.stream().map(row -> withCoarserList(row, field)).toList();
      }
    }
    return result;
  }

  private Row withCoarserList(Row row, Field<?> field) {
    return row.get(field) instanceof List<?> periods
        ? row.toBuilder()
            .put(field.key(), coarsen(field.shape(), periods, lengthFor(MOST_NESTED)))
            .build()
        : row;
  }

  private static List<Row> coarsen(Shape shape, List<?> periods, Duration length) {
    List<Row> moved = new ArrayList<>();
    for (Object each : periods) {
      Row period = (Row) each;
      Instant at = Instant.parse(period.require(TrafficSection.AT));
      Long lengthNs = period.get(TrafficSection.LENGTH);
      moved.add(
          period.toBuilder()
              .put(TrafficSection.AT, startOf(at, length).toString())
              .put(
                  TrafficSection.LENGTH,
                  lengthNs == null ? null : Math.max(lengthNs, length.toNanos()))
              .build());
    }
    return shape.merge(moved, List.of());
  }

  private static boolean isPeriod(Shape shape) {
    return shape.fields().contains(TrafficSection.AT);
  }

  private Duration lengthFor(int most) {
    for (long seconds : LENGTHS_IN_SECONDS) {
      if (seconds * most >= span.toSeconds()) {
        return Duration.ofSeconds(seconds);
      }
    }
    return Duration.ofDays(span.toDays() / most + 1);
  }
}
