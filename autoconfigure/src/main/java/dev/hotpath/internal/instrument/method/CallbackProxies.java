package dev.hotpath.internal.instrument.method;

import java.util.function.Supplier;
import org.springframework.aop.framework.autoproxy.AutoProxyUtils;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.PriorityOrdered;
import org.springframework.util.ClassUtils;

/**
 * Where interface proxies are the rule, asks for a class proxy for each measured bean that has
 * scheduled, listener or handler methods. Spring could not call those through its interfaces.
 */
public final class CallbackProxies implements BeanPostProcessor, PriorityOrdered {

  private final ConfigurableListableBeanFactory factory;
  private final Supplier<MeasuredBeans> beans;
  private final boolean interfaceProxies;

  public CallbackProxies(
      ConfigurableListableBeanFactory factory,
      Supplier<MeasuredBeans> beans,
      boolean interfaceProxies) {
    this.interfaceProxies = interfaceProxies;
    this.factory = factory;
    this.beans = beans;
  }

  @Override
  public Object postProcessBeforeInitialization(Object bean, String name) {
    Class<?> type = bean.getClass();
    if (interfaceProxies
        && factory.containsBeanDefinition(name)
        && !Infrastructure.isLibrary(type)
        && !Infrastructure.isOurs(type)
        && !(bean instanceof BeanPostProcessor)
        && beans.get().isProxied(type)
        && ProxyHazards.needsItsClass(ClassUtils.getUserClass(type))) {
      factory
          .getBeanDefinition(name)
          .setAttribute(AutoProxyUtils.PRESERVE_TARGET_CLASS_ATTRIBUTE, true);
    }
    return bean;
  }

  @Override
  public int getOrder() {
    return LOWEST_PRECEDENCE;
  }
}
