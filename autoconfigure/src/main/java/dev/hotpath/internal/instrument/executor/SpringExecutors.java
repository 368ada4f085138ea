package dev.hotpath.internal.instrument.executor;

import dev.hotpath.internal.instrument.hook.BeanHook;
import dev.hotpath.internal.instrument.hook.HookTarget;
import dev.hotpath.internal.instrument.hook.PrivateFields;
import dev.hotpath.internal.instrument.hook.Wrappers;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.core.PriorityOrdered;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.SyncTaskExecutor;
import org.springframework.core.task.TaskDecorator;
import org.springframework.core.task.TaskExecutor;
import org.springframework.scheduling.annotation.AsyncAnnotationBeanPostProcessor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;
import org.springframework.util.ReflectionUtils;

/**
 * Watches the beans that are Spring's executors and schedulers, under their bean names.
 *
 * <p>An executor stays the same object, and gets a {@link TaskDecorator} around the one it has. A
 * pooled scheduler gets a wrapper instead: with a decorator it would no longer remove cancelled
 * tasks from its queue, nor keep tasks that are due together in order.
 *
 * <p>Any other executor is searched for one of these, because it may be a decorator around it. All
 * this happens before the post-processors that create proxies.
 */
public final class SpringExecutors extends BeanHook<Executor> implements PriorityOrdered {

  private static final String ASYNC_CONFIGURER = "asyncExecutor";
  private static final int MAX_NESTED_DECORATORS = 4;

  private final Supplier<Executors> executors;
  private volatile boolean asyncEnabled;

  public SpringExecutors(Supplier<Executors> executors) {
    super(Executor.class, () -> executors.get().warnings(), Executors.NOT_WATCHED);
    this.executors = executors;
  }

  /** The executor of an {@code AsyncConfigurer} need not be a bean. */
  @Override
  public boolean postProcessAfterInstantiation(Object bean, String name) {
    if (bean instanceof AsyncAnnotationBeanPostProcessor) {
      asyncEnabled = true;
      try {
        Field field = PrivateFields.find(AsyncAnnotationBeanPostProcessor.class, "executor");
        if (ReflectionUtils.getField(field, bean) instanceof Supplier<?> configured) {
          Supplier<@Nullable Object> watching = () -> watchConfigured(configured.get());
          ReflectionUtils.setField(field, bean, watching);
        }
      } catch (RuntimeException failure) {
        warn(ASYNC_CONFIGURER, failure);
      }
    }
    return true;
  }

  @Override
  protected void change(Executor executor, String name) {
    if (executor instanceof ThreadPoolTaskScheduler
        || watchInPlace(executor, name, MAX_NESTED_DECORATORS)) {
      return;
    }
    // A plain JDK pool is seldom meant for @Async, so it gets no warning.
    if (asyncEnabled
        && (name.equals(ASYNC_CONFIGURER)
            || name.equals(AsyncAnnotationBeanPostProcessor.DEFAULT_TASK_EXECUTOR_BEAN_NAME)
            || !executor.getClass().getName().startsWith("java."))) {
      executors
          .get()
          .decline(
              name,
              "it is not a ThreadPoolTaskExecutor, a SimpleAsyncTaskExecutor or a result of"
                  + " flow().executor, and none was found inside it");
    }
  }

  @Override
  protected Object wrap(Executor bean, String name) {
    if (!(HookTarget.of(bean).object() instanceof ThreadPoolTaskScheduler scheduler)
        || renewAdvice(scheduler, name)) {
      return bean;
    }
    Executors watcher = executors.get();
    if (AopUtils.isAopProxy(bean)) {
      watcher.decline(
          name, "it is a scheduler behind a proxy, whose advice may need unwrapped tasks");
    } else if (Subclasses.declare(scheduler, SchedulerAdvice::takesWork)) {
      watcher.decline(name, "it overrides a method that may need unwrapped tasks");
    } else if (watcher.canWatch(name, scheduler.getScheduledExecutor())) {
      return Wrappers.ofSameType(
          scheduler, () -> new SchedulerAdvice(watcher, name, scheduler), Executors.REMEDY);
    }
    return bean;
  }

  @Override
  protected boolean isExpectedInReport(Class<?> beanClass) {
    return TaskExecutor.class.isAssignableFrom(beanClass);
  }

  private @Nullable Object watchConfigured(@Nullable Object executor) {
    return executor == null ? null : hook(executor, ASYNC_CONFIGURER);
  }

  /** Returns whether an executor was found that is now watched, or has a warning of its own. */
  private boolean watchInPlace(@Nullable Object candidate, String name, int depth) {
    if (!(candidate instanceof Executor) || depth < 0) {
      return false;
    }
    HookTarget target = HookTarget.of(candidate);
    if (!target.isReal()) {
      return target.form() == HookTarget.Form.PROXY_OF_BEAN;
    }
    Object executor = target.object();
    if (executor instanceof ThreadPoolTaskExecutor pooled) {
      WatchingDecorator.install(pooled, name, executors.get());
      return true;
    }
    if (executor instanceof SimpleAsyncTaskExecutor simple) {
      WatchingDecorator.install(simple, name, executors.get());
      return true;
    }
    return executor instanceof WatchedExecutor
        || executor instanceof ThreadPoolView
        || executor instanceof SyncTaskExecutor
        || renewAdvice(executor, name)
        || watchDelegates(executor, name, depth);
  }

  private boolean watchDelegates(Object decorator, String name, int depth) {
    List<Field> fields = new ArrayList<>();
    ReflectionUtils.doWithFields(
        decorator.getClass(), fields::add, field -> !Modifier.isStatic(field.getModifiers()));
    boolean found = false;
    for (Field field : fields) {
      // The JDK's fields are closed, and trying to open them is pointless.
      if (!field.getDeclaringClass().getName().startsWith("java.") && field.trySetAccessible()) {
        found |= watchInPlace(ReflectionUtils.getField(field, decorator), name, depth - 1);
      }
    }
    return found;
  }

  /** Returns whether the executor is a wrapper of ours. */
  private boolean renewAdvice(Object executor, String name) {
    if (Wrappers.handlerOf(executor) instanceof SchedulerAdvice advice) {
      advice.recordFor(executors.get(), name);
      return true;
    }
    return false;
  }
}
