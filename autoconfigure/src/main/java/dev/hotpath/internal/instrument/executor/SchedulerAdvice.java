package dev.hotpath.internal.instrument.executor;

import java.lang.reflect.Method;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

/** Wraps the work that is handed to one of Spring's schedulers. */
record SchedulerAdvice(Pool pool) implements MethodInterceptor {

  static boolean takesWork(Method method) {
    String name = method.getName();
    Class<?> first = method.getParameterCount() == 0 ? null : method.getParameterTypes()[0];
    return (first == Runnable.class || first == Callable.class)
        && (name.startsWith("schedule") || name.startsWith("submit") || name.equals("execute"));
  }

  @Override
  public @Nullable Object invoke(MethodInvocation call) throws Throwable {
    String name = call.getMethod().getName();
    @Nullable Object[] arguments = call.getArguments();
    Object work = arguments.length == 0 ? null : arguments[0];
    if (work == null || !takesWork(call.getMethod())) {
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
    Task task = pool.submit();
    arguments[0] =
        call.getMethod().getParameterTypes()[0] == Runnable.class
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
