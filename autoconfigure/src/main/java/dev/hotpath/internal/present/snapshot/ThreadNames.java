package dev.hotpath.internal.present.snapshot;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.section.InflightSection;
import dev.hotpath.internal.report.section.LocksSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Adds a source's name to the names of its threads. Instances name their threads alike, so a merged
 * report could otherwise not say where a call is stuck.
 */
final class ThreadNames {

  private static final String AT = " @ ";

  private static final Set<Section> WITH_THREADS =
      Set.of(
          Sections.LOCKS,
          Sections.CONNECTIONS,
          Sections.INFLIGHT,
          Sections.DEADLOCKS,
          Sections.THREADS,
          Sections.CALLS,
          Sections.TIMELINE,
          Sections.RECENT);

  /** A deadlock's holder is the same field as a lock's. */
  private static final Set<Field<?>> THREAD_NAMES =
      Set.of(Fields.THREAD, InflightSection.WAITING_FOR, LocksSection.HOLDER, LocksSection.WAITERS);

  private final String suffix;

  ThreadNames(String source) {
    this.suffix = AT + source.replaceFirst("^https?://", "");
  }

  Snapshot mark(Snapshot snapshot) {
    Map<Section, List<Row>> sections = new HashMap<>(snapshot.sections());
    for (Section section : WITH_THREADS) {
      Set<Field<?>> names = section.equals(Sections.THREADS) ? Set.of(Fields.NAME) : THREAD_NAMES;
      sections.computeIfPresent(section, (same, rows) -> rows(section.shape(), rows, names));
    }
    return new Snapshot(snapshot.header(), snapshot.signatures(), sections);
  }

  private List<Row> rows(Shape shape, List<?> rows, Set<Field<?>> names) {
    return rows.stream().map(row -> row(shape, (Row) row, names)).toList();
  }

  private Row row(Shape shape, Row row, Set<Field<?>> names) {
    Row.Builder marked = row.toBuilder();
    for (Field<?> field : shape.fields()) {
      Object value = row.get(field);
      if (value != null && field.kind() == Kind.ROWS) {
        marked.put(field.key(), rows(field.shape(), (List<?>) value, names));
      } else if (value != null && names.contains(field)) {
        marked.put(
            field.key(),
            value instanceof List<?> all ? all.stream().map(this::name).toList() : name(value));
      }
    }
    return marked.build();
  }

  /** A thread that was renamed by an earlier merge keeps its name. */
  private String name(Object thread) {
    String name = thread.toString();
    return name.contains(AT) ? name : name + suffix;
  }
}
