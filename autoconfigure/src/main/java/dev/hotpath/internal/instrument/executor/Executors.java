package dev.hotpath.internal.instrument.executor;

import dev.hotpath.internal.instrument.flow.FlowRows;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.Sections;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadPoolExecutor;

/** Puts executors under watch. */
public final class Executors {

  private final Recorder recorder;
  private final FlowRows<ExecutorFigures> rows;

  public Executors(Recorder recorder) {
    this.recorder = recorder;
    this.rows =
        FlowRows.register(recorder, Sections.EXECUTORS, id -> new ExecutorFigures(recorder, id));
  }

  /** The result is a scheduler if the argument is one. */
  public ExecutorService watch(String name, ExecutorService executor) {
    if (executor == null || executor instanceof WatchedExecutor || !canWatch(name, executor)) {
      return executor;
    }
    Pool pool = poolOf(name, executor);
    return executor instanceof ScheduledExecutorService scheduler
        ? new WatchedScheduler(scheduler, pool)
        : new WatchedExecutor(executor, pool);
  }

  /** The tasks that wait or run. */
  public List<Task> openTasks() {
    return rows.all().stream().flatMap(row -> row.openTasks().stream()).toList();
  }

  /** Warns if not. */
  boolean canWatch(String name, Object executor) {
    if (executor instanceof ThreadPoolExecutor pool
        && pool.getQueue() instanceof PriorityBlockingQueue) {
      decline(name, "its queue compares the tasks themselves");
      return false;
    }
    return true;
  }

  void decline(String name, String reason) {
    recorder
        .warnings()
        .warnForGood(
            "executor-not-watched",
            String.valueOf(name),
            ("The executor '%s' is left unwatched, because %s. Put @Measure or a guard in its tasks"
                    + " to time them.")
                .formatted(name, reason));
  }

  Pool poolOf(String name, Object executor) {
    ExecutorFigures row = rows.acquire(name);
    return row.pools.adopt(
        executor,
        () -> {
          Pool pool = new Pool(recorder, row, executor instanceof ThreadPoolExecutor);
          if (executor instanceof ThreadPoolExecutor open) {
            open.setRejectedExecutionHandler(
                new WatchedRejections(open.getRejectedExecutionHandler(), pool));
          }
          return pool;
        });
  }
}
