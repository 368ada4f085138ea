package dev.hotpath.internal.instrument.method;

import dev.hotpath.internal.instrument.proxy.TransparentProxy;
import dev.hotpath.internal.record.support.OwnClasses;
import java.util.function.Supplier;
import org.springframework.aop.Advisor;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.framework.autoproxy.AutoProxyUtils;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.SmartInstantiationAwareBeanPostProcessor;
import org.springframework.core.Ordered;

/**
 * Handles the proxies that exist only because profiling is on. Each is made transparent or, if it
 * could change the bean's behaviour, removed. A proxy that also has other advice is left unchanged,
 * because the application has it anyway.
 */
public final class MeasuringProxies implements SmartInstantiationAwareBeanPostProcessor, Ordered {

  private final ConfigurableListableBeanFactory factory;
  private final Supplier<MeasuredBeans> beans;
  private final boolean interfaceProxies;

  public MeasuringProxies(
      ConfigurableListableBeanFactory factory,
      Supplier<MeasuredBeans> beans,
      boolean interfaceProxies) {
    this.interfaceProxies = interfaceProxies;
    this.factory = factory;
    this.beans = beans;
  }

  /** Runs right after Spring's proxy creator, so that others see only the final object. */
  @Override
  public int getOrder() {
    return HIGHEST_PRECEDENCE + 1;
  }

  /** Behind a proxy of its interfaces, a bean could not be injected or called by its class. */
  @Override
  public boolean postProcessAfterInstantiation(Object bean, String name) {
    Class<?> type = bean.getClass();
    if (interfaceProxies
        && factory.containsBeanDefinition(name)
        && !OwnClasses.contains(type)
        && !(bean instanceof BeanPostProcessor)
        && beans.get().needsClassProxy(type)) {
      factory
          .getBeanDefinition(name)
          .setAttribute(AutoProxyUtils.PRESERVE_TARGET_CLASS_ATTRIBUTE, true);
    }
    return true;
  }

  @Override
  public Object getEarlyBeanReference(Object bean, String name) {
    return postProcessAfterInitialization(bean, name);
  }

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    if (!(bean instanceof Advised proxy) || !onlyMeasures(proxy)) {
      return bean;
    }
    Object target = AopProxyUtils.getSingletonTarget(bean);
    if (target == null) {
      return bean;
    }
    if (MeasureAdvisor.isIn(target) || beans.get().skipIfRisky(target.getClass())) {
      return target;
    }
    try {
      return AopUtils.isCglibProxy(bean)
          ? TransparentProxy.of(proxy, MeasuringProxies::onlyMeasures)
          : bean;
    } catch (RuntimeException | LinkageError fault) {
      beans.get().recorder().warnings().fault(fault);
      return bean;
    }
  }

  private static boolean onlyMeasures(Advised proxy) {
    Advisor[] advisors = proxy.getAdvisors();
    return advisors.length == 1 && advisors[0] instanceof MeasureAdvisor;
  }
}
