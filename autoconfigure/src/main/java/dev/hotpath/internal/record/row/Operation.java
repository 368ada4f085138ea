package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.read.History;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.record.support.Threads;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.MappedList;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One row, with its identity and its figures. The thread that drains a {@link CallBuffer} adds
 * calls in batches, while it holds this operation's monitor.
 *
 * <p>A reset retires the operations that were named at run time, so that their names no longer
 * count towards the limit. Code that still holds one gets its successor from {@link #current()}.
 */
public final class Operation {

  private static final AtomicInteger HASHES = new AtomicInteger();

  /** Hashes are consecutive, so that a caller's callees seldom collide in its table. */
  final int hash = HASHES.getAndIncrement();

  /** The edge for entries that are not part of the tree. */
  public final Edge loose = Edge.loose(this);

  /** A longer call may be among the slowest. This is read on every call and seldom written. */
  public volatile long slowAbove = -1;

  /** The application's line that first made the call. It is empty if the stack had none. */
  public volatile @Nullable String location;

  volatile boolean declared;
  volatile boolean signature;
  volatile boolean retired;
  volatile @Nullable RowCategory group;

  private volatile boolean longRunning;
  private volatile boolean local;

  private final String id;
  private final @Nullable Operations rows;
  private final int precision;
  private @Nullable Figures kept;
  private volatile @Nullable UntimedCalls untimed;

  /** Created with the first call, because most methods under a broad rule never get one. */
  static final class Figures {
    final SliceStats stats;
    final History<Row> history;
    final RecentCalls recent = new RecentCalls();
    final SlowCalls slow = new SlowCalls();
    long sealedNs;

    Figures(int precision, Shape shape, List<Field<Long>> countFields) {
      stats = new SliceStats(precision, countFields);
      history = new History<>(shape::merge);
    }
  }

  public Operation(String id, @Nullable Operations rows, int precision) {
    this.id = id;
    this.rows = rows;
    this.precision = precision;
  }

  public String id() {
    return id;
  }

  /** Returns null for the tree's own nodes, and for a distribution that has no section. */
  public @Nullable Section section() {
    return rows == null ? null : rows.section();
  }

  /** Whether its calls are roots of the tree, whatever else is open on their thread. */
  public boolean isRoot() {
    return section() == Sections.ROUTES;
  }

  /** Says that its calls may take any time without being stuck. */
  public void markLongRunning() {
    longRunning = true;
  }

  public boolean isLongRunning() {
    return longRunning;
  }

  /** Says that its calls may run any code of the application, although listed as outgoing. */
  public void markLocal() {
    if (!local) {
      local = true;
    }
  }

  public boolean isLocal() {
    return local;
  }

  /** The mean duration of its latest calls, or 0 if it has had none lately. */
  public synchronized long usualNs() {
    return kept == null ? 0 : kept.stats.meanNs();
  }

  /** The counts of its calls that are not timed. */
  public UntimedCalls untimed() {
    UntimedCalls known = untimed;
    return known != null ? known : createUntimed();
  }

  private synchronized UntimedCalls createUntimed() {
    UntimedCalls known = untimed == null ? new UntimedCalls() : untimed;
    untimed = known;
    return known;
  }

  /** The current slice's figures. The caller holds the lock. */
  private @Nullable Row currentRow() {
    UntimedCalls known = untimed;
    Row timed = kept == null ? null : kept.stats.toRow();
    return known == null ? timed : known.addTo(timed);
  }

  /** Lets the reading's report shorten the id, if it is a signature. */
  public void addSignatureTo(Reading reading) {
    if (signature) {
      reading.addSignature(id);
    }
  }

  /** Whether the id names a method or an enum constant. */
  public boolean isSignature() {
    return signature;
  }

  /** Returns this operation, or the one that replaced it after a reset. */
  public Operation current() {
    return retired && rows != null ? rows.named(id) : this;
  }

  /** Returns the edge for an entry that was still buffered when a reset retired this operation. */
  Edge successorsLooseEdge() {
    return Objects.requireNonNull(rows).namedQuietly(id).loose;
  }

  /**
   * The timing fields over the reading's span, or null if no call ended in it. A reset clears them.
   */
  public @Nullable Row read(Reading reading) {
    Figures figures;
    Row current;
    synchronized (this) {
      figures = untimed == null ? kept : kept();
      current = currentRow();
      if (reading.isReset()) {
        if (untimed != null) {
          untimed.endSlice();
        }
        kept = null;
        slowAbove = -1;
        retired = rows != null && rows.release(this);
      }
    }
    // Only readers touch the history, one at a time, so merging keeps no caller waiting.
    Row row = figures == null ? null : figures.history.read(reading, current);
    return row == null || row.get(TimingFields.DURATION) == null ? null : row;
  }

  /** The durations of each period in the reading's span, the oldest first. */
  public List<Row> history(Reading reading) {
    List<History.Period<Row>> periods = new ArrayList<>();
    locked(
        figures -> {
          periods.addAll(figures.history.periods(reading));
          Row current = currentRow();
          if (current != null) {
            periods.add(reading.currentPeriod(current));
          }
        });
    periods.removeIf(period -> period.value().get(TimingFields.DURATION) == null);
    return MappedList.of(
        periods,
        period ->
            reading
                .periodOf(period)
                .put(TimingFields.DURATION, period.value().get(TimingFields.DURATION))
                .build());
  }

  public void seal(Slices slices) {
    Figures figures;
    Row ended;
    synchronized (this) {
      figures = untimed == null ? kept : kept();
      if (figures == null) {
        return;
      }
      ended = currentRow();
      figures.sealedNs =
          Sums.add(figures.sealedNs, ended == null ? 0 : ended.get(Fields.TOTAL, 0L));
      if (untimed != null) {
        untimed.endSlice();
      }
      figures.stats.clear();
      figures.slow.seal(slices);
      slowAbove = -1;
    }
    figures.history.seal(slices, ended);
  }

  @Nullable String sectionName() {
    return rows == null ? null : rows.section().name();
  }

  public RowName name() {
    return new RowName(section(), id);
  }

  /** The caller holds the lock. */
  Figures kept() {
    Figures figures = kept;
    if (figures == null) {
      figures =
          rows == null
              ? new Figures(precision, TimingFields.SHAPE, List.of())
              : new Figures(precision, rows.section().shape(), rows.countFields());
      kept = figures;
    }
    return figures;
  }

  boolean hasCalls() {
    return kept != null || untimed != null;
  }

  public synchronized long totalNs() {
    Row current = currentRow();
    return Sums.add(
        kept == null ? 0 : kept.sealedNs, current == null ? 0 : current.get(Fields.TOTAL, 0L));
  }

  /** Offers a call that has ended on the current thread. */
  public void offerSlow(
      long start,
      long end,
      long duration,
      long self,
      @Nullable CallOutcome outcome,
      @Nullable Supplier<List<Row>> callees) {
    Thread thread = Thread.currentThread();
    offerSlow(
        new EndedCall(
            this,
            thread.getName(),
            Threads.id(thread),
            start,
            end,
            duration,
            self,
            outcome,
            callees));
  }

  synchronized void offerSlow(EndedCall call) {
    SlowCalls slow = kept().slow;
    slow.offer(call);
    slowAbove = slow.threshold();
  }

  List<EndedCall> slowest(Reading reading) {
    List<EndedCall> calls = new ArrayList<>();
    locked(figures -> calls.addAll(figures.slow.toList(reading)));
    return calls;
  }

  List<EndedCall> recent(Reading reading) {
    List<EndedCall> calls = new ArrayList<>();
    locked(figures -> calls.addAll(figures.recent.toList(this)));
    calls.removeIf(call -> !reading.covers(call.end()));
    return calls;
  }

  private void locked(Consumer<Figures> action) {
    synchronized (this) {
      if (kept != null) {
        action.accept(kept);
      }
    }
  }
}
