package dev.hotpath.internal.instrument.hook;

import dev.hotpath.internal.record.read.Warnings;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.BeanFactoryAware;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.SmartInstantiationAwareBeanPostProcessor;
import org.springframework.core.Ordered;

/**
 * Hooks into each bean of one type, in whichever form the application has declared it. An
 * integration overrides {@link #change}, {@link #wrap} or both, and these see only real objects.
 * They may see one more than once. If they throw, the bean is exposed as it is, with a warning.
 *
 * <p>No bean is ever created from here. A lazy or scoped bean is hooked when it is made, and so is
 * the product of a factory bean.
 */
public abstract class BeanHook<T>
    implements SmartInstantiationAwareBeanPostProcessor,
        BeanFactoryAware,
        SmartInitializingSingleton,
        Ordered {

  private final Class<? extends T> type;
  private final Supplier<Warnings> warnings;
  private final NotMeasured notMeasured;

  /** The beans that a circular reference has exposed before they were finished. */
  private final Set<String> exposedEarly = ConcurrentHashMap.newKeySet();

  /** These two hold what has been seen until the context has started, and are then emptied. */
  private final Set<String> seenNames = ConcurrentHashMap.newKeySet();

  private final Set<Object> seenObjects =
      Collections.synchronizedSet(Collections.newSetFromMap(new IdentityHashMap<>()));

  private volatile @Nullable ConfigurableListableBeanFactory starting;

  /** Takes a supplier, because post-processors are created before ordinary beans may be. */
  protected BeanHook(
      Class<? extends T> type, Supplier<Warnings> warnings, NotMeasured notMeasured) {
    this.type = type;
    this.warnings = warnings;
    this.notMeasured = notMeasured;
  }

  /** Changes the object in place. It is the one behind any proxy of Spring's. */
  protected void change(T target, String name) {}

  /** Returns what is exposed in place of the bean, which may be a proxy of Spring's. */
  protected Object wrap(T bean, String name) {
    return bean;
  }

  /** Whether {@link #wrap} also takes an unfinished bean, and a proxy of an unknown target. */
  protected boolean wrapsWithoutCalling() {
    return false;
  }

  /** Whether a user would expect figures for a bean of this class, and so needs a warning. */
  protected boolean isExpectedInReport(Class<?> beanClass) {
    return true;
  }

  /** Without an order, Spring would create the application's advisors too early. */
  @Override
  public final int getOrder() {
    return LOWEST_PRECEDENCE;
  }

  @Override
  public final void setBeanFactory(BeanFactory factory) {
    starting = (ConfigurableListableBeanFactory) factory;
  }

  @Override
  public final Object getEarlyBeanReference(Object bean, String name) {
    if (!applies(bean)) {
      return bean;
    }
    exposedEarly.add(name);
    return wrapsWithoutCalling() ? hook(bean, name) : bean;
  }

  @Override
  public final Object postProcessAfterInitialization(Object bean, String name) {
    afterEachBean();
    if (!applies(bean)) {
      return bean;
    }
    if (starting != null) {
      seenNames.add(name);
    }
    if (!exposedEarly.remove(name)) {
      return hook(bean, name);
    }
    if (!wrapsWithoutCalling() && hook(bean, name) != bean) {
      warn(name, "a circular reference exposed it before it was finished. Break that cycle.");
    }
    return bean;
  }

  /** Is called after any bean has been made, of whatever type. */
  protected void afterEachBean() {}

  /** Hooks a bean, or a part of the bean with this name, and returns what takes its place. */
  public final Object hook(Object bean, String name) {
    String shown =
        ScopedProxyUtils.isScopedTarget(name) ? ScopedProxyUtils.getOriginalBeanName(name) : name;
    try {
      if (starting != null) {
        seenObjects.add(bean);
      }
      return hook(bean, HookTarget.of(bean), shown);
    } catch (RuntimeException | LinkageError failure) {
      warn(shown, failure);
      return bean;
    }
  }

  private Object hook(Object bean, HookTarget target, String name) {
    switch (target.form()) {
      case REAL -> {
        if (type.isInstance(target.object())) {
          change(type.cast(target.object()), name);
        }
        return type.isInstance(bean) ? wrap(type.cast(bean), name) : bean;
      }
      case PROXY_OF_UNKNOWN -> {
        if (wrapsWithoutCalling()) {
          return wrap(type.cast(bean), name);
        }
        warnIfExpected(
            bean.getClass(),
            name,
            "it is a proxy whose target is not known. Make that target a bean of its own.");
      }
      case SPY ->
          warnIfExpected(bean.getClass(), name, "it is a spy, which would record our calls.");
      case PROXY_OF_BEAN, MOCK -> {}
    }
    return bean;
  }

  /** Warns of the beans that no post-processor of this context has been given. */
  @Override
  public void afterSingletonsInstantiated() {
    ConfigurableListableBeanFactory factory = starting;
    starting = null;
    if (factory != null) {
      for (MissedBean bean : MissedBean.find(factory, type, seenNames, seenObjects)) {
        warnIfExpected(bean.type(), bean.name(), bean.reason());
      }
    }
    seenNames.clear();
    seenObjects.clear();
  }

  /** The reason follows the word "because". */
  protected final void warn(String name, String reason) {
    notMeasured.warn(warnings.get(), name, reason);
  }

  protected final void warn(String name, Throwable failure) {
    notMeasured.warn(warnings.get(), name, failure);
  }

  private void warnIfExpected(Class<?> beanClass, String name, String reason) {
    if (isExpectedInReport(beanClass)) {
      warn(name, reason);
    }
  }

  /** A proxy of a bean's interfaces hides its class. */
  private boolean applies(Object bean) {
    return !(bean instanceof FactoryBean)
        && (type.isInstance(bean) || type.isInstance(HookTarget.behindProxies(bean)));
  }
}
