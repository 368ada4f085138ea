package dev.hotpath.internal.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** The fields that a kind of row has in a snapshot. Storing and merging need nothing else. */
public record Shape(List<Field<?>> fields) {

  public static Shape of(Field<?>... fields) {
    return new Shape(List.of(fields));
  }

  public Shape with(Field<?>... more) {
    return new Shape(Stream.concat(fields.stream(), Stream.of(more)).toList());
  }

  /** The values that identify the row; empty if rows of this shape each stand alone. */
  public List<Object> keyOf(Row row) {
    List<Object> key = new ArrayList<>(2);
    for (Field<?> field : fields) {
      if (field.role() == Field.Role.KEY) {
        key.add(Objects.requireNonNullElse(row.get(field), ""));
      }
    }
    return key;
  }

  /** Returns the rows of both lists, and combines those that have the same key. */
  public List<Row> merge(List<Row> left, List<Row> right) {
    Map<Object, Row> merged = new LinkedHashMap<>();
    for (List<Row> rows : List.of(left, right)) {
      for (Row row : rows) {
        List<Object> key = keyOf(row);
        merged.merge(key.isEmpty() ? new Object() : key, row, this::merge);
      }
    }
    return List.copyOf(merged.values());
  }

  public Row merge(Row left, Row right) {
    Row.Builder merged = Row.builder();
    for (Field<?> field : fields) {
      Object a = left.get(field);
      Object b = right.get(field);
      merged.put(field.key(), a == null ? b : b == null ? a : combine(field, a, b));
    }
    return merged.build();
  }

  /** Combines two values of one field. */
  @SuppressWarnings("unchecked") // The kind determines the type.
  public static Object combine(Field<?> field, Object a, Object b) {
    boolean peak = field.role() == Field.Role.PEAK;
    return switch (field.kind()) {
      // The first label by alphabet is kept, so that the order of merging does not matter.
      case TEXT, TEXTS -> a.toString().compareTo(b.toString()) <= 0 ? a : b;
      case FLAG -> (Boolean) a || (Boolean) b;
      case COUNT, NANOS, BYTES ->
          peak ? Math.max((Long) a, (Long) b) : Sums.add((Long) a, (Long) b);
      case PERCENT, DECIMAL -> (Double) a + (Double) b;
      case DURATIONS, SIZES -> ((Histogram) a).plus((Histogram) b);
      case ROWS -> field.shape().merge((List<Row>) a, (List<Row>) b);
    };
  }
}
