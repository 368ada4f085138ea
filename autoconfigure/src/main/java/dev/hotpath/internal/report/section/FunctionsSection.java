package dev.hotpath.internal.report.section;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;
import dev.hotpath.internal.report.schema.TimingFields;
import java.util.List;
import java.util.stream.Stream;

/** Measured methods and blocks. */
public final class FunctionsSection extends AbstractSection {

  /** Bytes per call, of the calls for which the JVM could tell. */
  public static final Field<Histogram> ALLOCATION = Field.sizes("allocation");

  /** Like the total time, it counts recursion once. */
  public static final Field<Long> ALLOCATED = Field.counter("allocatedBytes", Kind.BYTES);

  public static final Field<Long> SELF_ALLOCATED = Field.counter("selfAllocatedBytes", Kind.BYTES);
  public static final Field<Long> CPU = Field.counter("cpuNs", Kind.NANOS);

  /** The calls for which the JVM could tell the CPU time. */
  public static final Field<Long> CPU_CALLS = Field.counter("cpuCalls", Kind.COUNT);

  /** The sum of their CPU times, which unlike {@link #CPU} counts each level of a recursion. */
  public static final Field<Long> CPU_SUM = Field.counter("cpuSumNs", Kind.NANOS);

  /** The whole process's CPU time between the starts and the stops of a stopwatch. */
  public static final Field<Long> PROCESS_CPU = Field.counter("processCpuNs", Kind.NANOS);

  /** The asynchronous calls whose bytes and CPU time lack some of their work. */
  public static final Field<Long> PARTLY_FOLLOWED =
      Field.counter("partlyFollowedCalls", Kind.COUNT);

  /** The calls that were counted but not timed. Their times are estimated from the others. */
  public static final Field<Long> UNTIMED = Field.counter("untimedCalls", Kind.COUNT);

  private static final String TIMED = "timedCalls";
  private static final Column PARTLY_FOLLOWED_COLUMN =
      Column.of("Partly followed", PARTLY_FOLLOWED);

  private static final Shape USAGE =
      Shape.of(ALLOCATED, SELF_ALLOCATED, ALLOCATION, CPU, PROCESS_CPU);
  private static final Shape SHAPE =
      TimingFields.SHAPE.with(
          ALLOCATED,
          SELF_ALLOCATED,
          ALLOCATION,
          CPU,
          CPU_CALLS,
          CPU_SUM,
          UNTIMED,
          PROCESS_CPU,
          PARTLY_FOLLOWED);

  FunctionsSection() {
    super(
        "functions",
        SHAPE,
        "No measured call has ended. Put @Measure or @MeasureAll on a bean, or set"
            + " profiling.include.",
        TimingFields.table(
            "Functions",
            Column.of("CPU", CPU),
            Column.of("Estimated from", Kind.COUNT, TIMED),
            Column.of("Process CPU", PROCESS_CPU),
            PARTLY_FOLLOWED_COLUMN),
        allocationTable("Allocation", PARTLY_FOLLOWED_COLUMN));
  }

  static Field<?>[] allocationFields() {
    return new Field<?>[] {ALLOCATED, SELF_ALLOCATED, ALLOCATION};
  }

  static TableLayout allocationTable(String title, Column... more) {
    Stream<Column> columns =
        Stream.of(
            Column.of("Calls", Kind.COUNT, "allocation", "count"),
            Column.of("Mean", Kind.BYTES, "allocation", "meanBytes"),
            Column.percentiles("", Kind.BYTES, "allocation"),
            Column.of("Max", Kind.BYTES, "allocation", "maxBytes"),
            Column.of("Total", ALLOCATED),
            Column.of("Self", SELF_ALLOCATED));
    return TableLayout.of(
        title, ALLOCATED.key(), Stream.concat(columns, Stream.of(more)).toArray(Column[]::new));
  }

  @Override
  public boolean listsSignatures() {
    return true;
  }

  @Override
  public List<Row> present(List<Row> stored, Presentation presentation) {
    return TimingFields.present(stored, presentation, USAGE, FunctionsSection::derive);
  }

  @Override
  public List<Section> sources() {
    return List.of(Sections.TREE);
  }

  private static void derive(Row stored, Row.Builder row) {
    Histogram durations = stored.get(TimingFields.DURATION);
    if (durations != null && stored.get(UNTIMED, 0L) > 0) {
      row.put("estimated", true)
          .put(TIMED, Math.max(0, durations.count() - stored.get(UNTIMED, 0L)));
    }
    if (stored.get(PARTLY_FOLLOWED, 0L) > 0) {
      row.put("partlyFollowed", true).put(PARTLY_FOLLOWED, stored.get(PARTLY_FOLLOWED));
    }
    long calls = stored.get(CPU_CALLS, 0L);
    if (calls > 0) {
      row.put("meanCpuNs", stored.get(CPU_SUM, 0L) / calls);
    }
  }
}
