package dev.hotpath.internal.record;

import dev.hotpath.internal.record.counter.Counters;
import dev.hotpath.internal.record.row.Edge;
import dev.hotpath.internal.record.row.EdgeTable;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.support.Handles;
import dev.hotpath.internal.record.support.OwnWork;
import dev.hotpath.internal.record.support.Padded;
import dev.hotpath.internal.record.support.Texts;
import dev.hotpath.internal.record.usage.Usage;
import dev.hotpath.internal.record.usage.UsageAccount;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One open call. It begins in {@link Recorder#enter} and ends in {@link #exit}. No method throws.
 *
 * <p>A frame on a {@link CallStack} is reused after its call, so whoever may outlive the call holds
 * its generation too. The generation is odd while the call is open and rises when it ends. The
 * frame of an {@link AsyncCall} is never reused, and any one thread at a time may work with it.
 */
public final class Frame extends Padded {
  private static final VarHandle GENERATION =
      Handles.of(MethodHandles.lookup(), "generation", long.class);
  private static final VarHandle ASYNC =
      Handles.of(MethodHandles.lookup(), "async", AsyncCall.class);

  /** The stack of the thread that opened the call. */
  final CallStack stack;

  final @Nullable Usage usage;

  long generation;

  // These are the call's place in the tree. An ordinary call has only them, and so touches no
  // object of its row and stores no reference.
  EdgeTable table;
  int edgeIndex;
  int node;
  boolean recursive;

  /** The key that the place was found by, or zero. A frame often repeats its last call. */
  private long edgeKey;

  // The slow paths set both of these. Another thread may then read either without a lock.
  @Nullable Edge edge;
  @Nullable Operation operation;

  /** The innermost call that was running when this one began. */
  Frame parent = this;

  long start;

  /** The start, on a clock that leaves out pauses and the profiler's own work. */
  long origin;

  /** The time in the callees that have ended. */
  long calleeNs;

  /** The time that inner calls of the same operation have already added to its total. */
  long countedNs;

  /** Where its entries begin in the stack's {@link CalleeTimes}. */
  int calleesFrom;

  /**
   * Whether a finally block on its own thread ends the call, which then cannot outlive its caller.
   */
  boolean scoped;

  @Nullable CallAttributes attributes;

  /** What sends an outgoing call. It belongs only to the call of {@link #senderGeneration}. */
  @Nullable Object sender;

  long senderGeneration;

  /** Set if the call may end on another thread, or if this frame only continues such a call. */
  volatile @Nullable AsyncCall async;

  /** The time of a call's first part, such as assembling the publisher that it returns. */
  public record Preparation(long durationNs, long selfNs, @Nullable UsageAccount account) {}

  Frame(CallStack stack, Edge edge, @Nullable Usage usage) {
    this.stack = stack;
    this.table = edge.table;
    this.edgeIndex = edge.index;
    this.node = EdgeTable.nodeOf(edge.place());
    this.usage = usage;
  }

  /** Ends the call. Any thread may end a detached call, but only its own thread may end another. */
  public void exit() {
    try {
      long now = stack.clock.nanoTime();
      if (scoped || claim(generation | 1)) {
        stack.exit(this, now);
      }
    } catch (OutOfMemoryError full) {
      stack.dropUnrecorded(this, full);
    } catch (Throwable fault) {
      stack.warnings.fault = fault;
    }
  }

  /**
   * Ends the call with this generation, from {@link #allowExitAnywhere}, unless it has ended. It
   * reads nothing else of the frame first, because a later call may be using the frame by now.
   */
  public void exit(long callGeneration) {
    try {
      long now = stack.clock.nanoTime();
      if (claim(callGeneration)) {
        stack.exit(this, now);
      }
    } catch (OutOfMemoryError full) {
      stack.dropUnrecorded(this, full);
    } catch (Throwable fault) {
      stack.warnings.fault = fault;
    }
  }

  /** The same, for a caller that has just read the recorder's clock. */
  public void exit(long callGeneration, long now) {
    try {
      if (claim(callGeneration)) {
        stack.exit(this, now);
      }
    } catch (OutOfMemoryError full) {
      stack.dropUnrecorded(this, full);
    } catch (Throwable fault) {
      stack.warnings.fault = fault;
    }
  }

  /** Lets the call end out of order, on another thread or never. Returns its generation. */
  public long allowExitAnywhere() {
    scoped = false;
    return generation;
  }

  public Operation operation() {
    Edge known = edge();
    Operation row = operation;
    return row != null ? row : known.operation;
  }

  Edge edge() {
    Edge known = edge;
    if (known != null) {
      return known;
    }
    Edge numbered = table.edge(edgeIndex);
    // If the frame has been moved in between, the table and the index may not belong together.
    VarHandle.acquireFence();
    known = edge;
    return known != null ? known : numbered;
  }

  /** Gives the next call the place that has this key in the frame's table, if there is one. */
  boolean moveTo(long key) {
    if (key == edgeKey) {
      return !table.retired;
    }
    long place = table.find(key);
    if (place == 0) {
      return false;
    }
    if (edge != null) {
      edge = null;
      operation = null;
    }
    edgeKey = key;
    edgeIndex = EdgeTable.indexOf(place);
    node = EdgeTable.nodeOf(place);
    recursive = place < 0;
    return true;
  }

  /** Gives the call its row and its place in the tree. Past the tree's limits, these differ. */
  void moveTo(Operation row, Edge next) {
    long place = next.place();
    operation = row;
    VarHandle.storeStoreFence();
    edge = next;
    VarHandle.storeStoreFence();
    if (table != next.table) {
      table = next.table;
    }
    edgeKey = 0;
    edgeIndex = next.index;
    node = EdgeTable.nodeOf(place);
    recursive = next.recursive;
  }

  /** Whether the call was not found by its row's key, which may mean that the row is retired. */
  public boolean wasLookedUp() {
    return edge != null;
  }

  /** When the call began, on the recorder's clock. */
  public long start() {
    return start;
  }

  /** The call's duration so far. */
  public long elapsedNs() {
    return elapsed(stack.clock.nanoTime());
  }

  /** The same at a time of the recorder's clock. */
  public long elapsedNs(long now) {
    return elapsed(now);
  }

  public long generation() {
    return generation;
  }

  /** Whether the call of this generation is still open. */
  public boolean isOpen(long callGeneration) {
    return (long) GENERATION.getAcquire(this) == callGeneration;
  }

  /**
   * Lets other threads work for the call while it is still on this one, until {@link #detach()}.
   *
   * @param awaited whether an asynchronous caller waits for it, and so keeps it as a callee
   */
  public Frame startAsync(boolean awaited) {
    guarded(awaited, AsyncCall::start);
    return this;
  }

  /**
   * Leaves the call on its thread, which is taken to wait for it, although another thread may end
   * it. It gets no callees: when its thread next opens or ends a call, the action runs, and the
   * call is detached if it is still there.
   */
  public void makeLeaf(Runnable beforeLeaving) {
    if (parent.async != null) {
      startAsync(true);
    }
    guarded(beforeLeaving, (frame, action) -> frame.attributes().beforeLeaving = action);
  }

  /** Takes the call off its thread, which must be the current one, and leaves it open. */
  public Frame detach() {
    guarded(stack, (frame, owner) -> ExitSlowPath.detach(owner, frame));
    return this;
  }

  /**
   * Makes the current thread's calls the callees of this asynchronous call, or, if it has ended, of
   * the caller that waited for it. Returns the frame to exit afterwards, if one was needed.
   */
  public @Nullable Frame makeCurrent() {
    AsyncCall call = async;
    try {
      return call == null || stack.recorder.isPaused()
          ? null
          : EnterSlowPath.continueCall(stack.recorder.stack(), call);
    } catch (Throwable fault) {
      stack.warnings.fault = fault;
      return null;
    }
  }

  /** Gives a root the row that it turned out to belong to. Its open callees move along. */
  public void rename(Operation known) {
    guarded(known, EnterSlowPath::rename);
  }

  /** Makes the call count as an error. */
  public void fail(Throwable cause) {
    guarded(cause, (frame, thrown) -> frame.attributes().exception = thrown.getClass().getName());
  }

  /** Makes the call count as an error that has no exception, such as "HTTP 503". */
  public void fail(String reason) {
    guarded(reason, (frame, text) -> frame.attributes().exception = text);
  }

  /** Keeps what sends the open call, for {@link OpenCall#sender}. Clear it before the call ends. */
  public void setSender(@Nullable Object sender) {
    this.sender = sender;
    VarHandle.releaseFence();
    senderGeneration = generation;
  }

  /** Makes the call count as cancelled. */
  public void cancel() {
    guarded(true, (frame, cancelled) -> frame.attributes().cancelled = cancelled);
  }

  /** Leaves the call out of the figures when it ends. Its callees still count. */
  public void ignore() {
    guarded(true, (frame, ignored) -> frame.attributes().ignored = ignored);
  }

  /** Keeps the call's result as text. The time that this takes is not added to any call. */
  public void keep(@Nullable Object value) {
    pause();
    try (OwnWork own = stack.recorder.ownWork()) {
      attributes().value = Texts.of(value);
    } catch (Throwable fault) {
      stack.warnings.fault = fault;
    }
  }

  /** Adds to the counters of the call's row when the call ends. */
  public void count(Counters counters) {
    guarded(counters, (frame, more) -> frame.attributes().counters = more);
  }

  /**
   * Marks a call that only prepares a later one. When it ends, its time goes into the tree alone,
   * and the result is for the later call to {@linkplain #include include} in its row.
   */
  public Preparation asPreparation() {
    pause();
    guarded(true, (frame, preparing) -> frame.attributes().preparing = preparing);
    long duration = Math.max(elapsed(stack.now()), calleeNs);
    return new Preparation(duration, duration - Math.max(0, calleeNs), account());
  }

  public void include(Preparation earlier) {
    guarded(earlier, (frame, part) -> frame.attributes().preparation = part);
  }

  /** While the condition holds, the call delivers a stream and is never reported as stuck. */
  public void streamsWhen(BooleanSupplier condition) {
    AsyncCall call = async;
    if (call != null) {
      call.setStreaming(condition);
    }
  }

  /**
   * Counts the call's bytes and CPU time, if they are measured, on all threads that work for it.
   */
  public Frame openAccount() {
    if (stack.accounts != null) {
      guarded(stack.accounts, (frame, accounts) -> frame.attributes().openAccount(frame, accounts));
    }
    return this;
  }

  /** Gives a root the account that its threads have added to. */
  public void setAccount(UsageAccount account) {
    guarded(account, (frame, known) -> frame.attributes().account = known);
  }

  public @Nullable UsageAccount account() {
    CallAttributes known = attributes;
    return known == null ? null : known.account;
  }

  public void pause() {
    guarded(true, Pauses::setByGuard);
  }

  public void resume() {
    guarded(false, Pauses::setByGuard);
  }

  /** Keeps an object that the profiler has just allocated out of the calls' allocation. */
  public void disown(Object own, long bytes) {
    if (stack.meter != null) {
      stack.meter.disown(own, bytes);
    }
  }

  /** Whether this thread is the first to end the call. Two threads may race for that. */
  private boolean claim(long callGeneration) {
    return GENERATION.compareAndSet(this, callGeneration, callGeneration + 1);
  }

  /** Sets the call unless it is set already. The frame's thread may race with one that ends it. */
  boolean setAsync(AsyncCall first) {
    return ASYNC.compareAndSet(this, (AsyncCall) null, first);
  }

  boolean isOpen() {
    return (generation & 1) == 1;
  }

  boolean isOrdinary() {
    return isOpen() && attributes == null;
  }

  boolean isRunning() {
    CallAttributes known = attributes;
    return isOpen() && (known == null || known.pauses == 0);
  }

  /** The asynchronous call that this frame only stands in for, if it does. */
  @Nullable AsyncCall continued() {
    AsyncCall call = async;
    return call == null || call.frame == this ? null : call;
  }

  /** The nearest open caller that has the same operation, in a recursion. */
  @Nullable Frame outerCall() {
    Operation row = operation();
    for (Frame outer = parent; outer != stack.frames[0]; outer = outer.parent) {
      AsyncCall call = outer.async;
      if (call != null) {
        Frame waiting = call.callOf(row);
        if (waiting != null) {
          return waiting;
        }
      } else if (outer.operation() == row) {
        return outer;
      }
    }
    return null;
  }

  /** A time of the clock, less the profiler's own work that has delayed this call. */
  long timeAt(long now) {
    AsyncCall call = async;
    return now - (call == null ? stack.ownNs : call.ownNs);
  }

  long elapsed(long now) {
    CallAttributes known = attributes;
    return Math.max(0, (known != null && known.pauses > 0 ? known.pausedAt : timeAt(now)) - origin);
  }

  CallAttributes attributes() {
    CallAttributes known = attributes;
    if (known == null) {
      known = new CallAttributes();
      attributes = known;
    }
    return known;
  }

  /** Runs an action without throwing. The argument is passed in to avoid a capturing lambda. */
  private <T> void guarded(T argument, BiConsumer<Frame, T> action) {
    try (OwnWork own = stack.recorder.ownAllocation()) {
      action.accept(this, argument);
    } catch (Throwable fault) {
      stack.warnings.fault = fault;
    }
  }
}
