package dev.hotpath.internal.report;

import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Named values in a fixed order; immutable. A value is a string, boolean, long, double, {@link
 * Histogram}, row or list. What was not measured is not there.
 */
public final class Row {

  /** Each key, followed by its value. A map would take four times the memory of a whole report. */
  private final Object[] entries;

  Row(Object[] entries) {
    this.entries = entries;
  }

  public static Builder builder() {
    return new Builder(new Object[Builder.SPARE_SLOTS], 0);
  }

  public Builder toBuilder() {
    return new Builder(
        Arrays.copyOf(entries, entries.length + Builder.SPARE_SLOTS), entries.length);
  }

  @SuppressWarnings("unchecked") // The builder took the value under the same typed field.
  public <T> @Nullable T get(Field<T> field) {
    return (T) valueOf(field.key());
  }

  public <T> T get(Field<T> field, T whenAbsent) {
    T value = get(field);
    return value == null ? whenAbsent : value;
  }

  public <T> T require(Field<T> field) {
    return Objects.requireNonNull(get(field), field.key());
  }

  /** Follows keys through nested rows, such as {@code wait, percentiles, p99}. */
  public @Nullable Object at(List<String> path) {
    Object value = this;
    for (String key : path) {
      if (!(value instanceof Row row)) {
        return null;
      }
      value = row.valueOf(key);
    }
    return value;
  }

  public Map<String, Object> values() {
    return new Values();
  }

  /** Returns the values by the places of their fields in the shape, with null for absent ones. */
  public @Nullable Object[] valuesIn(Shape shape) {
    @Nullable Object[] values = new Object[shape.fields().size()];
    int next = 0;
    for (int at = 0; at < entries.length; at += 2) {
      int place = shape.indexOf((String) entries[at], next);
      if (place >= 0) {
        values[place] = entries[at + 1];
        next = place + 1;
      }
    }
    return values;
  }

  private @Nullable Object valueOf(@Nullable Object key) {
    int at = indexOf(key, entries, entries.length);
    return at < 0 ? null : entries[at + 1];
  }

  private static int indexOf(@Nullable Object key, Object[] entries, int length) {
    int hash = Objects.hashCode(key);
    for (int at = 0; at < length; at += 2) {
      String each = (String) entries[at];
      if (each.hashCode() == hash && each.equals(key)) {
        return at;
      }
    }
    return -1;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Row that && values().equals(that.values());
  }

  @Override
  public int hashCode() {
    return values().hashCode();
  }

  @Override
  public String toString() {
    return values().toString();
  }

  private final class Values extends AbstractMap<String, Object> {

    @Override
    public @Nullable Object get(@Nullable Object key) {
      return valueOf(key);
    }

    @Override
    public boolean containsKey(@Nullable Object key) {
      return valueOf(key) != null;
    }

    @Override
    public Set<Entry<String, Object>> entrySet() {
      List<Entry<String, Object>> pairs =
          MappedList.byIndex(
              entries.length / 2, i -> Map.entry((String) entries[2 * i], entries[2 * i + 1]));
      return new AbstractSet<>() {
        @Override
        public Iterator<Entry<String, Object>> iterator() {
          return pairs.iterator();
        }

        @Override
        public int size() {
          return pairs.size();
        }
      };
    }
  }

  /** Builds a row. Putting null leaves the value out. */
  public static final class Builder {

    private static final int SPARE_SLOTS = 16;

    private Object[] entries;
    private int length;

    private Builder(Object[] entries, int length) {
      this.entries = entries;
      this.length = length;
    }

    public <T> Builder put(Field<T> field, @Nullable T value) {
      return put(field.key(), value);
    }

    /** For readers of JSON, and for values that are derived and so have no field. */
    public Builder put(String key, @Nullable Object value) {
      int at = indexOf(key, entries, length);
      if (value != null) {
        int slot = at < 0 ? append(key) : at;
        entries[slot + 1] =
            value instanceof List<?> list && !(list instanceof MappedList)
                ? List.copyOf(list)
                : value;
      } else if (at >= 0) {
        length -= 2;
        System.arraycopy(entries, at + 2, entries, at, length - at);
      }
      return this;
    }

    private int append(String key) {
      if (length == entries.length) {
        entries = Arrays.copyOf(entries, 2 * length);
      }
      entries[length] = key;
      length += 2;
      return length - 2;
    }

    public Row build() {
      return new Row(Arrays.copyOf(entries, length));
    }
  }
}
