package dev.hotpath.internal.instrument.async;

import dev.hotpath.internal.instrument.flow.PendingWork;
import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.counter.Counters;
import dev.hotpath.internal.record.support.Texts;
import dev.hotpath.internal.record.usage.AccountScope;
import dev.hotpath.internal.record.usage.ThreadAccounts;
import dev.hotpath.internal.record.usage.UsageAccount;
import dev.hotpath.internal.report.section.FunctionsSection;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One future, subscription or stream from its start to its end, together with its measured call if
 * it has one. Any thread may end it, and only the first outcome counts. No method throws.
 */
abstract class AsyncRun {

  /** Stands for the value of work that ended without one. */
  static final Object NOTHING = new Object();

  private static final int MAX_WAITS = 100;
  private static final long WAIT_NS = 1_000_000;

  private enum State {
    OPEN,
    ENDING,
    ENDED
  }

  final Recorder recorder;
  final boolean logged;
  final long start;

  final @Nullable Frame call;
  final @Nullable UsageAccount account;
  private final RunRow row;

  private final AtomicReference<State> state = new AtomicReference<>(State.OPEN);
  private @Nullable StartTimes joined;
  private OpenRuns.@Nullable Registration registration;
  private PendingWork.@Nullable Item inflight;

  AsyncRun(Recorder recorder, RunRow row, boolean logged, @Nullable Frame call, long start) {
    this.recorder = recorder;
    this.row = row;
    this.logged = logged;
    this.call = call;
    this.account = call == null ? null : call.account();
    this.start = start;
  }

  /** Counts and registers the run. Call this before any other thread can end it. */
  final void open(OpenRuns runs, PendingWork.@Nullable Item item) {
    inflight = item;
    row.started.increment();
    registration = runs.add(this, row);
  }

  /** Lets one more run end with this one, without keeping it. Returns false if it is too late. */
  final synchronized boolean join(long otherStart) {
    if (state.get() != State.OPEN) {
      return false;
    }
    joined = joined == null ? new StartTimes(otherStart) : joined;
    joined.add(otherStart);
    row.started.increment();
    return true;
  }

  /** Returns one for this run, plus the number of runs that have joined it. */
  final synchronized long count() {
    return joined == null ? 1 : 1 + joined.count();
  }

  /** A stream that has begun to deliver may stay open for any time without being stuck. */
  final void markStreaming() {
    if (call != null) {
      call.streamsWhen(() -> true);
    }
    if (inflight != null) {
      inflight.markStreaming();
    }
  }

  /** Tells the current thread's accounts of an item or the end, if the call has an account. */
  final void arrived(BiConsumer<ThreadAccounts, UsageAccount> signal) {
    if (account == null) {
      return;
    }
    try {
      ThreadAccounts accounts = recorder.stack().accounts();
      if (accounts != null) {
        signal.accept(accounts, account);
      }
    } catch (Throwable fault) {
      recorder.warnings().fault(fault);
    }
  }

  /** Charges the current thread's work to the call, if that has an account. */
  final @Nullable AccountScope charge() {
    return account == null ? null : recorder.stack().chargeTo(account);
  }

  /** Records a value that the work produced. */
  abstract void item(@Nullable Object value);

  /** Ends the run without a value. */
  final void complete() {
    end(null, false, NOTHING);
  }

  /** A {@link CancellationException} counts as cancelled. */
  final void fail(Throwable cause) {
    end(cause, cause instanceof CancellationException, NOTHING);
  }

  final void cancel() {
    end(null, true, NOTHING);
  }

  /** Returns the number of items that were requested but have not arrived. */
  long demand() {
    return 0;
  }

  /** Whether the run has ended. If another thread is recording that, waits briefly for it. */
  boolean settle() {
    for (int waits = 0; state.get() == State.ENDING && waits < MAX_WAITS; waits++) {
      LockSupport.parkNanos(WAIT_NS);
    }
    return state.get() != State.OPEN;
  }

  final void end(@Nullable Throwable failure, boolean cancelled, @Nullable Object value) {
    if (!state.compareAndSet(State.OPEN, State.ENDING)) {
      return;
    }
    try {
      long now = recorder.clock().nanoTime();
      if (logged && value != NOTHING) {
        keep(value, now);
      }
      if (call != null) {
        setOutcome(call, failure, cancelled);
        call.exit();
      }
      count(start, now, failure, cancelled);
      endJoined(now, failure, cancelled);
      unregister();
    } catch (Throwable fault) {
      recorder.warnings().fault(fault);
    } finally {
      state.set(State.ENDED);
    }
  }

  private void keep(@Nullable Object value, long now) {
    if (call != null) {
      call.pause();
    }
    String text = recorder.unattributed(() -> Texts.of(value));
    row.values().add(text, start, now);
    if (call != null) {
      call.keep(text);
    }
  }

  private void count(long from, long now, @Nullable Throwable failure, boolean cancelled) {
    (cancelled ? row.cancelled : failure != null ? row.failed : row.completed).increment();
    row.duration.add(from, now);
  }

  private void endJoined(long now, @Nullable Throwable failure, boolean cancelled) {
    StartTimes starts;
    synchronized (this) {
      starts = joined;
    }
    if (starts == null) {
      return;
    }
    starts.forEach(
        from -> {
          count(from, now, failure, cancelled);
          if (call != null) {
            recorder.record(
                call.operation(),
                now - from,
                true,
                frame -> {
                  setOutcome(frame, failure, cancelled);
                  if (account != null) {
                    frame.count(new Counters().add(FunctionsSection.PARTLY_FOLLOWED, 1));
                  }
                });
          }
        });
  }

  private static void setOutcome(Frame call, @Nullable Throwable failure, boolean cancelled) {
    if (cancelled) {
      call.cancel();
    } else if (failure != null) {
      call.fail(failure);
    }
  }

  private void unregister() {
    if (inflight != null) {
      inflight.close();
    }
    if (registration != null) {
      registration.remove();
    }
  }
}
