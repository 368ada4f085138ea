package dev.hotpath.internal.report;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Named values in a fixed order; immutable. A value is a string, boolean, long, double, {@link
 * Samples}, row or list. What was not measured is not there.
 */
public final class Row {

  private final Map<String, Object> values;

  private Row(Map<String, Object> values) {
    this.values = values;
  }

  public static Builder builder() {
    return new Builder(new LinkedHashMap<>());
  }

  public Builder toBuilder() {
    return new Builder(new LinkedHashMap<>(values));
  }

  @SuppressWarnings("unchecked") // The builder took the value under the same typed field.
  public <T> @Nullable T get(Field<T> field) {
    return (T) values.get(field.key());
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
      value = row.values.get(key);
    }
    return value;
  }

  public Map<String, Object> values() {
    return Collections.unmodifiableMap(values);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Row that && values.equals(that.values);
  }

  @Override
  public int hashCode() {
    return values.hashCode();
  }

  @Override
  public String toString() {
    return values.toString();
  }

  /** Builds one row, which takes over its values. Putting null leaves the value out. */
  public static final class Builder {
    private Map<String, Object> values;

    private Builder(Map<String, Object> values) {
      this.values = values;
    }

    public <T> Builder put(Field<T> field, @Nullable T value) {
      return put(field.key(), value);
    }

    /** For readers of JSON, and for values that are derived and so have no field. */
    public Builder put(String key, @Nullable Object value) {
      if (value == null) {
        values.remove(key);
      } else {
        values.put(key, value instanceof List<?> list ? List.copyOf(list) : value);
      }
      return this;
    }

    public Row build() {
      Row row = new Row(values);
      values = Map.of();
      return row;
    }
  }
}
