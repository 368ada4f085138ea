package dev.hotpath.internal.instrument.method;

import dev.hotpath.internal.record.Recorder;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.Advised;

/** Takes a proxy's call to the advice that was resolved for its method. */
final class MeasureInterceptor implements MethodInterceptor {

  private static final int SHORTCUTS = 1024;

  /** Beans of several classes can share a method, so sites form a short list. */
  private record Site(
      Class<?> beanClass, boolean isProxy, @Nullable Advice advice, @Nullable Site next) {}

  private record Shortcut(Method method, Site site) {}

  private final MeasuredBeans beans;
  private final Map<Method, Site> sites = new ConcurrentHashMap<>();

  /** By identity, which spares hashing a method's names. The first to ask keeps a slot. */
  private final @Nullable Shortcut[] shortcuts = new Shortcut[SHORTCUTS];

  MeasureInterceptor(MeasuredBeans beans) {
    this.beans = beans;
  }

  @Override
  public @Nullable Object invoke(MethodInvocation call) throws Throwable {
    Object target = call.getThis();
    Site site = target == null ? null : siteOf(call.getMethod(), target.getClass());
    Advice advice = site == null ? null : site.advice();
    if (site == null || advice == null || (site.isProxy() && isMeasuredFurtherIn(target))) {
      return call.proceed();
    }
    // The test takes the place of a virtual call, which other advice would keep from inlining.
    return advice instanceof MeasuredMethod plain ? plain.measure(call) : advice.measure(call);
  }

  /** A bean that is exposed under a second name gets a second proxy around its first. */
  private boolean isMeasuredFurtherIn(@Nullable Object target) {
    return target instanceof Advised inner && inner.indexOf(this) >= 0;
  }

  @SuppressWarnings("ReferenceEquality")
  private @Nullable Site siteOf(Method method, Class<?> beanClass) {
    Shortcut known = shortcuts[slotOf(method)];
    return known != null && known.method() == method && known.site().beanClass() == beanClass
        ? known.site()
        : lookUp(method, beanClass);
  }

  private static int slotOf(Method method) {
    return System.identityHashCode(method) & (SHORTCUTS - 1);
  }

  private @Nullable Site lookUp(Method method, Class<?> beanClass) {
    Site site = sites.get(method);
    while (site != null && site.beanClass() != beanClass) {
      site = site.next();
    }
    return site != null ? site : resolve(method, beanClass);
  }

  private @Nullable Site resolve(Method method, Class<?> beanClass) {
    Recorder recorder = beans.recorder();
    try {
      return recorder.unattributed(
          () -> {
            Advice advice = beans.resolve(method, beanClass);
            boolean isProxy = Advised.class.isAssignableFrom(beanClass);
            Site site =
                sites.compute(method, (key, known) -> new Site(beanClass, isProxy, advice, known));
            if (shortcuts[slotOf(method)] == null) {
              shortcuts[slotOf(method)] = new Shortcut(method, site);
            }
            return site;
          });
    } catch (RuntimeException | LinkageError fault) {
      recorder.warnings().fault(fault);
      return null;
    }
  }
}
