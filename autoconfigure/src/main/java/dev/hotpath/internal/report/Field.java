package dev.hotpath.internal.report;

import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One typed value of a {@link Row}, and how two snapshots' values of it combine.
 *
 * @param key its name in JSON
 * @param nested for {@link Kind#ROWS}, the rows' shape; a supplier, because trees refer to
 *     themselves
 */
@SuppressWarnings("UnusedTypeParameter") // T types Row.get and Row.Builder.put.
public record Field<T>(String key, Kind kind, Role role, @Nullable Supplier<Shape> nested) {

  /** The part that a field plays when rows are merged. */
  public enum Role {
    /** Rows with equal keys are the same row. */
    KEY,
    /** Describes the row; one of the values is kept. */
    LABEL,
    /** Only grows between resets; values add up. */
    COUNTER,
    /** A level at the moment of reading; values add up. */
    GAUGE,
    /** The largest value is kept. */
    PEAK
  }

  public static Field<String> key(String key) {
    return new Field<>(key, Kind.TEXT, Role.KEY, null);
  }

  public static Field<String> text(String key) {
    return new Field<>(key, Kind.TEXT, Role.LABEL, null);
  }

  public static Field<List<String>> texts(String key) {
    return new Field<>(key, Kind.TEXTS, Role.LABEL, null);
  }

  public static Field<Boolean> flag(String key) {
    return new Field<>(key, Kind.FLAG, Role.PEAK, null);
  }

  public static Field<Long> counter(String key, Kind kind) {
    return new Field<>(key, kind, Role.COUNTER, null);
  }

  public static Field<Long> gauge(String key, Kind kind) {
    return new Field<>(key, kind, Role.GAUGE, null);
  }

  public static Field<Long> peak(String key, Kind kind) {
    return new Field<>(key, kind, Role.PEAK, null);
  }

  public static Field<Double> decimal(String key, Kind kind) {
    return new Field<>(key, kind, Role.GAUGE, null);
  }

  public static Field<Histogram> durations(String key) {
    return new Field<>(key, Kind.DURATIONS, Role.COUNTER, null);
  }

  public static Field<Histogram> sizes(String key) {
    return new Field<>(key, Kind.SIZES, Role.COUNTER, null);
  }

  public static Field<List<Row>> rows(String key, Supplier<Shape> shape) {
    return new Field<>(key, Kind.ROWS, Role.COUNTER, shape);
  }

  /** The shape of the nested rows. */
  public Shape shape() {
    return Objects.requireNonNull(nested, key).get();
  }
}
