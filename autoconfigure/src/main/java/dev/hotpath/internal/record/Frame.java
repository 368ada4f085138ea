package dev.hotpath.internal.record;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.BiConsumer;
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

  /** In place of a ticket: the call ends on its own thread, and only there. */
  static final long SCOPED = 0;

  private static final VarHandle TICKET = Handles.of(MethodHandles.lookup(), "ticket", long.class);
  private static final VarHandle DEPARTURE =
      Handles.of(MethodHandles.lookup(), "departure", Departure.class);

  /** The stack of the thread that opened the call. */
  final CallStack stack;

  final @Nullable Usage usage;

  long ticket;
  Operation operation;
  Edge edge;

  /** The parent's edge when this frame's was looked up. */
  @Nullable Edge callerEdge;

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
      stack.exit(this, SCOPED);
    } catch (Throwable fault) {
      stack.warnings.fault = fault;
    }
  }

  /** Ends the call that has this ticket, once, on any thread. */
  public void close(long callTicket) {
    try {
      stack.exit(this, callTicket);
    } catch (Throwable fault) {
      stack.warnings.fault = fault;
    }
  }

  /**
   * Takes the call off its thread, which must be the current one, and leaves it open until {@link
   * #finish()}.
   */
  public Frame detach() {
    guarded(stack, (frame, owner) -> owner.detach(frame));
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
    guarded(stack, (frame, owner) -> owner.discard(frame));
  }

  /** Ends a detached call without a sample, once, on any thread. */
  public void abandon() {
    Departure left = departure;
    if (left != null && claim(ticket | 1)) {
      left.unlist();
    }
  }

  /**
   * Gives a root call the row that it turned out to belong to. The calls that are open above it on
   * this thread move along in the tree; those that have ended stay where they are.
   */
  public void rename(Operation known) {
    guarded(known, (frame, row) -> frame.stack.recorder.stack().rename(frame, row));
  }

  /** Makes the call count as an error. */
  public void fail(Throwable cause) {
    try (OwnWork own = stack.recorder.ownWork()) {
      remarks().exception = cause.getClass().getName();
    } catch (Throwable fault) {
      stack.warnings.fault = fault;
    }
  }

  /** Makes the call count as an error that has no exception, such as "HTTP 503". */
  public void fail(String reason) {
    guarded(reason, (frame, text) -> frame.remarks().exception = text);
  }

  /** Makes the call count as cancelled. */
  public void cancel() {
    guarded(true, (frame, cancelled) -> frame.remarks().cancelled = cancelled);
  }

  /** Keeps the call's result as text. The time that takes is not the call's. */
  public void keep(@Nullable Object value) {
    pause();
    try (OwnWork own = stack.recorder.ownWork()) {
      remarks().value = Texts.of(value);
    } catch (Throwable fault) {
      stack.warnings.fault = fault;
    }
  }

  /** Adds to the section's own counters, in the order of its fields, when the call ends. */
  public void count(long[] counts) {
    guarded(counts, (frame, more) -> frame.remarks().counts = more);
  }

  public void pause() {
    guarded(true, Pauses::setByGuard);
  }

  public void resume() {
    guarded(false, Pauses::setByGuard);
  }

  /** Keeps an object that the profiler has just allocated from the thread's calls. */
  public void disown(Object own, long bytes) {
    if (stack.meter != null) {
      stack.meter.disown(own, bytes);
    }
  }

  /** Whether this is the first to close the call. Two threads may race for it. */
  boolean claim(long callTicket) {
    return TICKET.compareAndSet(this, callTicket, callTicket + 1);
  }

  /** The detached call that this frame only lends its place to, if it does. */
  @Nullable Frame continued() {
    Remarks known = remarks;
    return known == null ? null : known.continues;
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
      known = new Remarks();
      remarks = known;
    }
    return known;
  }

  /** The action takes its argument, since a capturing lambda would be allocated by the caller. */
  private <T> void guarded(T argument, BiConsumer<Frame, T> action) {
    try (OwnWork own = stack.recorder.ownWork()) {
      action.accept(this, argument);
    } catch (Throwable fault) {
      stack.warnings.fault = fault;
    }
  }
}
