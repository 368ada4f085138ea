package dev.hotpath.internal.instrument.executor;

import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

/** Wraps the work that is handed to one of Spring's schedulers. */
record SchedulerAdvice(Pool pool) implements MethodInterceptor {

  @Override
  public @Nullable Object invoke(MethodInvocation call) throws Throwable {
    String name = call.getMethod().getName();
    Class<?>[] types = call.getMethod().getParameterTypes();
    @Nullable Object[] arguments = call.getArguments();
    Object work = arguments.length == 0 ? null : arguments[0];
    if (work == null || (types[0] != Runnable.class && types[0] != Callable.class)) {
      return call.proceed();
    }
    if (name.startsWith("schedule") && work instanceof Runnable runnable) {
      Schedule schedule = new Schedule(pool);
      arguments[0] = schedule.watch(runnable);
      try {
        return schedule.scheduledAs(call.proceed());
      } catch (RejectedExecutionException refusal) {
        pool.threw(pool.submit(), refusal);
        throw refusal;
      }
    }
    if (!name.startsWith("submit") && !name.equals("execute")) {
      return call.proceed();
    }
    Task task = pool.submit();
    arguments[0] =
        types[0] == Runnable.class
            ? WatchedRunnable.of((Runnable) work, task)
            : new WatchedCallable<>((Callable<?>) work, task);
    try {
      Object result = call.proceed();
      task.future = result instanceof Future<?> future ? future : null;
      return result;
    } catch (Throwable failure) {
      pool.threw(task, failure);
      throw failure;
    }
  }
}
