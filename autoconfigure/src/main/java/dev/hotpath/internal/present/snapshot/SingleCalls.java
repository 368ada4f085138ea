package dev.hotpath.internal.present.snapshot;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.CallsSection;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Aligns the individual calls of several sources, which cannot be added up. */
final class SingleCalls {

  private static final Comparator<Row> OLDEST_FIRST =
      Comparator.comparing(call -> call.get(Fields.AT, ""));
  private static final Comparator<Row> FASTEST_FIRST =
      Comparator.comparingLong(call -> call.get(CallsSection.DURATION_NS, 0L));

  private SingleCalls() {}

  /**
   * Renumbers the threads, because viewers draw one track per id and every JVM uses the same ids.
   */
  static List<Row> onTracksAfter(List<Row> taken, List<Row> timeline) {
    long last = taken.stream().mapToLong(call -> call.get(Fields.THREAD_ID, 0L)).max().orElse(0);
    return raised(timeline, Fields.THREAD_ID, Math.max(0, last));
  }

  /** Adds an amount to one field of every call. */
  static List<Row> raised(List<Row> calls, Field<Long> field, long by) {
    return calls.stream()
        .map(
            call ->
                call.toBuilder()
                    .put(field, Math.min(call.get(field, 0L), Long.MAX_VALUE - by) + by)
                    .build())
        .toList();
  }

  /** A row's details, with its lists in their documented order again. */
  static Row inOrder(Row details) {
    return details.toBuilder()
        .put(CallsSection.SLOWEST, sorted(details, CallsSection.SLOWEST, FASTEST_FIRST.reversed()))
        .put(CallsSection.RECENT, sorted(details, CallsSection.RECENT, OLDEST_FIRST.reversed()))
        .put(CallsSection.HISTORY, sorted(details, CallsSection.HISTORY, OLDEST_FIRST))
        .build();
  }

  private static @Nullable List<Row> sorted(
      Row details, Field<List<Row>> list, Comparator<Row> order) {
    List<Row> rows = details.get(list);
    return rows == null ? null : rows.stream().sorted(order).toList();
  }
}
