package dev.hotpath.internal.present.snapshot;

import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Shape;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Rows with a key that are being added up in place, so that adding a snapshot does not copy the
 * whole sum. Each is held as {@link Row#valuesIn} gives it, but a nested list may be a sum too.
 */
public final class RowSums {

  /** Among more rows than this, a map finds a key sooner than a search does. */
  private static final int MOST_SEARCHED = 8;

  private final Shape shape;
  private @Nullable Object[][] rows = new Object[1][];
  private int size;
  private @Nullable Map<List<Object>, @Nullable Object[]> byKey;

  private RowSums(Shape shape) {
    this.shape = shape;
  }

  /** Takes a sum, a list of rows with distinct keys, or null. */
  public static RowSums of(Shape shape, @Nullable Object rows) {
    if (rows instanceof RowSums already) {
      return already;
    }
    RowSums sums = new RowSums(shape);
    if (rows instanceof List<?> list) {
      list.forEach(row -> sums.append(((Row) row).valuesIn(shape)));
    }
    return sums;
  }

  /** Returns the values of the row that has the same key as these. */
  public @Nullable Object @Nullable [] find(@Nullable Object[] values) {
    if (size <= MOST_SEARCHED) {
      for (int i = 0; i < size; i++) {
        if (shape.haveSameKey(rows[i], values)) {
          return rows[i];
        }
      }
      return null;
    }
    if (byKey == null) {
      byKey = new HashMap<>();
      for (int i = 0; i < size; i++) {
        byKey.put(shape.keyOf(rows[i]), rows[i]);
      }
    }
    return byKey.get(shape.keyOf(values));
  }

  public void append(@Nullable Object[] values) {
    if (size == rows.length) {
      rows = Arrays.copyOf(rows, 2 * size);
    }
    rows[size++] = values;
    if (byKey != null) {
      byKey.put(shape.keyOf(values), values);
    }
  }

  int size() {
    return size;
  }

  @Nullable Object[] get(int index) {
    return rows[index];
  }

  void retain(Predicate<@Nullable Object[]> kept) {
    int before = size;
    size = 0;
    for (int i = 0; i < before; i++) {
      if (kept.test(rows[i])) {
        rows[size++] = rows[i];
      }
    }
    Arrays.fill(rows, size, before, null);
    byKey = null;
  }

  /** The sum so far, in the order in which the keys first came. */
  public List<Row> toRows() {
    Row[] result = new Row[size];
    for (int i = 0; i < size; i++) {
      @Nullable Object[] values = rows[i].clone();
      for (int place = 0; place < values.length; place++) {
        if (values[place] instanceof RowSums nested) {
          values[place] = nested.toRows();
        }
      }
      result[i] = shape.rowOf(values);
    }
    return List.of(result);
  }
}
