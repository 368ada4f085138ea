package dev.hotpath.internal.instrument.sql;

import dev.hotpath.Block;
import dev.hotpath.internal.instrument.connection.ConnectionHold;
import dev.hotpath.internal.instrument.connection.ConnectionLocks;
import dev.hotpath.internal.instrument.repeat.CallDetails;
import dev.hotpath.internal.instrument.repeat.OpenQuery;
import dev.hotpath.internal.instrument.repeat.OrmListener;
import dev.hotpath.internal.instrument.repeat.StatementShape;
import dev.hotpath.internal.instrument.repeat.ValueHash;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.sql.text.Dialect;
import dev.hotpath.internal.instrument.transaction.OpenTransaction;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.counter.CounterKeys;
import dev.hotpath.internal.record.row.LogEntry;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.support.OwnWork;
import dev.hotpath.internal.report.schema.OutgoingSection;
import java.sql.SQLException;
import java.sql.Statement;
import org.jspecify.annotations.Nullable;

/**
 * One timed run of a statement, a batch or a commit, and the rows that it yields afterwards. It
 * adds its time to its row, its root, its connection and its transaction. R2DBC uses it too.
 */
public final class SqlExecution implements OpenQuery {

  /** A result with more rows than this is kept as evidence for the finding {@code large-result}. */
  private static final int LARGE_RESULT_ROWS = 1000;

  private static final int ROWS = CounterKeys.of(OutgoingSection.ROWS);
  private static final int MAX_ROWS = CounterKeys.of(OutgoingSection.MAX_ROWS);
  private static final int FETCH = CounterKeys.of(OutgoingSection.FETCH);

  private final Recorder recorder;
  private final Operation row;
  private final OutgoingCall call;
  private final boolean statement;
  private final @Nullable ConnectionHold connection;
  private final @Nullable OpenTransaction transaction;
  private final long start;
  private final long gcAtStart;
  private long sqlNs;
  private long rows;
  private long readRows;
  private long resultEnd;
  private boolean closed;
  private @Nullable Throwable failure;

  SqlExecution(
      Recorder recorder,
      Operation row,
      OutgoingCall call,
      boolean statement,
      @Nullable ConnectionHold connection,
      @Nullable OpenTransaction transaction) {
    this.recorder = recorder;
    this.row = row;
    this.call = call;
    this.statement = statement;
    this.connection = connection;
    this.transaction = transaction;
    this.start = call.start();
    this.resultEnd = start;
    this.gcAtStart = recorder.gcPauses().totalNsAt(start);
    if (connection != null && transaction != null) {
      transaction.uses(connection, start);
    }
    if (connection != null && !statement) {
      connection.locks().ending(start);
    }
  }

  /** Runs the driver's call and ends the execution, or only runs it if there is no execution. */
  static <R extends @Nullable Object, E extends Throwable> R run(
      @Nullable SqlExecution execution, Block<R, E> work) throws E {
    if (execution == null) {
      return work.run();
    }
    try {
      return work.run();
    } catch (Throwable thrown) {
      execution.call.fail(thrown);
      execution.failure = thrown;
      throw thrown;
    } finally {
      execution.end();
    }
  }

  /** The open call, to fail, cancel or detach. End it through {@link #end()}. */
  public OutgoingCall call() {
    return call;
  }

  /** Tells its root what it is about to send. */
  void describe(StatementShape shape, MeasuredStatement<?> sent, boolean inBatch) {
    if (!call.hasRoot()) {
      return;
    }
    try (OwnWork own = recorder.ownAllocation()) {
      OrmListener orm = sent.calls.orm;
      boolean isWrite =
          shape.effect() == CallDetails.Effect.INSERT
              || shape.effect() == CallDetails.Effect.CHANGE;
      call.describe(
          shape.detailsOf(
              sent.boundValues(),
              sent.connection == null ? ValueHash.START : sent.connection.destination(),
              isWrite ? shape.sender().obstacle(inBatch, orm != null && orm.hasBatchSize()) : null,
              isWrite || orm == null ? null : orm.queryBegan(this, shape)));
    } catch (RuntimeException | StackOverflowError | LinkageError fault) {
      recorder.warnings().fault(fault);
    }
  }

  /** Says that its result or its statement has been closed. */
  void close() {
    closed = true;
  }

  @Override
  public boolean isClosed() {
    return closed || failure != null;
  }

  @Override
  public String id() {
    return row.id();
  }

  @Override
  public long rows() {
    return rows;
  }

  @Override
  public long start() {
    return start;
  }

  @Override
  public long resultEnd() {
    return resultEnd;
  }

  /** Call this once. */
  public void end() {
    long now = call.end();
    addTime(statement ? 1 : 0, now - start);
    try {
      if (connection != null) {
        noteLocks(connection.locks(), now);
      }
    } catch (RuntimeException | StackOverflowError fault) {
      recorder.warnings().fault(fault);
    }
  }

  /** Passes on a statement that has ended, with its text. */
  void tell(StatementListener listener, String sql, Statement sent) {
    try {
      if (connection != null) {
        listener.statementRan(
            row.id(), sql, connection.source(), sqlNs, () -> SqlCalls.dialectOf(sent));
      }
    } catch (RuntimeException | StackOverflowError fault) {
      recorder.warnings().fault(fault);
    }
  }

  /** Adds rows that were changed. A negative count means that the driver does not know. */
  public void addChanged(long count) {
    if (count >= 0) {
      add(count, 0, 0);
    }
  }

  /** Adds rows that were read, and the time that fetching them took after the execution's end. */
  public void addRead(long count, long fetchNs, long now) {
    readRows += count;
    addTime(0, fetchNs);
    add(count, fetchNs, now);
  }

  /** Says that the application reads no further in the current result. */
  public void resultEnded(long now) {
    resultEnd = now;
    if (readRows > LARGE_RESULT_ROWS && connection != null && !recorder.isPaused()) {
      try {
        connection.largeResult(row.id(), readRows, now - start, sqlNs);
      } catch (RuntimeException | StackOverflowError fault) {
        recorder.warnings().fault(fault);
      }
    }
    readRows = 0;
  }

  private void noteLocks(ConnectionLocks locks, long now) {
    if (!statement) {
      locks.ended(now);
    } else if (failure == null) {
      long pausedNs = recorder.gcPauses().totalNsAt(now) - gcAtStart;
      locks.statementEnded(
          row, transaction == null ? null : transaction.name(), start, now, pausedNs);
    } else if (failure instanceof SQLException refused && Dialect.isLockFailure(refused)) {
      locks.waitFailed(row, start, now);
    }
  }

  private void addTime(int calls, long nanos) {
    sqlNs += nanos;
    if (connection != null) {
      connection.addBusy(nanos);
    }
    if (transaction != null) {
      transaction.addSql(calls, nanos);
    }
  }

  private void add(long count, long fetchNs, long now) {
    rows += count;
    call.addRows(count);
    if (recorder.isPaused()) {
      return;
    }
    try (OwnWork own = recorder.ownAllocation()) {
      call.observed().addRows(count, fetchNs);
      LogEntry entry = OutgoingCall.extension(recorder, row, SqlCalls.COMPLETION, fetchNs, now);
      if (fetchNs > 0) {
        entry.counter(FETCH, fetchNs);
      }
      entry.counter(ROWS, count).counter(MAX_ROWS, rows).append();
    } catch (RuntimeException | StackOverflowError fault) {
      recorder.warnings().fault(fault);
    }
  }
}
