package dev.hotpath.internal.report;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What sections need to turn stored rows into reported ones. */
public final class Presentation {

  private static final double NANOS_PER_SECOND = 1e9;

  private final List<Percentile> percentiles;
  private final List<String> percentileKeys;
  private final Map<String, String> shortNames;
  private final TreeFilter treeFilter;
  private final long spanNs;
  private final Snapshot snapshot;
  private final Map<Class<?>, Object> derived = new HashMap<>();

  /** For names and derived values alone, without percentiles or a filter. */
  public Presentation(Snapshot snapshot) {
    this(snapshot, List.of(), TreeFilter.NONE);
  }

  public Presentation(Snapshot snapshot, List<Percentile> percentiles, TreeFilter treeFilter) {
    this.treeFilter = treeFilter;
    this.percentiles = percentiles;
    this.percentileKeys = percentiles.stream().map(Percentile::key).toList();
    this.shortNames = ShortNames.of(snapshot);
    this.spanNs = snapshot.header().spanNs();
    this.snapshot = snapshot;
  }

  /** For a section that is worked out from its {@linkplain Section#sources() sources}. */
  public Snapshot snapshot() {
    return snapshot;
  }

  public TreeFilter treeFilter() {
    return treeFilter;
  }

  /** A value that several sections need, which is worked out only once. */
  public <T> T derived(Class<T> type, Supplier<T> derive) {
    return type.cast(derived.computeIfAbsent(type, absent -> derive.get()));
  }

  /** The stored fields, with a name for each id and a summary for each histogram. */
  public Row.Builder copy(Shape shape, Row stored) {
    Row.Builder row = Row.builder();
    for (Field<?> field : shape.fields()) {
      Object value = stored.get(field);
      if (value instanceof Histogram histogram) {
        row.put(field.key(), summary(histogram, field.kind() == Kind.SIZES ? "Bytes" : "Ns"));
      } else if (value instanceof List<?> rows && field.kind() == Kind.ROWS) {
        List<Row> copies = MappedList.of(rows, nested -> copy(field.shape(), (Row) nested).build());
        row.put(field.key(), rows instanceof MappedList ? copies : List.copyOf(copies));
      } else if (value != null) {
        row.put(field.key(), value);
        if (field.equals(Fields.ID)) {
          row.put(Fields.NAME, nameOf((String) value));
        }
      }
    }
    return row;
  }

  public String nameOf(String id) {
    return shortNames.getOrDefault(id, id);
  }

  /** The amount per second of the time that the snapshot covers; null if that is none. */
  public @Nullable Double perSecond(long amount) {
    return ratio(amount * NANOS_PER_SECOND, spanNs);
  }

  /** The time as a share of the time that the snapshot covers; null if that is none. */
  public @Nullable Double percentOfSpan(long nanos) {
    return ratio(100.0 * nanos, spanNs);
  }

  /** Divides, and returns null if the whole is zero. */
  public static @Nullable Double ratio(double part, long whole) {
    return whole == 0 ? null : part / whole;
  }

  public Row percentilesOf(Histogram histogram) {
    long[] values = histogram.valuesAt(percentiles);
    Row.Builder row = Row.builder();
    for (int i = 0; i < values.length; i++) {
      row.put(percentileKeys.get(i), values[i]);
    }
    return row.build();
  }

  private Row summary(Histogram histogram, String unit) {
    return Row.builder()
        .put("count", histogram.count())
        .put("total" + unit, histogram.sum())
        .put("mean" + unit, histogram.mean())
        .put("min" + unit, histogram.min())
        .put("max" + unit, histogram.max())
        .put("percentiles", percentilesOf(histogram))
        .build();
  }
}
