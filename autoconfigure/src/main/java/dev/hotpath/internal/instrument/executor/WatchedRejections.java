package dev.hotpath.internal.instrument.executor;

import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor.CallerRunsPolicy;
import java.util.concurrent.ThreadPoolExecutor.DiscardOldestPolicy;

/** Counts rejections, which most policies hide from the submitter. */
record WatchedRejections(RejectedExecutionHandler handler, Pool pool)
    implements RejectedExecutionHandler {

  @Override
  public void rejectedExecution(Runnable work, ThreadPoolExecutor executor) {
    pool.row.rejected.increment();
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
