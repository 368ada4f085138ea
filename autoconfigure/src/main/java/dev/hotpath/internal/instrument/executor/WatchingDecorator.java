package dev.hotpath.internal.instrument.executor;

import dev.hotpath.internal.instrument.hook.PrivateFields;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import org.jspecify.annotations.Nullable;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.TaskDecorator;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/**
 * Wraps the tasks of one of Spring's executors, after the application's own decorator. An executor
 * has at most one. It is kept when the bean is seen again, and a later context replaces it.
 */
final class WatchingDecorator implements TaskDecorator {

  private static final String POOL_FIELD = "threadPoolExecutor";

  private final Executors watcher;
  private final String name;
  private final @Nullable TaskDecorator own;
  private final Object executor;
  private final Object lock = new Object();
  private final @Nullable ExecutorState unpooled;
  private volatile @Nullable ThreadPoolView view;

  private WatchingDecorator(
      Executors watcher, String name, @Nullable TaskDecorator current, Object executor) {
    this.watcher = watcher;
    this.name = name;
    this.own = current instanceof WatchingDecorator earlier ? earlier.own : current;
    this.executor = executor;
    this.unpooled =
        executor instanceof ThreadPoolTaskExecutor ? null : watcher.poolOf(name, executor);
  }

  static void install(SimpleAsyncTaskExecutor executor, String name, Executors watcher) {
    TaskDecorator current =
        (TaskDecorator) PrivateFields.get(executor, SimpleAsyncTaskExecutor.class, "taskDecorator");
    if (!(current instanceof WatchingDecorator earlier && earlier.watcher == watcher)) {
      executor.setTaskDecorator(new WatchingDecorator(watcher, name, current, executor));
    }
  }

  static void install(ThreadPoolTaskExecutor executor, String name, Executors watcher) {
    TaskDecorator current =
        (TaskDecorator) PrivateFields.get(executor, ThreadPoolTaskExecutor.class, "taskDecorator");
    if (current instanceof WatchingDecorator earlier && earlier.watcher == watcher) {
      earlier.view();
    } else if (watcher.canWatchHooks(name, executor) && hasSpringsPool(executor, name, watcher)) {
      WatchingDecorator decorator = new WatchingDecorator(watcher, name, current, executor);
      decorator.view();
      executor.setTaskDecorator(decorator);
    }
  }

  @Override
  public Runnable decorate(Runnable work) {
    ExecutorState pool = unpooled;
    if (pool == null) {
      ThreadPoolView current = view();
      pool = current.pool;
      pool.row.depths.record(current.queue.size());
    }
    // DiscardOldestPolicy submits our wrapper again, which is still the same task.
    WatchedRunnable again =
        work instanceof WatchedRunnable watched && watched.task.pool == pool ? watched : null;
    Runnable original = again == null ? work : again.work;
    Runnable decorated = own == null ? original : own.decorate(original);
    if (decorated == null) {
      // Null is passed on, so that the pool throws its own exception.
      return decorated;
    }
    return again == null ? pool.submit(decorated, work) : WatchedRunnable.of(decorated, again.task);
  }

  /** Each call of the executor's {@code initialize} gives it a new pool, which needs a new view. */
  private ThreadPoolView view() {
    ThreadPoolTaskExecutor pooled = (ThreadPoolTaskExecutor) executor;
    ThreadPoolView known = view;
    if (known != null && known == pooled.getThreadPoolExecutor()) {
      return known;
    }
    synchronized (lock) {
      known = view;
      ThreadPoolExecutor current = pooled.getThreadPoolExecutor();
      if (known != null && known == current) {
        return known;
      }
      ThreadPoolExecutor threads = behindAnyView(current);
      ThreadPoolView next = new ThreadPoolView(threads, watcher.poolOf(name, threads));
      WatchedRejections.install(threads, next.pool, next);
      PrivateFields.set(executor, ThreadPoolTaskExecutor.class, POOL_FIELD, next);
      if (known != null && known.threads != threads) {
        known.pool.row.pools.remove(known.threads);
      }
      view = next;
      return next;
    }
  }

  /** Returns whether the executor uses Spring's own pool and queue, and warns if it does not. */
  private static boolean hasSpringsPool(
      ThreadPoolTaskExecutor executor, String name, Executors watcher) {
    ThreadPoolExecutor threads = executor.getThreadPoolExecutor();
    Class<?> queue = behindAnyView(threads).getQueue().getClass();
    boolean springs =
        (queue == LinkedBlockingQueue.class || queue == SynchronousQueue.class)
            && threads == PrivateFields.get(executor, ThreadPoolTaskExecutor.class, POOL_FIELD);
    if (!springs) {
      watcher.decline(name, "it has a custom pool or queue that may need unwrapped tasks");
    }
    return springs;
  }

  private static ThreadPoolExecutor behindAnyView(ThreadPoolExecutor pool) {
    return pool instanceof ThreadPoolView earlier ? earlier.threads : pool;
  }
}
