package dev.hotpath.internal.instrument.executor;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Objects;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.core.PriorityOrdered;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.TaskDecorator;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;
import org.springframework.util.ReflectionUtils;

/**
 * Watches the beans that are Spring's executors and schedulers, under their bean names.
 *
 * <p>An executor stays the same object, and gets a {@link TaskDecorator} around the one it has. A
 * pooled scheduler gets a subclass proxy instead: with a decorator it would no longer remove
 * cancelled tasks from its queue, nor keep tasks that are due together in order.
 */
public final class SpringExecutors implements BeanPostProcessor, PriorityOrdered {

  private final Supplier<Executors> executors;

  /** Lazily, because post-processors are made before the beans that they use may be. */
  public SpringExecutors(Supplier<Executors> executors) {
    this.executors = executors;
  }

  /** Before the post-processors that make proxies. */
  @Override
  public int getOrder() {
    return LOWEST_PRECEDENCE;
  }

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    if (!(bean instanceof ThreadPoolTaskExecutor
            || bean instanceof ThreadPoolTaskScheduler
            || bean instanceof SimpleAsyncTaskExecutor)
        || AopUtils.isAopProxy(bean)) {
      return bean;
    }
    Executors watcher = executors.get();
    try {
      return watch(bean, name, watcher);
    } catch (RuntimeException | LinkageError failure) {
      watcher.decline(name, "setting it up met a " + failure.getClass().getName());
      return bean;
    }
  }

  private static Object watch(Object bean, String name, Executors watcher) {
    if (bean instanceof ThreadPoolTaskExecutor executor) {
      ThreadPoolExecutor threads = executor.getThreadPoolExecutor();
      if (watcher.canWatchHooks(name, bean) && watcher.canWatch(name, threads)) {
        TaskDecorator own = decoratorOf(bean, ThreadPoolTaskExecutor.class);
        executor.setTaskDecorator(around(own, watcher.poolOf(name, threads), threads));
      }
    } else if (bean instanceof ThreadPoolTaskScheduler scheduler) {
      return proxy(scheduler, name, watcher);
    } else if (bean instanceof SimpleAsyncTaskExecutor executor) {
      TaskDecorator own = decoratorOf(bean, SimpleAsyncTaskExecutor.class);
      executor.setTaskDecorator(around(own, watcher.poolOf(name, bean), null));
    }
    return bean;
  }

  private static TaskDecorator around(
      @Nullable TaskDecorator own, Pool pool, @Nullable ThreadPoolExecutor threads) {
    return work -> {
      Runnable decorated = own == null ? work : own.decorate(work);
      if (threads != null) {
        pool.row.depths.saw(threads.getQueue().size());
      }
      // A null is passed on, for the pool to refuse.
      return decorated == null ? decorated : pool.submit(decorated, work);
    };
  }

  private static Object proxy(ThreadPoolTaskScheduler scheduler, String name, Executors watcher) {
    if (Modifier.isFinal(scheduler.getClass().getModifiers())
        || Subclasses.declare(scheduler, SpringExecutors::missesTheProxy)) {
      watcher.decline(name, "its class or one of its methods is final");
      return scheduler;
    }
    if (Subclasses.declare(scheduler, SchedulerAdvice::takesWork)) {
      watcher.decline(name, "its class may expect its own tasks");
      return scheduler;
    }
    if (!watcher.canWatch(name, scheduler.getScheduledExecutor())) {
      return scheduler;
    }
    ProxyFactory proxy = new ProxyFactory(scheduler);
    proxy.setProxyTargetClass(true);
    proxy.addAdvice(new SchedulerAdvice(watcher.poolOf(name, scheduler.getScheduledExecutor())));
    return proxy.getProxy(scheduler.getClass().getClassLoader());
  }

  private static boolean missesTheProxy(Method method) {
    int modifiers = method.getModifiers();
    return Modifier.isFinal(modifiers)
        && !Modifier.isPrivate(modifiers)
        && !Modifier.isStatic(modifiers);
  }

  /** Spring has a setter for it, but no getter. */
  private static @Nullable TaskDecorator decoratorOf(Object executor, Class<?> owner) {
    Field field =
        Objects.requireNonNull(ReflectionUtils.findField(owner, null, TaskDecorator.class));
    ReflectionUtils.makeAccessible(field);
    return (TaskDecorator) ReflectionUtils.getField(field, executor);
  }
}
