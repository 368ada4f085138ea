package dev.hotpath.internal.present.snapshot;

import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What happened in one instance between two of its snapshots. */
public final class SnapshotDifference {

  /** A counter decreased, so the row was removed and created again between the snapshots. */
  private static final class CounterResetException extends Exception {
    CounterResetException() {
      super(null, null, false, false);
    }
  }

  private final boolean keepsIdleRows;
  private final boolean alsoNested;

  private SnapshotDifference(boolean keepsIdleRows, boolean alsoNested) {
    this.alsoNested = alsoNested;
    this.keepsIdleRows = keepsIdleRows;
  }

  /**
   * Subtracts two snapshots that have the same start. Gauges and open calls are taken from the
   * later one.
   */
  public static Snapshot between(Snapshot before, Snapshot after) {
    Map<Section, List<Row>> sections = new HashMap<>();
    for (Section section : after.sections().keySet()) {
      // A budget keeps its idle rows, or it would be reported as matching nothing.
      SnapshotDifference difference =
          new SnapshotDifference(section.equals(Sections.BUDGETS), true);
      List<Row> rows = difference.rows(section.shape(), before.rows(section), after.rows(section));
      // A statement that ran earlier can still gain rows, but without a call it has no row here.
      sections.put(
          section,
          section.equals(Sections.SQL)
              ? rows.stream().filter(row -> row.get(TimingFields.DURATION) != null).toList()
              : rows);
    }
    ReportHeader end = after.header();
    long begin = before.header().elapsedNs();
    long span = Math.max(0, end.elapsedNs() - begin);
    ReportHeader header =
        new ReportHeader(
            end.application(),
            end.startedAt().plusNanos(begin),
            span,
            end.paused(),
            null,
            span,
            end.warnings());
    return new Snapshot(header, after.signatures(), sections);
  }

  /**
   * Subtracts one section's rows so that the differences of successive readings add up again. Rows
   * with levels stay even if they are idle, because their latest level counts.
   */
  public static List<Row> ofInterval(Section section, List<Row> before, List<Row> after) {
    Shape shape = section.shape();
    boolean isBudgets = section.equals(Sections.BUDGETS);
    boolean hasLevels = shape.fields().stream().anyMatch(field -> field.role() == Field.Role.GAUGE);
    return new SnapshotDifference(hasLevels || isBudgets, isBudgets).rows(shape, before, after);
  }

  private List<Row> rows(Shape shape, List<Row> before, List<Row> after) {
    if (after.isEmpty()
        || !shape.hasKey()
        || shape.fields().stream().noneMatch(field -> field.role() == Field.Role.COUNTER)) {
      return after;
    }
    Map<List<Object>, Row> earlier = new HashMap<>();
    before.forEach(row -> earlier.put(shape.keyOf(row), row));
    List<Row> rows = new ArrayList<>();
    for (Row row : after) {
      Row was = earlier.get(shape.keyOf(row));
      Row change = was == null ? row : row(shape, was, row);
      if (keepsIdleRows || shape.fields().stream().anyMatch(field -> isActive(field, change))) {
        rows.add(change);
      }
    }
    return rows;
  }

  private static boolean isActive(Field<?> field, Row row) {
    Object value = row.get(field);
    boolean adds = field.role() == Field.Role.COUNTER || field.role() == Field.Role.GAUGE;
    return adds
        && (value instanceof Histogram
            || (value instanceof Number number && number.doubleValue() != 0)
            || (value instanceof List<?> rows && !rows.isEmpty()));
  }

  private Row row(Shape shape, Row before, Row after) {
    Row.Builder row = after.toBuilder();
    try {
      for (Field<?> field : shape.fields()) {
        Object was = before.get(field);
        Object is = after.get(field);
        if (was != null && is != null) {
          row.put(field.key(), value(field, was, is));
        }
      }
      return row.build();
    } catch (CounterResetException reset) {
      return after;
    }
  }

  @SuppressWarnings("unchecked") // The kind determines the type.
  private @Nullable Object value(Field<?> field, Object was, Object is)
      throws CounterResetException {
    if (field.role() == Field.Role.PEAK && field.key().startsWith("max")) {
      // A maximum that did not change may have been reached before the recording.
      return is.equals(was) ? null : is;
    }
    if (field.role() != Field.Role.COUNTER) {
      return is;
    }
    return switch (field.kind()) {
      case DURATIONS, SIZES -> histogram((Histogram) was, (Histogram) is);
      case ROWS ->
          (alsoNested ? this : new SnapshotDifference(false, true))
              .rows(field.shape(), (List<Row>) was, (List<Row>) is);
      default -> minus((Long) is, (Long) was);
    };
  }

  /**
   * Subtracts histograms. A minimum or maximum that did not change is estimated from its bucket.
   */
  private static @Nullable Histogram histogram(Histogram before, Histogram after)
      throws CounterResetException {
    long count = minus(after.count(), before.count());
    long sum = minus(after.sum(), before.sum());
    if (count == 0) {
      return null;
    }
    Buckets buckets = buckets(before.buckets(), after.buckets());
    Buckets.Cursor bucket = buckets.cursor();
    long lowest = Long.MAX_VALUE;
    long highest = 0;
    double leastSquares = 0;
    double mostSquares = 0;
    while (bucket.next()) {
      leastSquares += (double) bucket.count() * Math.pow((double) bucket.lowest(), 2);
      mostSquares += (double) bucket.count() * Math.pow((double) bucket.highest(), 2);
      lowest = Math.min(lowest, bucket.lowest());
      highest = bucket.highest();
    }
    long max = Math.min(sum, Math.min(highest, after.max()));
    long min = count == 1 ? max : Math.min(max, Math.max(lowest, after.min()));
    double squares = after.sumOfSquares() - before.sumOfSquares();
    if (squares < leastSquares || squares > mostSquares) {
      // A very long earlier call made the difference imprecise, so estimate from the buckets.
      squares = squaresAround((double) sum / (double) count, buckets);
    }
    return new Histogram(count, sum, min, max, squares, buckets);
  }

  /** The sum of squares of values with this exact mean, and the spread of the buckets. */
  private static double squaresAround(double mean, Buckets buckets) {
    double squares = 0;
    for (Buckets.Cursor bucket = buckets.cursor(); bucket.next(); ) {
      double gap = ((double) bucket.lowest() + (double) bucket.highest()) / 2 - mean;
      squares += (double) bucket.count() * (mean * mean + gap * gap);
    }
    return squares;
  }

  private static Buckets buckets(Buckets before, Buckets after) throws CounterResetException {
    Buckets.Builder rest = new Buckets.Builder(after.precision());
    Buckets.Cursor was = before.cursor();
    Buckets.Cursor is = after.cursor();
    boolean hasEarlier = was.next();
    while (is.next()) {
      long count = is.count();
      if (hasEarlier && was.index() == is.index()) {
        count = minus(count, was.count());
        hasEarlier = was.next();
      }
      rest.addAt(is.index(), count);
    }
    if (hasEarlier || before.precision() != after.precision()) {
      throw new CounterResetException();
    }
    return rest.build();
  }

  private static long minus(long after, long before) throws CounterResetException {
    if (after < before) {
      throw new CounterResetException();
    }
    return after - before;
  }
}
