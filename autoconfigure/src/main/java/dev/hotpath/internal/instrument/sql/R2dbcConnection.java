package dev.hotpath.internal.instrument.sql;

import dev.hotpath.internal.instrument.connection.ConnectionHold;
import dev.hotpath.internal.instrument.root.CallContext;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.instrument.transaction.OpenTransaction;
import dev.hotpath.internal.record.row.Operation;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import reactor.util.context.ContextView;

/**
 * The holder, the transaction and the open statements of one R2DBC connection. Signals and
 * cancellations come from any thread, so its monitor guards all of these.
 */
final class R2dbcConnection {

  /** A result that nobody reads never ends, so beyond this number the oldest is given up. */
  private static final int MOST_OPEN = 1024;

  private final SqlCalls calls;
  private final Set<Running> open = new LinkedHashSet<>();

  private @Nullable ConnectionHold hold;
  private @Nullable CallContext holder;
  private @Nullable OpenTransaction transaction;
  private long waitNs;

  R2dbcConnection(SqlCalls calls) {
    this.calls = calls;
  }

  synchronized void acquired(ConnectionHold hold, @Nullable CallContext holder, long waitNs) {
    release();
    this.hold = hold;
    this.holder = holder;
    this.waitNs = waitNs;
  }

  synchronized void release() {
    List.copyOf(open).forEach(running -> running.end(null, true));

    if (hold != null) {
      hold.release();
    }
    hold = null;
    holder = null;
    transaction = null;
    waitNs = 0;
  }

  synchronized void begun(OpenTransaction begun) {
    begun.markSqlMeasured();
    if (hold != null) {
      if (transaction() == null) {
        hold.takenFor(begun.name());
        begun.addConnectionWait(waitNs);
        waitNs = 0;
      }
      begun.uses(hold, calls.recorder.clock().nanoTime());
    }
    transaction = begun;
  }

  synchronized @Nullable OpenTransaction transaction() {
    return OpenTransaction.nearestOpen(transaction);
  }

  /** The driver's thread may be working for anyone, so the holder is asked before the thread. */
  synchronized @Nullable CallContext caller(@Nullable ContextView context) {
    CallContext waiting = R2dbcConnections.callerIn(context);
    return waiting != null
        ? waiting
        : holder != null ? holder : CallContext.current(calls.recorder);
  }

  /** Begins an execution for the current thread's caller. Null if it is not to be timed. */
  synchronized @Nullable Running begin(@Nullable Operation row, OutgoingKind kind) {
    SqlExecution execution = calls.begin(row, kind, hold, transaction());
    if (execution == null) {
      return null;
    }
    execution.call().detachAsCallee();
    if (open.size() >= MOST_OPEN) {
      open.iterator().next().end(null, true);
    }
    Running running = new Running(execution, kind.isCounted());
    open.add(running);
    return running;
  }

  /** A statement, a batch, a commit or a rollback that has begun on this connection. */
  final class Running {

    private final SqlExecution execution;
    private final boolean hasRows;
    private volatile boolean updateCounts;
    private volatile boolean rowsUnknown;
    private long read;
    private long changed;

    private Running(SqlExecution execution, boolean hasRows) {
      this.execution = execution;
      this.hasRows = hasRows;
    }

    /** Notes the method that reads a result. The items of {@code flatMap} need not be rows. */
    void readBy(String method) {
      updateCounts = method.equals("getRowsUpdated");
      if (method.equals("flatMap")) {
        rowsUnknown = true;
      }
    }

    void add(@Nullable Object item) {
      synchronized (R2dbcConnection.this) {
        if (updateCounts && item instanceof Number count) {
          changed += Math.max(0, count.longValue());
        } else {
          read++;
        }
      }
    }

    /** Only the first call counts, because r2dbc-proxy may report an end more than once. */
    void end(@Nullable Throwable failure, boolean cancelled) {
      synchronized (R2dbcConnection.this) {
        if (!open.remove(this)) {
          return;
        }
        if (failure != null) {
          execution.call().fail(failure);
        } else if (cancelled) {
          execution.call().cancel();
        }
        execution.end();
        boolean counted = read + changed > 0 || (failure == null && !cancelled);
        if (hasRows && counted && !rowsUnknown) {
          long now = calls.recorder.clock().nanoTime();
          execution.addRead(read, 0, now);
          if (changed > 0) {
            execution.addChanged(changed);
          }
          execution.resultEnded(now);
        }
      }
    }
  }
}
