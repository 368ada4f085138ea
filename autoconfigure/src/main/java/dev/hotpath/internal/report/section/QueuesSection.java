package dev.hotpath.internal.report.section;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;

/** Watched queues. */
public final class QueuesSection extends AbstractSection {

  public static final Field<String> TYPE = Field.text("type");

  /** One of active, full and gone. */
  public static final Field<String> STATE = Field.text("state");

  /** Absent if there is no bound. */
  public static final Field<Long> CAPACITY = Field.gauge("capacity", Kind.COUNT);

  public static final Field<Long> SENT = Field.counter("sent", Kind.COUNT);

  /** Absent if there is no size function. */
  public static final Field<Long> SENT_BYTES = Field.counter("sentBytes", Kind.BYTES);

  public static final Field<Long> RECEIVED = Field.counter("received", Kind.COUNT);

  /** Elements that were taken out by remove, clear or an iterator, rather than at the head. */
  public static final Field<Long> REMOVED = Field.counter("removed", Kind.COUNT);

  public static final Field<Long> QUEUED = Field.gauge("queued", Kind.COUNT);
  public static final Field<Long> MAX_QUEUED = Field.peak("maxQueued", Kind.COUNT);
  public static final Field<Long> QUEUED_BYTES = Field.gauge("queuedBytes", Kind.BYTES);
  public static final Field<Long> REJECTED = Field.counter("rejected", Kind.COUNT);
  public static final Field<Histogram> DELAY = Field.durations("delay");

  /** The waiting times of producers that found the queue full. */
  public static final Field<Histogram> BLOCKED = Field.durations("blocked");

  private static final Shape SHAPE =
      Shape.of(
          Fields.ID,
          TYPE,
          STATE,
          CAPACITY,
          SENT,
          SENT_BYTES,
          RECEIVED,
          REMOVED,
          QUEUED,
          MAX_QUEUED,
          QUEUED_BYTES,
          REJECTED,
          DELAY,
          BLOCKED);

  QueuesSection() {
    super(
        "queues",
        SHAPE,
        "No queue is watched. Use the one that profiler.flow().queue(name, queue) returns.",
        TableLayout.of(
            "Queues",
            "delay.totalNs",
            Column.of("Type", TYPE),
            Column.of("State", STATE),
            Column.of("Capacity", CAPACITY),
            Column.of("Sent", SENT),
            Column.of("Bytes sent", SENT_BYTES),
            Column.of("Received", RECEIVED),
            Column.of("Queued", QUEUED),
            Column.of("Max queued", MAX_QUEUED),
            Column.of("Memory", QUEUED_BYTES),
            Column.of("Rejected", REJECTED),
            Column.of("Delay mean", Kind.NANOS, "delay", "meanNs"),
            Column.of("Delay max", Kind.NANOS, "delay", "maxNs"),
            Column.of("Blocked", Kind.NANOS, "blocked", "totalNs")),
        TableLayout.of(
            "Time in queues",
            "delay.totalNs",
            Column.of("Count", Kind.COUNT, "delay", "count"),
            Column.percentiles("", Kind.NANOS, "delay"),
            Column.of("Total", Kind.NANOS, "delay", "totalNs")));
  }
}
