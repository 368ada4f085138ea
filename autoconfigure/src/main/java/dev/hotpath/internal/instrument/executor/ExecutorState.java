package dev.hotpath.internal.instrument.executor;

import dev.hotpath.Block;
import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.support.OwnWork;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** The state of one executor. It has no reference to the executor, so that can be collected. */
final class ExecutorState {

  final Recorder recorder;
  final ExecutorFigures row;

  /** For a thread pool, its queue gives the depth and its rejection handler is watched. */
  final boolean threadPool;

  private final ThreadLocal<Long> rejections = ThreadLocal.withInitial(() -> 0L);
  private volatile boolean everRejected;

  ExecutorState(Recorder recorder, ExecutorFigures row, boolean threadPool) {
    this.recorder = recorder;
    this.row = row;
    this.threadPool = threadPool;
  }

  Task submit() {
    return submit(0, true);
  }

  Task submit(long agoNs, boolean timed) {
    CallStack stack = recorder.stack();
    try (OwnWork own = recorder.ownWork()) {
      Task task = Task.of(this, stack, recorder.clock().nanoTime() - agoNs, timed);
      row.submitted.increment();
      row.tasks.add(task);
      return task;
    }
  }

  /**
   * Counts a submission, and wraps work that the executor will run directly.
   *
   * @param original the work before any decorator had it
   */
  WatchedRunnable submit(Runnable work, Runnable original) {
    Task task = submit();
    task.future = original instanceof Future<?> future ? future : null;
    return WatchedRunnable.of(work, task);
  }

  /**
   * A rejection handler cannot see our task inside the pool's own future. But it runs on the
   * submitting thread, so that thread compares this count before and after it submits.
   */
  long rejectionsOnThisThread() {
    return everRejected ? rejections.get() : 0;
  }

  void rejectedOnThisThread() {
    everRejected = true;
    rejections.set(rejections.get() + 1);
  }

  /** Runs the executor's own submit method. It also returns normally if a policy drops the task. */
  <F extends @Nullable Object, E extends Throwable> F submitting(Task task, Block<F, E> submission)
      throws E {
    long rejectionsBefore = rejectionsOnThisThread();
    F result;
    try {
      result = submission.run();
    } catch (Throwable failure) {
      threw(task, failure);
      throw failure;
    }
    if (rejectionsOnThisThread() != rejectionsBefore) {
      task.reject();
    }
    task.future = result instanceof Future<?> future ? future : null;
    return result;
  }

  void cancelQueuedTasks() {
    row.openTasks().stream().filter(task -> task.pool == this).forEach(Task::cancel);
  }

  /** Handles an exception from submitting. If the caller ran the task, it is not a rejection. */
  void threw(Task task, Throwable failure) {
    if (task.withdraw() && (!threadPool || !(failure instanceof RejectedExecutionException))) {
      row.rejected.increment();
    }
  }
}
