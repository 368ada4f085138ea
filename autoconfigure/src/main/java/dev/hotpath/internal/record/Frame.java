package dev.hotpath.internal.record;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * One open call. No method throws.
 *
 * <p>A frame on a {@link CallStack} is reused after its call, so whoever may outlive the call holds
 * its {@link #ticket()} too. The ticket is odd while the call is open and rises when it ends. A
 * frame that {@linkplain #detach() leaves its stack} is never reused, and any one thread at a time
 * may then work with it.
 */
public final class Frame {

  private static final VarHandle TICKET = Handles.of(MethodHandles.lookup(), "ticket", long.class);
  private static final VarHandle DEPARTURE =
      Handles.of(MethodHandles.lookup(), "departure", Departure.class);

  /** The stack of the thread that opened the call. */
  final CallStack stack;

  final @Nullable Usage usage;

  long ticket;
  Operation operation;
  Edge edge;

  /** The innermost call that was running when this one began. */
  Frame parent = this;

  /** Moves later by each pause. */
  long start;

  /** Time in the callees that have ended. */
  long callees;

  /** Time that inner calls of the same operation have already added to its total. */
  long counted;

  int journalFrom;
  int pauses;

  /** Whether a finally block ends it, so that it cannot outlast its caller. */
  boolean scoped;

  @Nullable Remarks remarks;
  volatile @Nullable Departure departure;

  Frame(CallStack stack, Edge edge, @Nullable Usage usage) {
    this.stack = stack;
    this.edge = edge;
    this.operation = edge.operation;
    this.usage = usage;
  }

  public long ticket() {
    return ticket;
  }

  /** Whether the call that had this ticket is still open. */
  public boolean isOpen(long callTicket) {
    return (long) TICKET.getAcquire(this) == callTicket;
  }

  /** Ends a call from {@link Recorder#enter}, on its thread. */
  public void exit() {
    try {
      stack.exit(this, stack.clock.nanoTime());
    } catch (Throwable fault) {
      stack.warnings.fault = fault;
    }
  }

  /** Ends the call that has this ticket, once, on any thread. */
  public void close(long callTicket) {
    try {
      long now = stack.clock.nanoTime();
      if (!TICKET.compareAndSet(this, callTicket, callTicket + 1)) {
        return;
      }
      if (stack.thread == Thread.currentThread() && departure == null) {
        stack.exit(this, now);
      } else {
        Departure.of(this, now).finish(now);
      }
    } catch (Throwable fault) {
      stack.warnings.fault = fault;
    }
  }

  /**
   * Takes the call off its thread, which must be the current one, and leaves it open until {@link
   * #finish()}.
   */
  public Frame detach() {
    guarded(() -> stack.detach(this));
    return this;
  }

  /** Ends a detached call, once, on any thread. */
  public void finish() {
    long callTicket = ticket;
    if ((callTicket & 1) == 1) {
      close(callTicket);
    }
  }

  /** Ends a call on its thread without a sample. Its callees still count. */
  public void discard() {
    guarded(() -> stack.discard(this));
  }

  /** Makes the call count as an error. */
  public void fail(Throwable cause) {
    try {
      remarks().exception = cause.getClass().getName();
    } catch (Throwable fault) {
      stack.warnings.fault = fault;
    }
  }

  /** Makes the call count as an error that has no exception, such as "HTTP 503". */
  public void fail(String reason) {
    guarded(() -> remarks().exception = reason);
  }

  /** Makes the call count as cancelled. */
  public void cancel() {
    guarded(() -> remarks().cancelled = true);
  }

  /** Keeps the call's result as text. The time that takes is not the call's. */
  public void keep(@Nullable Object value) {
    pause();
    guarded(() -> remarks().value = stack.recorder.unattributed(() -> Texts.of(value)));
  }

  /** Adds to the section's own counters, in the order of its fields, when the call ends. */
  public void count(long[] counts) {
    guarded(() -> remarks().counts = counts);
  }

  public void pause() {
    guarded(() -> Pauses.setByGuard(this, true));
  }

  public void resume() {
    guarded(() -> Pauses.setByGuard(this, false));
  }

  /** Keeps an object that the profiler has just allocated from the thread's calls. */
  public void disown(Object own, long bytes) {
    if (stack.meter != null) {
      stack.meter.disown(own, bytes);
    }
  }

  boolean isRunning() {
    return (ticket & 1) == 1 && pauses == 0;
  }

  long elapsed(long now) {
    Remarks known = remarks;
    return Math.max(0, (pauses > 0 && known != null ? known.pausedAt : now) - start);
  }

  /** Whether this is the first departure. The owner and a closing thread may race for it. */
  boolean depart(Departure first) {
    return DEPARTURE.compareAndSet(this, (Departure) null, first);
  }

  Remarks remarks() {
    Remarks known = remarks;
    if (known == null) {
      known = stack.recorder.unattributed(Remarks::new);
      remarks = known;
    }
    return known;
  }

  private void guarded(Runnable action) {
    try {
      action.run();
    } catch (Throwable fault) {
      stack.warnings.fault = fault;
    }
  }
}
