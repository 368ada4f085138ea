package dev.hotpath.internal.report.capture;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.Sums;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields of a capture's events, and the same events as a waterfall. */
public final class CaptureEvents {

  /** The section of a wait that samples have shown. Its id is the activity. */
  public static final String WAITS = "waits";

  /** The section of other work that samples have shown on a task's thread. */
  public static final String TASKS = "tasks";

  public static final Field<String> SECTION = Field.text("section");
  public static final Field<String> ID = Field.text("id");

  /** Since the start of the captured call. */
  public static final Field<Long> START = Field.peak("startNs", Kind.NANOS);

  /** With the time of fetching rows. Of several calls, it is their sum. */
  public static final Field<Long> DURATION = CapturesSection.DURATION;

  /** From the first start to the last end or row, where that is longer than the duration. */
  public static final Field<Long> SPAN = Field.peak("spanNs", Kind.NANOS);

  /** It is absent from an event that is a single call. */
  public static final Field<Long> CALLS = Field.peak("calls", Kind.COUNT);

  public static final Field<Long> ERRORS = Field.peak("errors", Kind.COUNT);
  public static final Field<Long> ROWS = Field.peak("rows", Kind.COUNT);
  public static final Field<String> LOCATION = Field.text("location");
  public static final Field<String> ACTIVITY = Field.text("activity");

  /** The stacks that an event rests on. It is absent from one that was timed. */
  public static final Field<Long> SAMPLES = Field.peak("samples", Kind.COUNT);

  /** The index of the earlier event that this one lies in. */
  public static final Field<Long> PARENT = Field.peak("parent", Kind.COUNT);

  /** A bar's level in the waterfall, from 0. */
  public static final Field<Long> DEPTH = Field.peak("depth", Kind.COUNT);

  static final Shape SHAPE =
      Shape.of(
          SECTION,
          ID,
          START,
          DURATION,
          SPAN,
          CALLS,
          ERRORS,
          ROWS,
          LOCATION,
          ACTIVITY,
          SAMPLES,
          PARENT,
          Fields.THREAD,
          CapturesSection.EXCEPTION,
          CapturesSection.OPEN);

  private CaptureEvents() {}

  /**
   * One bar for the events that have the same caller, name and line. Each bar is followed by those
   * within it, in the order of their first starts.
   */
  public static List<Row> waterfall(List<Row> events) {
    Bar top = new Bar(-1);
    List<Bar> bars = new ArrayList<>();
    for (Row event : events) {
      long parent = event.get(PARENT, -1L);
      Bar caller = parent >= 0 && parent < bars.size() ? bars.get((int) parent) : top;
      List<String> key =
          List.of(event.get(SECTION, ""), event.get(ID, ""), event.get(LOCATION, ""));
      Bar bar = caller.within.computeIfAbsent(key, absent -> new Bar(caller.depth + 1));
      bar.events.add(event);
      bars.add(bar);
    }
    List<Row> rows = new ArrayList<>();
    List<Bar> due = new ArrayList<>(top.within.values());
    Collections.reverse(due);
    while (!due.isEmpty()) {
      Bar bar = due.remove(due.size() - 1);
      rows.add(bar.toRow());
      int end = due.size();
      bar.within.values().forEach(inner -> due.add(end, inner));
    }
    return rows;
  }

  /** From the event's start to its last end or row. */
  public static long spanOf(Row event) {
    return event.get(SPAN, event.get(DURATION, 0L));
  }

  /** A figure that a file cannot make negative. */
  public static long sum(List<Row> events, Field<Long> field, long whenAbsent) {
    return events.stream()
        .mapToLong(event -> Math.max(0, event.get(field, whenAbsent)))
        .reduce(0, Sums::add);
  }

  private static final class Bar {
    final long depth;
    final List<Row> events = new ArrayList<>();
    final Map<List<String>, Bar> within = new LinkedHashMap<>();

    Bar(long depth) {
      this.depth = depth;
    }

    Row toRow() {
      Row first = events.get(0);
      long end =
          events.stream().mapToLong(event -> event.get(START, 0L) + spanOf(event)).max().orElse(0);
      Row.Builder row = first.toBuilder();
      for (Field<Long> field : List.of(DURATION, ERRORS, ROWS, SAMPLES)) {
        row.put(field, firstOf(field) == null ? null : sum(events, field, 0));
      }
      boolean oneThread =
          events.stream().map(event -> event.get(Fields.THREAD, "")).distinct().count() == 1;
      return row.put(PARENT, null)
          .put(DEPTH, depth)
          .put(CALLS, sum(events, CALLS, 1))
          .put(SPAN, end - first.get(START, 0L))
          .put(Fields.THREAD, oneThread ? first.get(Fields.THREAD) : null)
          .put(CapturesSection.EXCEPTION, firstOf(CapturesSection.EXCEPTION))
          .put(CapturesSection.OPEN, firstOf(CapturesSection.OPEN))
          .build();
    }

    private <T> @Nullable T firstOf(Field<T> field) {
      return events.stream()
          .flatMap(event -> Stream.ofNullable(event.get(field)))
          .findFirst()
          .orElse(null);
    }
  }
}
