package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.record.read.History;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.SectionSource;
import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.database.RepeatFields;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Adds up repeated calls and wasteful queries by root and callee, for the findings on them. */
final class RepeatTotals implements SectionSource {
  private static final int MOST_PAIRS = 1000;

  private final Map<List<Object>, Pair> pairs = new LinkedHashMap<>();

  private static final class Pair {
    final History<Row> history = new History<>(FindingsSection.SHAPE::merge);
    @Nullable Row slice;

    /** It is looked for only until the N+1 has been warned of. */
    @Nullable String line;
  }

  /** Adds one call of a root. */
  synchronized void add(Row request) {
    List<Object> key = FindingsSection.SHAPE.keyOf(request);
    // Reads that are sent twice are common, and must leave room for what matters more.
    boolean minor =
        request.get(RepeatFields.DUPLICATES) != null
            && !request.get(RepeatFields.REACHES_THRESHOLD, false);
    Pair pair =
        pairs.size() < (minor ? MOST_PAIRS / 2 : MOST_PAIRS)
            ? pairs.computeIfAbsent(key, k -> new Pair())
            : pairs.get(key);
    if (pair == null) {
      return;
    }
    pair.line = pair.line == null ? request.get(HotspotsSection.LOCATION) : pair.line;
    Row placed = request.toBuilder().put(HotspotsSection.LOCATION, pair.line).build();
    pair.slice = pair.slice == null ? placed : FindingsSection.SHAPE.merge(pair.slice, placed);
  }

  @Override
  public synchronized void read(Reading reading) {
    if (reading.wants(Sections.FINDINGS)) {
      for (Pair pair : pairs.values()) {
        Row row = pair.history.read(reading, pair.slice);
        if (row != null) {
          reading.add(Sections.FINDINGS, row);
        }
      }
    }
    if (reading.isReset()) {
      pairs.clear();
    }
  }

  @Override
  public synchronized void seal(Slices slices) {
    for (Pair pair : pairs.values()) {
      pair.history.seal(slices, pair.slice);
      pair.slice = null;
    }
  }
}
