package dev.hotpath.internal.instrument.connection;

import dev.hotpath.internal.instrument.flow.FlowRow;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.record.saturation.ResourceMeter;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.database.ConnectionsSection;
import io.micrometer.core.instrument.Counter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The row of one data source. One monitor guards its open holds and its breakdowns, and a caller
 * takes it briefly when it gets a connection and when it gives that back.
 *
 * <p>A caller has found the pool empty if those who hold or await a connection already number the
 * pool's size. That tells a drained pool from a database that is slow to connect to.
 */
public final class ConnectionSource extends FlowRow {

  private static final int MOST_TRACKED = 10_000;
  private static final int MOST_LISTED = 100;

  final Object lock = new Object();
  final Counter acquired = counter(ConnectionsSection.ACQUIRED);
  final Counter failed = counter(ConnectionsSection.FAILED);
  final Counter idle = counter(ConnectionsSection.IDLE);
  final Durations holds = durations(ConnectionsSection.HOLD);
  final Durations waits = durations(ConnectionsSection.WAIT);
  final Breakdown holders = breakdown(ConnectionsSection.HOLDERS);
  final Breakdown waiters = breakdown(ConnectionsSection.WAITERS);
  final Breakdown notOpened = breakdown(ConnectionsSection.NOT_OPENED);
  final Breakdown lockWaits = breakdown(ConnectionsSection.LOCK_WAITS);
  final Breakdown remoteCalls = breakdown(ConnectionsSection.REMOTE_CALLS);
  final Breakdown largeResults = breakdown(ConnectionsSection.LARGE_RESULTS);

  final RowLocks rowLocks = new RowLocks();

  /** The callers that hold a connection or wait for one. */
  final AtomicInteger demand = new AtomicInteger();

  /** How many callers have ever found the pool empty. */
  final AtomicLong shortages = new AtomicLong();

  private final Supplier<@Nullable String> lines;
  private final List<Breakdown> breakdowns =
      List.of(holders, waiters, notOpened, lockWaits, remoteCalls, largeResults);

  /** The open holds. Each knows its index, so that it is removed without a search. */
  private final List<ConnectionHold> open = new ArrayList<>();

  private int active;
  private volatile int poolSize;

  ConnectionSource(Recorder recorder, String id, Supplier<@Nullable String> lines) {
    super(recorder, id);
    this.lines = lines;
  }

  /** Sets the most connections that the pool gives out. Zero means that this is not known. */
  public void setPoolSize(int poolSize) {
    this.poolSize = poolSize;
  }

  /** The pool's figures for {@code saturation}, or null if its size is not known. */
  Row.@Nullable Builder measure(long elapsedNs) {
    int size = poolSize;
    int callers = demand.get();
    return size == 0 ? null : ResourceMeter.ofPool(elapsedNs, size, callers, callers - size);
  }

  /**
   * Notes that a caller begins to wait for a connection.
   *
   * @param root gives the name of the caller's root, which may become known only later
   * @param transaction the name of the transaction that the connection is for
   */
  public ConnectionHold request(Supplier<@Nullable String> root, @Nullable String transaction) {
    boolean empty = exceedsPool(demand.incrementAndGet());
    if (empty) {
      shortages.incrementAndGet();
    }
    return new ConnectionHold(this, recorder, root, transaction, empty);
  }

  /** Whether nobody waits, and this many connections could be taken without making anybody wait. */
  public boolean hasSpare(int connections) {
    int size = poolSize;
    int callers = demand.get();
    synchronized (lock) {
      return callers <= active && (size == 0 || callers == 0 || callers + connections <= size);
    }
  }

  /** A caller that gets no connection at such a time cannot blame those who hold one. */
  boolean isMostlyUnused() {
    synchronized (lock) {
      return active == 0 || 2 * active < poolSize;
    }
  }

  boolean exceedsPool(int callers) {
    int size = poolSize;
    return size > 0 && callers > size;
  }

  /** The caller holds the lock. */
  void add(ConnectionHold hold) {
    active++;
    if (open.size() < MOST_TRACKED) {
      hold.index = open.size();
      open.add(hold);
    }
  }

  /** The caller holds the lock. */
  void remove(ConnectionHold hold) {
    active--;
    if (hold.index >= 0) {
      ConnectionHold last = open.remove(open.size() - 1);
      if (last != hold) {
        last.index = hold.index;
        open.set(last.index, last);
      }
    }
  }

  /** Gives an entry the application's line that is running, unless it has been looked for. */
  void locate(Breakdown.Entry entry) {
    if (!entry.located) {
      entry.located = true;
      entry.location = callingLine();
    }
  }

  @Nullable String callingLine() {
    return lines.get();
  }

  @Override
  protected void addLevels(Reading reading, Row.Builder row) {
    List<ConnectionHold> held;
    long count;
    synchronized (lock) {
      held = List.copyOf(open);
      count = active;
    }
    int size = poolSize;
    row.put(ConnectionsSection.ACTIVE, count)
        .put(ConnectionsSection.WAITING, Math.max(0, demand.get() - count))
        .put(ConnectionsSection.POOL_SIZE, size > 0 ? Long.valueOf(size) : null)
        .put(
            ConnectionsSection.HELD,
            held.stream()
                .sorted(Comparator.comparingLong(hold -> hold.since - reading.now()))
                .limit(MOST_LISTED)
                .map(hold -> hold.toRow(reading.now()))
                .toList());
    breakdowns.forEach(breakdown -> breakdown.read(reading, row));
  }

  @Override
  protected void seal(Slices slices) {
    super.seal(slices);
    breakdowns.forEach(breakdown -> breakdown.seal(slices));
  }

  private Breakdown breakdown(Field<List<Row>> field) {
    return new Breakdown(field, lock, recorder.settings().maxNames());
  }
}
