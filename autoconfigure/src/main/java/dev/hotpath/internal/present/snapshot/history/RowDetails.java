package dev.hotpath.internal.present.snapshot.history;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.section.TreeSection;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Makes the rows of {@code calls} for a span. A file stores only their slowest calls. */
final class RowDetails {

  /** For all rows together. */
  private static final int MOST_PERIODS = 5000;

  private final Predicate<String> wanted;
  private final Map<List<String>, List<Row>> periods = new HashMap<>();
  private int periodCount;

  RowDetails(Predicate<String> wanted) {
    this.wanted = wanted;
  }

  void addPeriod(HistoryFile file, Snapshot figures) {
    forEachRow(
        figures,
        (key, row) -> {
          if (periodCount++ < MOST_PERIODS) {
            periods
                .computeIfAbsent(key, first -> new ArrayList<>())
                .add(
                    Row.builder()
                        .put(Fields.AT, file.from().toString())
                        .put(CallsSection.SPAN, file.length().toNanos())
                        .put(TimingFields.DURATION, row.get(TimingFields.DURATION))
                        .build());
          }
        });
  }

  List<Row> of(Snapshot sum) {
    Map<List<String>, List<Row>> slowest = new HashMap<>();
    sum.rows(Sections.CALLS)
        .forEach(row -> slowest.put(keyOf(row), row.get(CallsSection.SLOWEST, List.of())));
    Map<List<String>, List<Row>> callers = new HashMap<>();
    Map<List<String>, List<Row>> callees = new HashMap<>();
    sum.rows(Sections.TREE).forEach(root -> addLinks(root, callers, callees));
    List<Row> rows = new ArrayList<>();
    forEachRow(
        sum,
        (key, row) ->
            rows.add(
                row.toBuilder()
                    .put(Fields.SECTION, key.get(0))
                    .put(Fields.CALLERS, row.get(Fields.CALLERS, largestFirst(callers.get(key))))
                    .put(CallsSection.CALLEES, largestFirst(callees.get(key)))
                    .put(CallsSection.HISTORY, periodsOf(key))
                    .put(CallsSection.SLOWEST, slowest.getOrDefault(key, List.of()))
                    .put(CallsSection.RECENT, List.of())
                    .build()));
    return rows;
  }

  /** The periods of instances that ran side by side overlap, and are joined. */
  private List<Row> periodsOf(List<String> key) {
    if (periodCount > MOST_PERIODS) {
      return List.of();
    }
    List<Row> joined = new ArrayList<>();
    for (Row period :
        periods.getOrDefault(key, List.of()).stream()
            .sorted(Comparator.comparing(RowDetails::startOf))
            .toList()) {
      Row before = joined.isEmpty() ? null : joined.get(joined.size() - 1);
      long offsetNs =
          before == null
              ? 0
              : TimeUnit.NANOSECONDS.convert(Duration.between(startOf(before), startOf(period)));
      if (before != null && offsetNs < before.require(CallsSection.SPAN) / 2) {
        Row later =
            period.toBuilder()
                .put(Fields.AT, null)
                .put(CallsSection.SPAN, offsetNs + period.require(CallsSection.SPAN))
                .build();
        joined.set(joined.size() - 1, CallsSection.PERIOD.merge(before, later));
      } else {
        joined.add(period);
      }
    }
    return joined;
  }

  private static Instant startOf(Row period) {
    return Instant.parse(period.require(Fields.AT));
  }

  private void forEachRow(Snapshot snapshot, BiConsumer<List<String>, Row> action) {
    for (Section section : Sections.LISTED) {
      // The details of a queue or an executor show the first distribution that it declares.
      Field<?> shown =
          section.shape().fields().stream()
              .filter(field -> field.kind() == Kind.DURATIONS)
              .findFirst()
              .orElse(null);
      if (shown == null || !section.shape().fields().contains(Fields.ID)) {
        continue;
      }
      for (Row row : snapshot.rows(section)) {
        String id = row.require(Fields.ID);
        if (row.get(shown) instanceof Histogram durations && wanted.test(id)) {
          Row timed =
              Sections.TIMED.contains(section)
                  ? row
                  : Row.builder().put(Fields.ID, id).put(TimingFields.DURATION, durations).build();
          action.accept(List.of(section.name(), id), timed);
        }
      }
    }
  }

  /** Returns the node's total time. */
  private static long addLinks(
      Row node, Map<List<String>, List<Row>> callers, Map<List<String>, List<Row>> callees) {
    long totalNs = node.get(Fields.SELF, 0L);
    for (Row child : node.get(TreeSection.CHILDREN, List.of())) {
      long childNs = addLinks(child, callers, callees);
      callers
          .computeIfAbsent(keyOf(child), first -> new ArrayList<>())
          .add(link(node, child, childNs));
      callees
          .computeIfAbsent(keyOf(node), first -> new ArrayList<>())
          .add(link(child, child, childNs));
      totalNs = Sums.add(totalNs, childNs);
    }
    return totalNs;
  }

  private static Row link(Row to, Row callee, long totalNs) {
    return Row.builder()
        .put(Fields.SECTION, to.get(Fields.SECTION))
        .put(Fields.ID, to.get(Fields.ID))
        .put(Fields.CALLS, callee.get(Fields.CALLS))
        .put(Fields.TOTAL, totalNs)
        .build();
  }

  private static List<Row> largestFirst(@Nullable List<Row> links) {
    return links == null
        ? List.of()
        : Fields.LINK.merge(links, List.of()).stream()
            .sorted(Comparator.comparingLong(link -> -link.get(Fields.TOTAL, 0L)))
            .toList();
  }

  private static List<String> keyOf(Row row) {
    return List.of(row.get(Fields.SECTION, ""), row.require(Fields.ID));
  }
}
