package dev.hotpath.internal.report;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields that a kind of row has in a snapshot. Storing and merging need nothing else. */
public final class Shape {

  private final List<Field<?>> fields;
  private final int[] keyPlaces;
  private final String[] keys;
  private final int[] hashes;

  private Shape(List<Field<?>> fields) {
    this.fields = fields;
    this.keyPlaces =
        IntStream.range(0, fields.size())
            .filter(place -> fields.get(place).role() == Field.Role.KEY)
            .toArray();
    this.keys = fields.stream().map(Field::key).toArray(String[]::new);
    this.hashes = Stream.of(keys).mapToInt(String::hashCode).toArray();
  }

  public static Shape of(Field<?>... fields) {
    return new Shape(List.of(fields));
  }

  public Shape with(Field<?>... more) {
    return new Shape(Stream.concat(fields.stream(), Stream.of(more)).toList());
  }

  public List<Field<?>> fields() {
    return fields;
  }

  /**
   * Returns the place of the field with this key, or -1. Values usually stand in the order of their
   * fields, so the search begins at the place that is expected.
   */
  public int indexOf(String key, int expected) {
    int hash = key.hashCode();
    for (int i = expected; i < expected + hashes.length; i++) {
      int place = i < hashes.length ? i : i - hashes.length;
      if (hashes[place] == hash && keys[place].equals(key)) {
        return place;
      }
    }
    return -1;
  }

  /** The reverse of {@link Row#valuesIn}. A list among the values must be immutable. */
  public Row rowOf(@Nullable Object[] values) {
    int present = 0;
    for (Object value : values) {
      present += value == null ? 0 : 1;
    }
    Object[] entries = new Object[2 * present];
    int at = 0;
    for (int place = 0; place < values.length; place++) {
      Object value = values[place];
      if (value != null) {
        entries[at++] = keys[place];
        entries[at++] = value;
      }
    }
    return new Row(entries);
  }

  /** Without a key, rows of this shape each stand alone. */
  public boolean hasKey() {
    return keyPlaces.length > 0;
  }

  /** The values that identify the row; empty if the shape has no key. */
  public List<Object> keyOf(Row row) {
    Object[] key = new Object[keyPlaces.length];
    for (int part = 0; part < key.length; part++) {
      key[part] = keyPart(row.get(fields.get(keyPlaces[part])));
    }
    return List.of(key);
  }

  public List<Object> keyOf(@Nullable Object[] values) {
    Object[] key = new Object[keyPlaces.length];
    for (int part = 0; part < key.length; part++) {
      key[part] = keyPart(values[keyPlaces[part]]);
    }
    return List.of(key);
  }

  public boolean haveSameKey(@Nullable Object[] left, @Nullable Object[] right) {
    for (int place : keyPlaces) {
      if (!keyPart(left[place]).equals(keyPart(right[place]))) {
        return false;
      }
    }
    return true;
  }

  private static Object keyPart(@Nullable Object value) {
    return value == null ? "" : value;
  }

  /** Returns the rows of both lists, and combines those that have the same key. */
  public List<Row> merge(List<Row> left, List<Row> right) {
    if (left.size() + right.size() <= 1) {
      return List.copyOf(left.isEmpty() ? right : left);
    }
    Map<Object, Row> merged = new LinkedHashMap<>(2 * (left.size() + right.size()));
    for (List<Row> rows : List.of(left, right)) {
      for (Row row : rows) {
        merged.merge(hasKey() ? keyOf(row) : new Object(), row, this::merge);
      }
    }
    return List.copyOf(merged.values());
  }

  public Row merge(Row left, Row right) {
    @Nullable Object[] sum = left.valuesIn(this);
    addTo(sum, right.valuesIn(this));
    return rowOf(sum);
  }

  /** Combines the values of two rows that have the same key, in the first array. */
  public void addTo(@Nullable Object[] sum, @Nullable Object[] more) {
    for (int place = 0; place < sum.length; place++) {
      Object a = sum[place];
      Object b = more[place];
      if (b != null) {
        sum[place] = a == null ? b : combine(fields.get(place), a, b);
      }
    }
  }

  /** Combines two values of one field. */
  @SuppressWarnings("unchecked") // The kind determines the type.
  public static Object combine(Field<?> field, Object a, Object b) {
    boolean peak = field.role() == Field.Role.PEAK;
    return switch (field.kind()) {
      // The first label by alphabet is kept, so that the order of merging does not matter.
      case TEXT, TEXTS -> a.equals(b) || a.toString().compareTo(b.toString()) <= 0 ? a : b;
      case FLAG -> (Boolean) a || (Boolean) b;
      case COUNT, NANOS, BYTES ->
          peak ? Math.max((Long) a, (Long) b) : Sums.add((Long) a, (Long) b);
      case PERCENT, DECIMAL -> (Double) a + (Double) b;
      case DURATIONS, SIZES -> ((Histogram) a).plus((Histogram) b);
      case ROWS -> field.shape().merge((List<Row>) a, (List<Row>) b);
    };
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Shape that && fields.equals(that.fields);
  }

  @Override
  public int hashCode() {
    return fields.hashCode();
  }
}
