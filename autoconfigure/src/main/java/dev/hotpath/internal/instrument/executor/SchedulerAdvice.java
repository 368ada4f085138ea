package dev.hotpath.internal.instrument.executor;

import dev.hotpath.Block;
import dev.hotpath.internal.instrument.hook.CallHandler;
import dev.hotpath.internal.instrument.hook.Wrappers;
import java.lang.reflect.Method;
import java.util.concurrent.Callable;
import java.util.concurrent.ScheduledExecutorService;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;

/** Wraps the work that is handed to one of Spring's schedulers. */
final class SchedulerAdvice implements CallHandler {

  private final ThreadPoolTaskScheduler scheduler;
  private volatile Watched current;

  private record Watched(
      Executors watcher, String bean, ScheduledExecutorService threads, ExecutorState pool) {

    Watched(Executors watcher, String bean, ScheduledExecutorService threads) {
      this(watcher, bean, threads, watcher.poolOf(bean, threads));
    }
  }

  SchedulerAdvice(Executors watcher, String bean, ThreadPoolTaskScheduler scheduler) {
    this.scheduler = scheduler;
    this.current = new Watched(watcher, bean, scheduler.getScheduledExecutor());
  }

  /** A scheduler that has outlived its context records for the next one that has it as a bean. */
  void recordFor(Executors watcher, String bean) {
    if (current.watcher() != watcher) {
      current = new Watched(watcher, bean, scheduler.getScheduledExecutor());
    }
  }

  static boolean takesWork(Method method) {
    String name = method.getName();
    Class<?> first = method.getParameterCount() == 0 ? null : method.getParameterTypes()[0];
    return (first == Runnable.class || first == Callable.class)
        && (name.startsWith("schedule") || name.startsWith("submit") || name.equals("execute"));
  }

  @Override
  public @Nullable Object handle(Method method, @Nullable Object[] arguments) throws Throwable {
    String name = method.getName();

    Object work = arguments.length == 0 ? null : arguments[0];
    if (work == null || !takesWork(method)) {
      return Wrappers.forward(scheduler, method, arguments);
    }
    ExecutorState pool = pool();
    @SuppressWarnings(
        "NullAway") // Before JDK 22, it does not see that a type argument is nullable.
    Block<@Nullable Object, Throwable> call = () -> Wrappers.forward(scheduler, method, arguments);
    if (name.startsWith("schedule") && work instanceof Runnable runnable) {
      ScheduledWork schedule = new ScheduledWork(pool);
      arguments[0] = schedule.watch(runnable);
      return schedule.<@Nullable Object, Throwable>schedule(call);
    }
    Task task = pool.submit();
    arguments[0] =
        method.getParameterTypes()[0] == Runnable.class
            ? WatchedRunnable.of((Runnable) work, task)
            : new WatchedCallable<>((Callable<?>) work, task);
    return pool.<@Nullable Object, Throwable>submitting(task, call);
  }

  /** Each call of the scheduler's {@code initialize} gives it a new pool. */
  private ExecutorState pool() {
    Watched known = current;
    ScheduledExecutorService threads = scheduler.getScheduledExecutor();
    if (known.threads() == threads) {
      return known.pool();
    }
    Watched next = new Watched(known.watcher(), known.bean(), threads);
    current = next;
    known.pool().row.pools.remove(known.threads());
    return next.pool();
  }
}
