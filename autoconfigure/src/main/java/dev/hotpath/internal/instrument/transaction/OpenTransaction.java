package dev.hotpath.internal.instrument.transaction;

import dev.hotpath.internal.instrument.connection.ConnectionHold;
import dev.hotpath.internal.instrument.root.RemoteCallListener;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.SampleListener;
import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.ExternalTimes;
import dev.hotpath.internal.record.ObservedCall;
import dev.hotpath.internal.record.ObservedCalls;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.counter.CounterKeys;
import dev.hotpath.internal.record.row.LogEntry;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.report.database.TransactionsSection;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.CodeFrame;
import dev.hotpath.internal.report.stack.StackClassifier;
import dev.hotpath.internal.report.stack.StackSummary;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A transaction that has begun. It is no call on the stack, so the statements inside it keep their
 * callers. One thread at a time works with it, and the sampler reads its connection.
 */
public final class OpenTransaction implements RemoteCallListener, SampleListener {

  private static final int ROLLBACKS = CounterKeys.of(TransactionsSection.ROLLBACKS);
  private static final int SQL_CALLS = CounterKeys.of(TransactionsSection.SQL_CALLS);
  private static final int SQL_NANOS = CounterKeys.of(TransactionsSection.SQL_NANOS);
  private static final int CONNECTION_WAIT = CounterKeys.of(TransactionsSection.CONNECTION_WAIT);

  /** What its manager knows it by. */
  final @Nullable Object key;

  /** The transaction that its thread was in when it began. */
  final @Nullable OpenTransaction outer;

  /**
   * Whether its manager has set it aside, as for {@code NOT_SUPPORTED}. Only its thread may ask.
   */
  BooleanSupplier suspended = () -> false;

  /** Whether its caller asked for a rollback. Any other rollback follows a failed commit. */
  volatile boolean rollbackRequested;

  private final Recorder recorder;
  private final Operation row;
  private final boolean savepoint;
  private final long start;
  private final Thread thread = Thread.currentThread();
  private final ObservedCall observed;
  private volatile @Nullable ConnectionHold connection;
  private volatile boolean ended;
  private boolean countsSql;
  private long sqlCalls;
  private long sqlNs;
  private long waitNs;
  private long innerNs;

  OpenTransaction(
      Recorder recorder,
      Operation row,
      @Nullable Object key,
      @Nullable OpenTransaction outer,
      boolean savepoint,
      boolean countsSql) {
    this.recorder = recorder;
    this.row = row;
    this.key = key;
    this.outer = outer;
    this.savepoint = savepoint;
    this.countsSql = countsSql;
    // A reactive transaction has no key, and no thread of its own.
    this.observed = ObservedCalls.beginWithoutFrame(recorder.stack(), row, key != null);
    this.start = recorder.clock().nanoTime();
  }

  /** The transaction that a statement of the current thread runs in. */
  public static @Nullable OpenTransaction current(CallStack stack) {
    OpenTransaction open = innermost(stack);
    return open == null || open.suspended.getAsBoolean() ? null : open;
  }

  static @Nullable OpenTransaction innermost(CallStack stack) {
    return nearestOpen((OpenTransaction) RemoteCallListener.CURRENT.get(stack));
  }

  /** The given transaction or, once that has ended, the nearest open one around it. */
  public static @Nullable OpenTransaction nearestOpen(@Nullable OpenTransaction inner) {
    OpenTransaction open = inner;
    while (open != null && open.ended) {
      open = open.outer;
    }
    return open;
  }

  public String name() {
    return row.id();
  }

  /** Says that it runs on this connection. It keeps the first one that is still held. */
  public void uses(ConnectionHold hold, long now) {
    ConnectionHold known = connection;
    if (!ended && (known == null || !known.isHeld())) {
      hold.transactionBegan(now);
      connection = hold;
    }
  }

  /** Says that its statements are measured, so that a count of zero is true. */
  public void markSqlMeasured() {
    countsSql = true;
  }

  public void addSql(long calls, long nanos) {
    sqlCalls += calls;
    sqlNs += nanos;
  }

  public void addConnectionWait(long nanos) {
    waitNs += nanos;
  }

