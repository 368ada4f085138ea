package dev.hotpath.internal.instrument.connection;

import dev.hotpath.internal.record.counter.Counters;
import dev.hotpath.internal.record.counter.PackedHistory;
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
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The nested rows of one field, such as a data source's holders. It honours windows and resets, and
 * adds up whatever passes its limit in {@code <other>}. Its owner's lock guards it, except for the
 * histories, which only readers touch.
 */
final class Breakdown {

  private final Field<List<Row>> field;
  private final List<Field<?>> keyFields;
  private final Object lock;
  private final int limit;
  private final Map<Key, Entry> entries = new HashMap<>();

  /** The values of the shape's key fields, in their order. */
  private record Key(@Nullable String first, @Nullable String second, @Nullable String third) {}

  /** The figures of one key. */
  static final class Entry {

    volatile @Nullable String location;

    /** Whether a stack has been searched for the location, which is done only once. */
    volatile boolean located;

    /** For a holder, whether it has given a connection back before. */
    boolean warm;

    private final Key key;
    private final Counters counters = new Counters();
    private final PackedHistory history = new PackedHistory();
    private boolean removed;

    private Entry(Key key) {
      this.key = key;
    }

    /** Those of the current slice. */
    Counters counters() {
      return counters;
    }
  }

  Breakdown(Field<List<Row>> field, Object lock, int limit) {
    this.field = field;
    this.keyFields =
        field.shape().fields().stream().filter(key -> key.role() == Field.Role.KEY).toList();
    this.lock = lock;
    this.limit = limit;
  }

  /** The caller holds the lock. */
  Entry entry(@Nullable String first, @Nullable String second, @Nullable String third) {
    Key key = new Key(first, second, third);
    Entry entry = entries.get(key);
    if (entry == null) {
      Key admitted = entries.size() < limit ? key : new Key(Fields.OTHER, null, null);
      entry = entries.computeIfAbsent(admitted, Entry::new);
    }
    return entry;
  }

  /** The same, without a lookup if the key is still that of an earlier answer. */
  Entry entryAgain(@Nullable Entry earlier, @Nullable String first, @Nullable String second) {
    return earlier != null
            && !earlier.removed
            && Objects.equals(earlier.key.first(), first)
            && Objects.equals(earlier.key.second(), second)
        ? earlier
        : entry(first, second, null);
  }

  void read(Reading reading, Row.Builder row) {
    List<Entry> all;
    synchronized (lock) {
      all = List.copyOf(entries.values());
      if (reading.isReset()) {
        all.forEach(entry -> entry.removed = true);
        entries.clear();
      }
    }
    List<Row> rows = new ArrayList<>();
    for (Entry entry : all) {
      Counters figures = entry.history.read(reading, current(entry, false));
      if (figures != null) {
        rows.add(toRow(entry, figures));
      }
    }
    row.put(field, rows);
  }

  void seal(Slices slices) {
    List<Entry> all;
    synchronized (lock) {
      all = List.copyOf(entries.values());
    }
    for (Entry entry : all) {
      Counters ended = current(entry, true);
      if (ended != null || entry.history.isDue(slices)) {
        entry.history.seal(slices, ended);
      }
    }
  }

  private @Nullable Counters current(Entry entry, boolean take) {
    synchronized (lock) {
      Counters copy = entry.counters.size() == 0 ? null : new Counters().addAll(entry.counters);
      if (take) {
        entry.counters.clear();
      }
      return copy;
    }
  }

  private Row toRow(Entry entry, Counters figures) {
    Key key = entry.key;
    Row.Builder row = Row.builder();
    @Nullable String[] values = {key.first(), key.second(), key.third()};
    for (int i = 0; i < keyFields.size(); i++) {
      row.put(keyFields.get(i).key(), values[i]);
    }
    figures.putInto(row);
    return row.put(
            ConnectionsSection.LOCATION, Fields.OTHER.equals(key.first()) ? null : entry.location)
        .build();
  }
}
