package dev.hotpath.internal.instrument.method;

import java.lang.reflect.Method;
import org.springframework.aop.support.StaticMethodMatcherPointcutAdvisor;

/**
 * Attaches the advice to Spring's proxies. The pointcut is our own, because an AspectJ expression
 * slows start-up, misses annotations on interfaces and cannot spare a bean that a proxy would
 * break.
 */
public final class MeasureAdvisor extends StaticMethodMatcherPointcutAdvisor {

  private final transient MeasuredBeans beans;

  public MeasureAdvisor(MeasuredBeans beans, int order) {
    super(new MeasureInterceptor(beans));
    this.beans = beans;
    setClassFilter(beans::isProxied);
    setOrder(order);
  }

  @Override
  public boolean matches(Method method, Class<?> targetClass) {
    return beans.isMeasured(method, targetClass);
  }
}