  @Override
  public @Nullable Ending remoteCallStarted(Operation callee, @Nullable String line) {
    OpenTransaction holder = nearestHolder();
    ConnectionHold hold = holder == null ? null : holder.connection;
    if (holder == null || hold == null) {
      return null;
    }
    try {
      hold.remoteCallStarted(holder.name(), callee.id(), line);
    } catch (RuntimeException | StackOverflowError fault) {
      recorder.warnings().fault(fault);
    }
    return (from, to, awaited) -> {
      if (awaited || thread == Thread.currentThread() || LockSupport.getBlocker(thread) != null) {
        holder.addRemoteCall(callee.id(), from, to);
      }
    };
  }

  /** Only samples show a remote call that nothing times. */
  @Override
  public void sampled(List<CodeFrame> frames, long nanos) {
    OpenTransaction holder = nearestHolder();
    ConnectionHold hold = holder == null ? null : holder.connection;
    if (holder == null || hold == null) {
      return;
    }
    StackSummary stack = StackClassifier.classify(frames, false, frame -> false);
    if (stack.activity().isServiceCall() || stack.activity().equals(Activity.NETWORK)) {
      String call = stack.call().isEmpty() ? stack.activity().key() : stack.call();
      String location = stack.location().isEmpty() ? null : stack.location();
      hold.remoteCallSampled(holder.name(), call, location, nanos);
    }
  }

  /** Makes this, or none, the transaction that hears of what the current thread does. */
  static void setCurrent(CallStack stack, @Nullable OpenTransaction open) {
    RemoteCallListener.CURRENT.set(stack, open);
    SampleListener.CURRENT.set(stack, open);
  }

  /** Takes over a connection that was taken before it began, as under open-in-view. */
  void inherit(CallStack stack) {
    ConnectionHold hold =
        savepoint && outer != null ? outer.connection : ConnectionHold.latest(stack);
    // A connection that an earlier request has leaked on this thread is not this transaction's.
    if (hold != null && (savepoint || (outer == null && hold.isFor(RootCall.of(stack))))) {
      uses(hold, start);
    }
  }

  void end(boolean rolledBack, @Nullable Throwable failure) {
    long now = recorder.clock().nanoTime();
    ended = true;
    observed.ended(row, now - start, failure == null ? null : failure.getClass().getName());
    ConnectionHold hold = connection;
    if (hold != null) {
      hold.transactionEnded(now);
    }
    if (outer != null) {
      // What runs after a savepoint is part of the outer transaction too.
      long sharedNs = savepoint ? sqlNs : 0;
      outer.addSql(savepoint ? sqlCalls : 0, sharedNs);
      outer.innerNs += now - start - sharedNs;
    }
    if (recorder.isPaused()) {
      return;
    }
    // Spring does not tell its listeners the exception of a commit that it has rolled back.
    String error =
        failure != null
            ? failure.getClass().getName()
            : rolledBack && !rollbackRequested ? "commit failed" : null;
    long selfNs = now - start - sqlNs - waitNs - innerNs;
    LogEntry entry =
        ExternalTimes.callOutsideTree(recorder.stack(), row, start, now, selfNs, error);
    if (rolledBack) {
      entry.counter(ROLLBACKS, 1);
    }
    if (countsSql || sqlNs > 0) {
      entry.counter(SQL_CALLS, sqlCalls).counter(SQL_NANOS, sqlNs).counter(CONNECTION_WAIT, waitNs);
    }
    entry.append();
  }

  /** A suspended transaction still holds its connection, so it counts here. */
  private @Nullable OpenTransaction nearestHolder() {
    for (OpenTransaction open = this; open != null; open = open.outer) {
      ConnectionHold hold = open.connection;
      if (!open.ended && hold != null && hold.isHeld()) {
        return open;
      }
    }
    return null;
  }

  /** The call is listed once, and it also explains why the outer connections were idle. */
  private void addRemoteCall(String call, long from, long to) {
    ConnectionHold previous = null;
    for (OpenTransaction open = this; open != null; open = open.outer) {
      ConnectionHold hold = open.connection;
      if (!open.ended && hold != null && hold != previous) {
        hold.remoteCallEnded(open == this ? name() : null, call, from, to);
        previous = hold;
      }
    }
  }
}
