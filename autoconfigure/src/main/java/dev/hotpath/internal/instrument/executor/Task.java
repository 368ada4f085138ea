package dev.hotpath.internal.instrument.executor;

import dev.hotpath.internal.instrument.flow.PendingWork;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.OpenCall;
import dev.hotpath.internal.record.usage.AccountScope;
import dev.hotpath.internal.record.usage.UsageAccount;
import dev.hotpath.internal.report.section.Sections;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/** One submission to a watched executor. It is counted once, however often it is run. */
public sealed class Task extends PendingWork.Item {

  private static final AtomicReferenceFieldUpdater<Task, @Nullable Object> STATE =
      AtomicReferenceFieldUpdater.newUpdater(Task.class, Object.class, "state");

  /** This state is null, so that a new task needs no volatile write. */
  private static final @Nullable Object QUEUED = null;

  private static final Object DONE = new Object();

  /** Counted as rejected, although the pool's handler may still run it or put it on the queue. */
  private static final Object REJECTED = new Object();

  final ExecutorState pool;

  /** Set and run by the thread that runs the task. */
  @Nullable Runnable afterRun;

  /** What the submitter may wait on and cancel. Set once the executor has returned it. */
  @Nullable Future<?> future;

  private final @Nullable RootCall root;
  private final boolean timed;

  /** {@link #QUEUED}, {@link #REJECTED}, the {@link Run}, or {@link #DONE}. */
  private volatile @Nullable Object state;

  /**
   * One execution of a task on a thread.
   *
   * @param below the call that was open on the thread already, as when the submitter runs it
   */
  public record Run(
      CallStack stack, long start, @Nullable OpenCall below, @Nullable RootCall formerRoot) {}

  /**
   * @param timed whether {@code since} is known
   */
  static Task of(ExecutorState pool, CallStack submitter, long since, boolean timed) {
    UsageAccount account = submitter.account();
    return account == null
        ? new Task(pool, submitter, since, timed)
        : new Charged(pool, submitter, since, timed, account);
  }

  private Task(ExecutorState pool, CallStack submitter, long since, boolean timed) {
    super(Sections.EXECUTORS, pool.row.id(), submitter, since);
    this.pool = pool;
    this.root = RootCall.of(submitter);
    this.timed = timed;
  }

  /** Returns null unless the task is running. */
  public @Nullable Run run() {
    return state instanceof Run run ? run : null;
  }

  public boolean isQueued() {
    return state == QUEUED;
  }

  /** Whether a thread that is parked on this object waits for this task. */
  public boolean isAwaitedThrough(@Nullable Object blocker) {
    return blocker != null && blocker == future;
  }

  /** Starts the task on this thread. Returns null if this run must not be counted. */
  @Nullable Run begin() {
    try {
      CallStack stack = pool.recorder.stack();
      long now = pool.recorder.clock().nanoTime();
      Run run = new Run(stack, now, stack.innermost(), RootCall.of(stack));
      if (!STATE.compareAndSet(this, QUEUED, run)) {
        if (!STATE.compareAndSet(this, REJECTED, run)) {
          return null;
        }
        pool.row.tasks.add(this);
      }
      RootCall.setCurrent(stack, root);
      if (timed) {
        pool.row.wait.add(stack, start(), now);
      }
      beginCharging(stack);
      return run;
    } catch (Throwable fault) {
      pool.recorder.warnings().fault(fault);
      return null;
    }
  }

  void end(@Nullable Run run, boolean failed) {
    if (run == null) {
      return;
    }
    try {
      if (afterRun != null) {
        afterRun.run();
      }
      endCharging();
      RootCall.setCurrent(run.stack(), run.formerRoot());
      pool.row.run.add(run.stack(), run.start(), pool.recorder.clock().nanoTime());
      (failed ? pool.row.failed : pool.row.completed).increment();
      STATE.lazySet(this, DONE);
      close();
    } catch (Throwable fault) {
      pool.recorder.warnings().fault(fault);
    }
  }

  void beginCharging(CallStack stack) {}

  void endCharging() {}

  /** Marks the task as never going to run. Returns false if it is no longer queued. */
  boolean withdraw() {
    boolean first = STATE.compareAndSet(this, QUEUED, DONE);
    if (first) {
      close();
    }
    return first;
  }

  /** Marks the task as rejected, so that it no longer counts as cancelled. */
  void reject() {
    if (isQueued()) {
      // Close it first, because a thread that starts the task registers it again.
      close();
      STATE.compareAndSet(this, QUEUED, REJECTED);
    }
  }

  void cancel() {
    if (withdraw()) {
      pool.row.cancelled.increment();
    }
  }

  void cancelIfItsFutureWas() {
    Future<?> known = future;
    if (known != null && isQueued() && known.isCancelled()) {
      cancel();
    }
  }

  /** A task that an asynchronous call pays for. It is a subclass so that other tasks stay small. */
  private static final class Charged extends Task {
    private final UsageAccount account;

    /** Only the thread that runs the task uses it. */
    private @Nullable AccountScope scope;

    Charged(
        ExecutorState pool, CallStack submitter, long since, boolean timed, UsageAccount account) {
      super(pool, submitter, since, timed);
      this.account = account;
    }

    @Override
    void beginCharging(CallStack stack) {
      scope = stack.chargeTo(account);
    }

    @Override
    void endCharging() {
      if (scope != null) {
        scope.close();
        scope = null;
      }
    }
  }
}
