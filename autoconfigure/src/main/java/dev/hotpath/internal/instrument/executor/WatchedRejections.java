package dev.hotpath.internal.instrument.executor;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor.CallerRunsPolicy;
import java.util.concurrent.ThreadPoolExecutor.DiscardOldestPolicy;

/** Counts rejections, which most policies hide from the submitter. */
record WatchedRejections(RejectedExecutionHandler handler, List<Pool> pools)
    implements RejectedExecutionHandler {

  /**
   * Replaces an earlier one, so that a static pool does not keep every context that it has seen.
   */
  static void install(ThreadPoolExecutor executor, Pool pool) {
    RejectedExecutionHandler handler = executor.getRejectedExecutionHandler();
    List<Pool> pools = new ArrayList<>(List.of(pool));
    if (handler instanceof WatchedRejections earlier) {
      handler = earlier.handler;
      earlier.pools.stream().filter(other -> other.recorder == pool.recorder).forEach(pools::add);
    }
    executor.setRejectedExecutionHandler(new WatchedRejections(handler, List.copyOf(pools)));
  }

  @Override
  public void rejectedExecution(Runnable work, ThreadPoolExecutor executor) {
    pools.forEach(pool -> pool.row.rejected.increment());
    if (work instanceof WatchedRunnable watched && !(runsItAnyway() && !executor.isShutdown())) {
      watched.task.withdraw();
      // The application's handler may expect the application's type.
      handler.rejectedExecution(watched.work, executor);
    } else {
      handler.rejectedExecution(work, executor);
    }
  }

  private boolean runsItAnyway() {
    return handler.getClass() == CallerRunsPolicy.class
        || handler.getClass() == DiscardOldestPolicy.class;
  }
}
