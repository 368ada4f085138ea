package dev.hotpath.internal.report.section;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;
import java.util.List;

/** Watched locks. A read-write lock has one row for each side. */
public final class LocksSection extends AbstractSection {

  /** The number of acquisitions. Reentrant ones are not counted. */
  public static final Field<Long> ACQUIRED = Field.counter("acquired", Kind.COUNT);

  public static final Field<Long> CONTENDED = Field.counter("contended", Kind.COUNT);
  public static final Field<Long> WAITING = Field.gauge("waiting", Kind.COUNT);
  public static final Field<String> HOLDER = Field.text("holder");
  public static final Field<List<String>> WAITERS = Field.texts("waiters");

  /** The waiting times of the attempts that found the lock taken. */
  public static final Field<Histogram> WAIT = Field.durations("wait");

  public static final Field<Histogram> HOLD = Field.durations("hold");

  /** The time spent waiting on the lock's conditions, which does not count as holding it. */
  public static final Field<Histogram> AWAIT = Field.durations("conditionWait");

  private static final Shape SHAPE =
      Shape.of(Fields.ID, ACQUIRED, CONTENDED, WAITING, HOLDER, WAITERS, WAIT, HOLD, AWAIT);

  LocksSection() {
    super(
        "locks",
        SHAPE,
        "No lock is watched. Use the one that profiler.flow().lock(name, lock) returns.",
        TableLayout.of(
            "Locks",
            "wait.totalNs",
            Column.of("Acquired", ACQUIRED),
            Column.of("Contended", CONTENDED),
            Column.of("Waiting", WAITING),
            Column.of("Holder", HOLDER),
            Column.of("Wait mean", Kind.NANOS, "wait", "meanNs"),
            Column.of("Wait max", Kind.NANOS, "wait", "maxNs"),
            Column.of("Wait total", Kind.NANOS, "wait", "totalNs"),
            Column.of("Hold mean", Kind.NANOS, "hold", "meanNs"),
            Column.of("Hold max", Kind.NANOS, "hold", "maxNs")),
        TableLayout.of(
            "Lock times",
            "hold.totalNs",
            Column.percentiles("Wait", Kind.NANOS, "wait"),
            Column.percentiles("Hold", Kind.NANOS, "hold")));
  }
}
