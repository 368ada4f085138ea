package dev.hotpath.internal.report.section;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;

/** Watched executors and schedulers. */
public final class ExecutorsSection extends AbstractSection {

  /** The most tasks that can run at once, where that is known and bounded. */
  public static final Field<Long> THREADS = Field.gauge("maxThreads", Kind.COUNT);

  /** The tasks that were submitted, including rejected ones. */
  public static final Field<Long> SUBMITTED = Field.counter("submitted", Kind.COUNT);

  public static final Field<Long> ACTIVE = Field.gauge("active", Kind.COUNT);
  public static final Field<Long> QUEUED = Field.gauge("queued", Kind.COUNT);
  public static final Field<Long> MAX_QUEUED = Field.peak("maxQueued", Kind.COUNT);

  /** The tasks that ended without an exception. */
  public static final Field<Long> COMPLETED = Field.counter("completed", Kind.COUNT);

  public static final Field<Long> FAILED = Field.counter("failed", Kind.COUNT);
  public static final Field<Long> REJECTED = Field.counter("rejected", Kind.COUNT);
  public static final Field<Histogram> WAIT = Field.durations("wait");
  public static final Field<Histogram> RUN = Field.durations("run");

  private static final Shape SHAPE =
      Shape.of(
          Fields.ID,
          THREADS,
          SUBMITTED,
          ACTIVE,
          QUEUED,
          MAX_QUEUED,
          COMPLETED,
          FAILED,
          Fields.CANCELLED,
          REJECTED,
          WAIT,
          RUN);

  ExecutorsSection() {
    super(
        "executors",
        SHAPE,
        "No executor is watched. Spring's own appear once they are created; pass others to profiler.flow().executor(name, executor).",
        TableLayout.of(
            "Executors",
            "run.totalNs",
            Column.of("Threads", THREADS),
            Column.of("Submitted", SUBMITTED),
            Column.of("Active", ACTIVE),
            Column.of("Queued", QUEUED),
            Column.of("Completed", COMPLETED),
            Column.of("Failed", FAILED),
            Column.of("Rejected", REJECTED),
            Column.of("Wait mean", Kind.NANOS, "wait", "meanNs"),
            Column.of("Wait max", Kind.NANOS, "wait", "maxNs"),
            Column.of("Run mean", Kind.NANOS, "run", "meanNs"),
            Column.of("Run max", Kind.NANOS, "run", "maxNs")),
        TableLayout.of(
            "Task times",
            "run.totalNs",
            Column.percentiles("Wait", Kind.NANOS, "wait"),
            Column.percentiles("Run", Kind.NANOS, "run")));
  }
}
