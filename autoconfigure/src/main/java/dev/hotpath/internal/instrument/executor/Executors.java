package dev.hotpath.internal.instrument.executor;

import dev.hotpath.internal.instrument.flow.FlowRows;
import dev.hotpath.internal.instrument.hook.NotMeasured;
import dev.hotpath.internal.instrument.queue.Queues;
import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.read.Warnings;
import dev.hotpath.internal.report.section.Sections;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;

/** Wraps executors so that their tasks are recorded. */
public final class Executors {

  static final NotMeasured NOT_WATCHED =
      new NotMeasured("executor-not-watched", "The executor '%s' is left unwatched");
  static final String REMEDY = "Put @Measure or a guard in its tasks to time them.";

  private final Recorder recorder;
  private final FlowRows<ExecutorFigures> rows;

  public Executors(Recorder recorder) {
    this.recorder = recorder;
    this.rows =
        FlowRows.register(recorder, Sections.EXECUTORS, id -> new ExecutorFigures(recorder, id));
  }

  /** The result is a scheduler if the argument is one. */
  public ExecutorService watch(String name, ExecutorService executor) {
    if (executor == null || executor instanceof WatchedExecutor) {
      return executor;
    }
    if (Subclasses.haveLifeCycleCallbacks(executor)) {
      decline(name, "Spring would not find its life cycle callbacks on a wrapper");
      return executor;
    }
    ExecutorService actual = executor instanceof ThreadPoolView view ? view.threads : executor;
    return canWatch(name, actual)
        ? ExecutorWrappers.wrap(executor, poolOf(name, actual))
        : executor;
  }

  /**
   * Runs the action on this thread when the watched task that it is running ends. Returns false,
   * and never runs the action, if there is no such task.
   */
  public boolean afterCurrentTask(Runnable action) {
    CallStack stack = recorder.stack();
    for (Task task : openTasks()) {
      Task.Run run = task.run();
      if (run != null && run.stack() == stack && task.afterRun == null) {
        task.afterRun = action;
        return true;
      }
    }
    return false;
  }

  /** The tasks that wait or run. */
  public List<Task> openTasks() {
    return rows.all().stream().flatMap(row -> row.openTasks().stream()).toList();
  }

  /** Returns whether the executor can be watched safely, and warns if it cannot. */
  boolean canWatch(String name, Object executor) {
    if (!(executor instanceof ThreadPoolExecutor pool)) {
      return true;
    }
    if (!(pool instanceof ScheduledThreadPoolExecutor) && !Queues.keepsOrder(pool.getQueue())) {
      decline(name, "its queue may sort tasks by comparing them");
      return false;
    }
    return canWatchHooks(name, pool);
  }

  /** Returns false, and warns, if the executor's class has a hook that would see our wrappers. */
  boolean canWatchHooks(String name, Object executor) {
    boolean hooked = Subclasses.hookIntoTasks(executor);
    if (hooked) {
      decline(name, "it overrides a hook, such as beforeExecute, that may need unwrapped tasks");
    }
    return !hooked;
  }

  void decline(String name, String reason) {
    NOT_WATCHED.warn(warnings(), String.valueOf(name), reason + ". " + REMEDY);
  }

  Warnings warnings() {
    return recorder.warnings();
  }

  ExecutorState poolOf(String name, Object executor) {
    ExecutorFigures row = rows.acquire(name);
    return row.pools.register(
        executor,
        () -> {
          ExecutorState pool =
              new ExecutorState(recorder, row, executor instanceof ThreadPoolExecutor);
          if (executor instanceof ThreadPoolExecutor threads) {
            WatchedRejections.install(threads, pool, null);
          }
          return pool;
        });
  }
}
