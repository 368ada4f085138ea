package dev.hotpath.internal.instrument.hook;

import org.jspecify.annotations.Nullable;
import org.springframework.aop.SpringProxy;
import org.springframework.aop.TargetSource;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.target.AbstractBeanFactoryBasedTargetSource;
import org.springframework.context.annotation.ContextAnnotationAutowireCandidateResolver;

/**
 * What stands behind an object. Finding it calls none of the object's own methods, so it creates no
 * scoped or lazy bean and leaves no trace on a mock.
 *
 * @param object the innermost object that can be reached
 */
public record HookTarget(Object object, Form form) {

  /** What the innermost object is. */
  public enum Form {
    /** The object that does the work. */
    REAL,
    /** A scoped or lazy proxy of another bean, which is hooked when it is made. */
    PROXY_OF_BEAN,
    /** A proxy that hides its target, or may change it. */
    PROXY_OF_UNKNOWN,
    MOCK,
    SPY
  }

  public static HookTarget of(Object object) {
    Object innermost = behindProxies(object);
    return new HookTarget(innermost, formOf(innermost));
  }

  public boolean isReal() {
    return form == Form.REAL;
  }

  /** For a part of a bean that no hook of its own will find. Returns null for a mock. */
  public @Nullable Object requireReal() {
    if (isReal() || form == Form.MOCK) {
      return isReal() ? object : null;
    }
    throw new CannotHookException(
        "it works through a spy, or through a proxy whose target is not known.");
  }

  /** Looks through each of Spring's proxies that has one fixed target. */
  static Object behindProxies(Object object) {
    Object target = AopProxyUtils.getSingletonTarget(object);
    return target == null ? object : behindProxies(target);
  }

  private static Form formOf(Object object) {
    if (Mocks.isMock(object)) {
      return Mocks.isSpy(object) ? Form.SPY : Form.MOCK;
    }
    if (object instanceof Advised proxy && leadsToBean(proxy.getTargetSource())) {
      return Form.PROXY_OF_BEAN;
    }
    return object instanceof SpringProxy ? Form.PROXY_OF_UNKNOWN : Form.REAL;
  }

  /** The second kind is that of a parameter or field with {@code @Lazy}. */
  private static boolean leadsToBean(TargetSource source) {
    return source instanceof AbstractBeanFactoryBasedTargetSource
        || source.getClass().getNestHost() == ContextAnnotationAutowireCandidateResolver.class;
  }
}
