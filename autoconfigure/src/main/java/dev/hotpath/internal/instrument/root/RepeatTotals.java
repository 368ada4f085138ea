package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.record.read.History;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.SectionSource;
import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Adds up each N+1 by root and callee, which is what the finding of that kind rests on. */
final class RepeatTotals implements SectionSource {
  private static final int MOST_PAIRS = 500;

  private final Map<List<String>, Pair> pairs = new LinkedHashMap<>();

  private static final class Pair {
    final History<Row> history = new History<>(FindingsSection.SHAPE::merge);
    @Nullable Row slice;

    /** It is looked for only until the N+1 has been warned of. */
    @Nullable String line;
  }

  synchronized void add(Operation root, Operation callee, Repeat repeat) {
    List<String> key = List.of(root.id(), callee.id());
    Pair pair =
        pairs.size() < MOST_PAIRS ? pairs.computeIfAbsent(key, k -> new Pair()) : pairs.get(key);
    if (pair == null) {
      return;
    }
    pair.line = pair.line == null ? repeat.line : pair.line;
    Row request =
        Row.builder()
            .put(FindingsSection.ROOT, root.id())
            .put(FindingsSection.CALLEE, callee.id())
            .put(HotspotsSection.LOCATION, pair.line)
            .put(FindingsSection.REMEDY, repeat.kind.remedyForRepeats())
            .put(FindingsSection.REQUESTS, 1L)
            .put(Fields.CALLS, repeat.count)
            .put(Fields.TOTAL, repeat.nanos)
            .build();
    pair.slice = pair.slice == null ? request : FindingsSection.SHAPE.merge(pair.slice, request);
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
