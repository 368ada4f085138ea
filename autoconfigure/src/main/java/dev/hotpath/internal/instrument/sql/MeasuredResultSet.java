package dev.hotpath.internal.instrument.sql;

import dev.hotpath.internal.record.support.NanoClock;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Counts every row that {@link #next()} moves to, and times only the calls that may be slow,
 * because two clock reads cost more than a row that the driver has in memory.
 *
 * <p>Timed are the first few calls, those that begin a new batch of the fetch size, and one in
 * {@link #STRIDE} of the rest, which stands for the untimed calls before it. Once a call or a
 * stride has been slow, every call is timed for a while, since the clock is then cheap in
 * comparison.
 */
public abstract class MeasuredResultSet extends JdbcWrapper<ResultSet> implements ResultSet {

  private static final int FIRST_CALLS = 4;

  /** A prime, so that it does not keep step with a driver's batches. */
  private static final int STRIDE = 31;

  private static final int CALLS_AFTER_SLOW = 256;
  private static final long SLOW_NS = TimeUnit.MICROSECONDS.toNanos(100);

  /** Null if the query was not timed. */
  private @Nullable SqlExecution execution;

  private long rows;
  private long reportedRows;
  private long unreportedNs;

  /** The row count from which the next call is timed. */
  private long timedFrom = Long.MAX_VALUE;

  private long timeAllUntil = FIRST_CALLS;
  private long rowsAtLastTimed;
  private long lastTimedEnd;

  /** What a call takes that goes to no server, as far as the latest such call shows. */
  private long usualNs;

  private int fetchSize = -1;
  private boolean open;

  protected MeasuredResultSet(SqlCalls calls, @Nullable JdbcWrapper<?> parent, Object target) {
    super(calls, parent, (ResultSet) target);
  }

  @Override
  public final boolean next() throws SQLException {
    if (rows >= timedFrom) {
      return timedNext();
    }
    if (target.next()) {
      rows++;
      return true;
    }
    finish();
    return false;
  }

  @Override
  public final void close() throws SQLException {
    finish();
    if (execution != null) {
      execution.close();
    }
    target.close();
  }

  /** Begins to count for this execution. A driver may hand out one object for several results. */
  final void readFor(SqlExecution query) {
    if (open || execution == query) {
      return;
    }
    execution = query;
    open = true;
    rows = reportedRows = rowsAtLastTimed = timedFrom = usualNs = 0;
    timeAllUntil = FIRST_CALLS;
    if (connection != null) {
      connection.openResults.add(this);
    }
  }

  /** Reports what has been read. It is called however the result is closed, and may be repeated. */
  final void finish() {
    if (execution != null && isUnreported()) {
      finish(calls.recorder.clock().nanoTime());
    }
  }

  private boolean isUnreported() {
    return open || rows != reportedRows;
  }

  private void finish(long now) {
    SqlExecution query = execution;
    if (query == null || !isUnreported()) {
      return;
    }
    estimateUntimed(now);
    report(query, now);
    query.resultEnded(now);
    if (open && connection != null) {
      connection.openResults.remove(this);
    }
    open = false;
  }

  private boolean timedNext() throws SQLException {
    NanoClock clock = calls.recorder.clock();
    boolean found = false;
    long start = clock.nanoTime();
    try {
      found = target.next();
      return found;
    } finally {
      addTimed(start, clock.nanoTime(), found);
    }
  }

  private void addTimed(long start, long end, boolean found) {
    long nanos = Math.max(0, end - start - calls.recorder.clockReadNs());
    boolean slow = nanos >= SLOW_NS;
    if (!slow) {
      usualNs = nanos;
    }
    if (slow || (rows > 0 && start - lastTimedEnd >= SLOW_NS)) {
      timeAllUntil = rows + CALLS_AFTER_SLOW;
    }
    estimateUntimed(start);
    unreportedNs += nanos;
    rows += found ? 1 : 0;
    rowsAtLastTimed = rows;
    lastTimedEnd = end;
    if (!found) {
      finish(end);
      return;
    }
    // Reporting as we go gives the time to the method, the root and the window that it passed in.
    if (unreportedNs >= SLOW_NS && execution != null) {
      report(execution, end);
    }
    timedFrom = rows < timeAllUntil ? rows : Math.min(rows + STRIDE - 1, nextBatch());
  }

  /** The estimate is never more than the time that has really passed. */
  private void estimateUntimed(long now) {
    unreportedNs += Math.max(0, Math.min((rows - rowsAtLastTimed) * usualNs, now - lastTimedEnd));
    rowsAtLastTimed = rows;
  }

  private void report(SqlExecution query, long now) {
    query.addRead(rows - reportedRows, unreportedNs, now);
    reportedRows = rows;
    unreportedNs = 0;
  }

  /** The row count at which the driver has used up its current batch. */
  private long nextBatch() {
    if (fetchSize < 0) {
      try {
        fetchSize = Math.max(0, target.getFetchSize());
      } catch (SQLException | RuntimeException unsupported) {
        fetchSize = 0;
      }
    }
    // A size of one is what some drivers answer when they mean that they do not fetch in batches.
    return fetchSize <= 1 ? Long.MAX_VALUE : (rows + fetchSize - 1) / fetchSize * fetchSize;
  }
}
