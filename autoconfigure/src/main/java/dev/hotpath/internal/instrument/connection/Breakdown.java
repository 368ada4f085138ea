package dev.hotpath.internal.instrument.connection;

import dev.hotpath.internal.record.counter.Counters;
import dev.hotpath.internal.record.read.History;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.database.ConnectionsSection;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The nested rows of one field, such as a data source's holders. It honours windows and resets, and
 * adds up whatever passes its limit in {@code <other>}. Its owner's lock guards it, except for the
 * history, which only readers touch.
 */
final class Breakdown {

  private final Field<List<Row>> field;
  private final List<Field<?>> keyFields;
  private final Object lock;
  private final int limit;
  private final Map<Key, Entry> entries = new HashMap<>();
  private final History<List<Row>> history;

  /** The values of the shape's key fields, in their order. */
  private record Key(@Nullable String first, @Nullable String second, @Nullable String third) {}

  /** The figures of one key in the current slice. */
  static final class Entry {

    volatile @Nullable String location;

    /** Whether a stack has been searched for the location, which is done only once. */
    volatile boolean located;

    /** For a holder, whether it has given a connection back before. */
    boolean warm;

    private @Nullable Counters counters;

    Counters counters() {
      if (counters == null) {
        counters = new Counters();
      }
      return counters;
    }
  }

  Breakdown(Field<List<Row>> field, Object lock, int limit) {
    this.field = field;
    this.keyFields =
        field.shape().fields().stream().filter(key -> key.role() == Field.Role.KEY).toList();
    this.lock = lock;
    this.limit = limit;
    this.history = new History<>(field.shape()::merge);
  }

  /** The caller holds the lock. */
  Entry entry(@Nullable String first, @Nullable String second, @Nullable String third) {
    Key key = new Key(first, second, third);
    Entry entry = entries.get(key);
    if (entry == null) {
      Key admitted = entries.size() < limit ? key : new Key(Fields.OTHER, null, null);
      entry = entries.computeIfAbsent(admitted, unused -> new Entry());
    }
    return entry;
  }

  void read(Reading reading, Row.Builder row) {
    List<Row> current;
    synchronized (lock) {
      current = rows();
      if (reading.isReset()) {
        entries.clear();
      }
    }
    row.put(field, history.read(reading, current));
    if (reading.isReset()) {
      history.clear();
    }
  }

  void seal(Slices slices) {
    List<Row> ended;
    synchronized (lock) {
      ended = rows();
      entries.values().forEach(entry -> entry.counters = null);
    }
    history.seal(slices, ended.isEmpty() ? null : ended);
  }

  private List<Row> rows() {
    List<Row> rows = new ArrayList<>();
    entries.forEach(
        (key, entry) -> {
          if (entry.counters != null) {
            Row.Builder row = Row.builder();
            @Nullable String[] values = {key.first(), key.second(), key.third()};
            for (int i = 0; i < keyFields.size(); i++) {
              row.put(keyFields.get(i).key(), values[i]);
            }
            entry.counters.putInto(row);
            row.put(
                ConnectionsSection.LOCATION,
                Fields.OTHER.equals(key.first()) ? null : entry.location);
            rows.add(row.build());
          }
        });
    return rows;
  }
}
