package dev.hotpath.internal.report.section;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;

/** Platform threads, and the virtual ones that have measured something. Read only on request. */
public final class ThreadsSection extends AbstractSection {

  public static final Field<String> STATE = Field.text("state");
  public static final Field<Boolean> VIRTUAL = Field.flag("virtual");

  /** The share of one core that the thread used since the section was last read. */
  public static final Field<Double> CPU_PERCENT = Field.decimal("cpuPercent", Kind.PERCENT);

  /** The CPU time since the thread's start. */
  public static final Field<Long> CPU = Field.gauge("cpuNs", Kind.NANOS);

  /** The bytes allocated since the thread's start. */
  public static final Field<Long> ALLOCATED = Field.gauge("allocatedBytes", Kind.BYTES);

  public static final Field<Long> ALLOCATION_RATE =
      Field.gauge("allocatedBytesPerSecond", Kind.BYTES);

  private static final Shape SHAPE =
      Shape.of(
          Fields.NAME,
          Fields.THREAD_ID,
          STATE,
          VIRTUAL,
          CPU_PERCENT,
          CPU,
          ALLOCATED,
          ALLOCATION_RATE);

  ThreadsSection() {
    super(
        "threads",
        SHAPE,
        "Threads are listed only when this section is asked for by name.",
        TableLayout.of(
            "Threads",
            CPU_PERCENT.key(),
            Column.of("State", STATE),
            Column.of("% CPU", CPU_PERCENT),
            Column.of("CPU", CPU),
            Column.of("Allocated", ALLOCATED),
            Column.of("Allocated/s", ALLOCATION_RATE)));
  }
}
