package dev.hotpath.internal.instrument.flow;

import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.read.History;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The figures of everything that is watched under one name. A subclass declares its counters and
 * durations in field initializers, and they follow windows, resets and pauses. The subclass adds
 * current values, such as a queue's depth, itself.
 */
public abstract class FlowRow {

  private static final long RETIRED = -1;

  protected final Recorder recorder;

  private final String id;
  private final List<Counter> counters = new ArrayList<>();
  private final List<Durations> durations = new ArrayList<>();
  private final LoggedValues values;
  private final AtomicLong users = new AtomicLong();

  protected FlowRow(Recorder recorder, String id) {
    this.recorder = recorder;
    this.id = id;
    this.values = new LoggedValues(recorder);
  }

  public final String id() {
    return id;
  }

  public final LoggedValues values() {
    return values;
  }

  /** Undoes one {@link FlowRows#acquire}. A reset frees the name of a row that nobody uses. */
  public final void release() {
    users.decrementAndGet();
  }

  protected final Counter counter(Field<Long> field) {
    return counter(field, () -> true);
  }

  /** Declares a counter that is absent from the row unless it is measured. */
  protected final Counter counter(Field<Long> field, BooleanSupplier measured) {
    Counter counter = new Counter(field, measured);
    counters.add(counter);
    return counter;
  }

  /** Declares a distribution. The row's details show the first one that is declared. */
  protected final Durations durations(Field<Histogram> field) {
    Durations distribution = new Durations(field);
    durations.add(distribution);
    return distribution;
  }

  /** Warns about this row, once until the next reset. */
  protected final void warn(String kind, String message) {
    recorder.warnings().warn(kind, id, message);
  }

  /** The same for what is also a finding about this row, which the team may have accepted. */
  protected final void warnOfFinding(String kind, String findingKind, String message) {
    recorder
        .warnings()
        .warnOfFinding(new ReportWarning(kind, id, message), findingKind, List.of(id));
  }

  /** Returns the sum, or null if there are no values or one of them is null. */
  protected static @Nullable Long sumIfAllKnown(Stream<@Nullable Long> values) {
    List<@Nullable Long> all = values.toList();
    return all.isEmpty() || all.contains(null)
        ? null
        : all.stream().mapToLong(Objects::requireNonNull).sum();
  }

  /** Adds the current values, such as a queue's depth. */
  protected abstract void addLevels(Reading reading, Row.Builder row);

  /**
   * Returns the {@code history} of the row's details. By default it is the first distribution's.
   */
  protected List<Row> history(Reading reading) {
    return durations.get(0).operation.history(reading);
  }

  /** Runs about once a second. */
  protected void tick(long now) {}

  protected void seal(Slices slices) {
    counters.forEach(counter -> counter.seal(slices));
    durations.forEach(distribution -> distribution.operation.seal(slices));
  }

  final boolean tryAcquire() {
    return users.getAndUpdate(count -> count == RETIRED ? count : count + 1) != RETIRED;
  }

  final boolean tryRetire() {
    return users.compareAndSet(0, RETIRED);
  }

  final void read(Reading reading, Section section) {
    boolean detailed = reading.wantsDetails(id);
    if (!detailed && !reading.wants(section) && !reading.isReset()) {
      return;
    }
    Row.Builder figures = Row.builder().put(Fields.ID, id);
    // Current values come first, because reading them may increment a counter.
    addLevels(reading, figures);
    counters.forEach(counter -> figures.put(counter.field, counter.read(reading)));
    durations.forEach(distribution -> figures.put(distribution.field, distribution.read(reading)));
    Row row = figures.build();
    reading.add(section, row);
    if (detailed) {
      reading.add(
          Sections.CALLS,
          Row.builder()
              .put(Fields.ID, id)
              .put(Fields.SECTION, section.name())
              .put(TimingFields.DURATION, row.get(durations.get(0).field))
              .put(CallsSection.HISTORY, history(reading))
              .put(CallsSection.VALUES, values.toRows(reading))
              .build());
    }
    if (reading.isReset()) {
      values.clear();
    }
  }

  /** A count that any thread may raise. */
  public final class Counter {
    private final Field<Long> field;
    private final BooleanSupplier measured;
    private final LongAdder total = new LongAdder();
    private final History<Long> history = new History<>(Sums::add);
    private long sealed;

    private Counter(Field<Long> field, BooleanSupplier measured) {
      this.field = field;
      this.measured = measured;
    }

    public void increment() {
      add(1);
    }

    public void add(long amount) {
      if (!recorder.isPaused()) {
        total.add(amount);
      }
    }

    /** Returns the count since the row was created. Resets do not change it. */
    public long total() {
      return total.sum();
    }

    private @Nullable Long read(Reading reading) {
      long now = total();
      long count = Objects.requireNonNull(history.read(reading, now - sealed));
      if (reading.isReset()) {
        history.clear();
        sealed = now;
      }
      return measured.getAsBoolean() ? count : null;
    }

    private void seal(Slices slices) {
      long now = total();
      history.seal(slices, now == sealed ? null : now - sealed);
      sealed = now;
    }
  }

  /** A distribution that any thread may add to. */
  public final class Durations {
    private final Field<Histogram> field;
    private final Operation operation = recorder.newDistribution();

    private Durations(Field<Histogram> field) {
      this.field = field;
    }

    /** Records the duration between two readings of the recorder's clock. */
    public void add(long start, long end) {
      try {
        if (!recorder.isPaused()) {
          recorder.stack().addDuration(operation, end, end - start);
        }
      } catch (Throwable fault) {
        recorder.warnings().fault(fault);
      }
    }

    /** Records a duration for a caller that already has the current thread's stack. */
    public void add(CallStack stack, long start, long end) {
      if (!recorder.isPaused()) {
        stack.addDuration(operation, end, end - start);
      }
    }

    private @Nullable Histogram read(Reading reading) {
      Row figures = operation.read(reading);
      return figures == null ? null : figures.get(TimingFields.DURATION);
    }
  }
}
