package dev.hotpath.internal.instrument.async;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.cglib.proxy.Enhancer;
import org.springframework.cglib.proxy.Factory;
import org.springframework.cglib.proxy.MethodInterceptor;

/**
 * Implements an interface by an interceptor. The JDK's proxies would wrap the checked exceptions
 * that Kotlin's lambdas throw undeclared, and written classes would miss the methods of later JDKs.
 */
final class Forwarders {

  private static final Map<Class<?>, Factory> PROTOTYPES = new ConcurrentHashMap<>();

  private Forwarders() {}

  /** Puts the generated classes into this package, since they cannot be in the JDK's. */
  static class Base {}

  static Object of(Class<?> type, MethodInterceptor interceptor) {
    return PROTOTYPES.computeIfAbsent(type, Forwarders::prototype).newInstance(interceptor);
  }

  private static Factory prototype(Class<?> type) {
    Enhancer enhancer = new Enhancer();
    enhancer.setSuperclass(Base.class);
    enhancer.setInterfaces(new Class<?>[] {type});
    enhancer.setCallback((MethodInterceptor) (self, method, arguments, proxy) -> null);
    return (Factory) enhancer.create();
  }
}
