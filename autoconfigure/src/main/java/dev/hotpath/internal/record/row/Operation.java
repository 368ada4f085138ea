package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.counter.Counters;
import dev.hotpath.internal.record.counter.PackedHistory;
import dev.hotpath.internal.record.read.History;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.record.support.RowCategory;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One row, with its identity and its figures. The thread that drains a {@link CallBuffer} adds
 * calls in batches, while it holds this operation's monitor.
 *
 * <p>A reset retires the operations that were named at run time, so that their names no longer
 * count towards the limit. Code that still holds one gets its successor from {@link #current()}.
 */
public final class Operation {

  private static final AtomicLong KEYS = new AtomicLong();

  /** Stands for this operation in an {@link EdgeTable}. It is never zero. */
  public final long key = KEYS.incrementAndGet();

  /** The application's line that first made the call. It is empty if the stack had none. */
  public volatile @Nullable String location;

  /** For a statement, the table in which it locks rows. It is empty if there is none. */
  public volatile @Nullable String lockedTable;

  /** Whether no number of its calls in one request is an N+1. */
  public volatile boolean mayRepeat;

  volatile boolean declared;
  volatile boolean signature;
  volatile boolean retired;
  volatile @Nullable RowCategory group;

  private volatile boolean longRunning;
  private volatile boolean local;

  private final String id;
  private final @Nullable Operations rows;
  private final int precision;
  private volatile @Nullable Figures kept;
  private volatile @Nullable UntimedCalls untimed;

  /** Created with the first call, because most methods under a broad rule never get one. */
  static final class Figures {
    final SliceStats stats;
    final PackedHistory history = new PackedHistory();
    final RecentCalls recent = new RecentCalls();
    final SlowCalls slow = new SlowCalls();
    long sealedNs;

    Figures(int precision) {
      stats = new SliceStats(precision);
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
  private @Nullable Counters currentCounters() {
    UntimedCalls known = untimed;
    Counters timed = kept == null ? null : kept.stats.toCounters();
    return known == null ? timed : known.addTo(timed, precision);
  }

  /** Returns null if the counters hold no call. */
  private @Nullable Row toRow(@Nullable Counters counters) {
    if (counters == null) {
      return null;
    }
    Row.Builder row = Row.builder().put(Fields.ERRORS, 0L).put(Fields.CANCELLED, 0L);
    if (rows != null) {
      rows.countFields().forEach(field -> row.put(field, 0L));
    }
    counters.putInto(row, precision);
    Row figures = row.build();
    return figures.get(TimingFields.DURATION) == null ? null : figures;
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

  /** Returns the row for an entry that was still buffered when a reset retired this operation. */
  Operation successor() {
    return Objects.requireNonNull(rows).namedQuietly(id);
  }

  /**
   * The timing fields over the reading's span, or null if no call ended in it. A reset clears them.
   */
  public @Nullable Row read(Reading reading) {
    Figures figures;
    Counters current;
    synchronized (this) {
      figures = untimed == null ? kept : kept();
      current = currentCounters();
      if (reading.isReset()) {
        if (untimed != null) {
          untimed.endSlice();
        }
        kept = null;
        retired = rows != null && rows.release(this);
      }
    }
    // Only readers touch the history, one at a time, so merging keeps no caller waiting.
    return figures == null ? null : toRow(figures.history.read(reading, current));
  }

  /** The durations of each period in the reading's span, the oldest first. */
  public List<Row> history(Reading reading) {
    List<History.Period<Counters>> periods = new ArrayList<>();
    locked(
        figures -> {
          periods.addAll(figures.history.periods(reading));
          Counters current = currentCounters();
          if (current != null) {
            periods.add(reading.currentPeriod(current));
          }
        });
    List<Row> history = new ArrayList<>();
    for (History.Period<Counters> period : periods) {
      Row figures = toRow(period.value());
      if (figures != null) {
        Histogram durations = figures.require(TimingFields.DURATION);
        history.add(reading.periodOf(period).put(TimingFields.DURATION, durations).build());
      }
    }
    return history;
  }

  public void seal(Slices slices) {
    Figures figures = kept;
    // A call that this misses without the lock is of the new slice anyway.
    if (untimed == null
        && (figures == null || !(figures.stats.isUsed() || figures.history.isDue(slices)))) {
      return;
    }
    Counters ended;
    synchronized (this) {
      figures = kept();
      ended = currentCounters();
      figures.sealedNs =
          Sums.add(figures.sealedNs, ended == null ? 0 : ended.get(SliceStats.TOTAL));
      if (untimed != null) {
        untimed.endSlice();
      }
      figures.stats.clear();
      figures.slow.seal(slices);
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
      figures = new Figures(precision);
      if (rows != null) {
        rows.begun.incrementAndGet();
      }
      kept = figures;
    }
    return figures;
  }

  boolean hasCalls() {
    return kept != null || untimed != null;
  }

  public synchronized long totalNs() {
    Counters current = untimed == null ? null : currentCounters();
    Figures figures = kept;
    if (figures == null) {
      return 0;
    }
    return Sums.add(
        figures.sealedNs,
        current == null ? figures.stats.totalNs() : current.get(SliceStats.TOTAL));
  }

  List<EndedCall> slowest(Reading reading) {
    List<EndedCall> calls = new ArrayList<>();
    locked(figures -> calls.addAll(figures.slow.toList(reading, this)));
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
