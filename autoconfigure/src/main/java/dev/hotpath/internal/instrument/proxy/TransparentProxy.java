package dev.hotpath.internal.instrument.proxy;

import dev.hotpath.internal.instrument.hook.CallHandler;
import dev.hotpath.internal.instrument.hook.Wrappers;
import java.io.Serializable;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.RawTargetAccess;
import org.springframework.aop.TargetClassAware;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.cglib.proxy.Factory;
import org.springframework.cglib.proxy.MethodInterceptor;

/**
 * Stands in for a Spring class proxy that exists only for measuring, and removes three differences
 * between that proxy and its bean. Checked exceptions that a method does not declare are not
 * wrapped, {@code equals} and {@code hashCode} are the bean's, and serialising writes the bean.
 *
 * <p>Spring generates the wrapping of exceptions into its proxy class, so this needs a wrapper.
 * Calls go straight to Spring's interceptor chain, and so cost no more than before.
 */
public final class TransparentProxy implements CallHandler {

  /** Makes serialisation ask the proxy what to write. Public for the generated classes. */
  public interface Replaceable extends RawTargetAccess {
    Object writeReplace();
  }

  private final Advised original;
  private final Predicate<Advised> onlyMeasures;
  private final Object bean;
  private final MethodInterceptor chain;
  private final Object wrapper;

  private TransparentProxy(Advised original, Predicate<Advised> onlyMeasures) {
    this.original = original;
    this.onlyMeasures = onlyMeasures;
    this.bean = Objects.requireNonNull(AopProxyUtils.getSingletonTarget(original));
    // Spring's first callback is the one that runs the interceptor chain.
    this.chain = (MethodInterceptor) ((Factory) original).getCallback(0);
    Class<?> type = original.getClass();
    List<Class<?>> interfaces =
        original instanceof Serializable
            ? Wrappers.join(type.getInterfaces(), Replaceable.class)
            : Wrappers.join(type.getInterfaces());
    this.wrapper = Wrappers.ofClass(type.getSuperclass(), interfaces, bean, this);
  }

  /**
   * Returns the stand-in for a class proxy of a single object.
   *
   * @param onlyMeasures tells whether a proxy has no other advice, which may be added later
   */
  public static Object of(Advised original, Predicate<Advised> onlyMeasures) {
    return new TransparentProxy(original, onlyMeasures).wrapper;
  }

  @Override
  @SuppressWarnings("NullAway") // Spring's callback does not use its last argument.
  public @Nullable Object handle(Method method, @Nullable Object[] arguments) throws Throwable {
    Class<?> declaring = method.getDeclaringClass();
    if (declaring == Advised.class || declaring == TargetClassAware.class) {
      return Wrappers.forward(original, method, arguments);
    }
    if (declaring == Replaceable.class) {
      return onlyMeasures.test(original) ? bean : original;
    }
    return chain.intercept(wrapper, method, arguments, null);
  }
}
