package dev.hotpath.internal.instrument.sql;

import dev.hotpath.internal.instrument.method.ProxyHazards;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopConfigException;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.beans.factory.config.SmartInstantiationAwareBeanPostProcessor;
import org.springframework.core.Ordered;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.util.ClassUtils;

/** Puts each data source bean behind a subclass of its own class, so that it keeps its type. */
public final class MeasuredDataSources
    implements SmartInstantiationAwareBeanPostProcessor, Ordered {

  private static final boolean HAS_SPRING_JDBC =
      ClassUtils.isPresent(
          "org.springframework.jdbc.datasource.DelegatingDataSource",
          MeasuredDataSources.class.getClassLoader());

  private final SqlCalls calls;
  private final ConnectionInterceptor interceptor;

  /** The beans that a circular reference has exposed already, by name. */
  private final Map<String, Object> early = new ConcurrentHashMap<>();

  public MeasuredDataSources(SqlCalls calls) {
    this.calls = calls;
    this.interceptor = new ConnectionInterceptor(calls);
  }

  @Override
  public int getOrder() {
    return Ordered.LOWEST_PRECEDENCE;
  }

  @Override
  public Object getEarlyBeanReference(Object bean, String name) {
    if (bean instanceof DataSource source) {
      early.put(name, bean);
      return measured(source, name);
    }
    return bean;
  }

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    return bean instanceof DataSource source && early.remove(name) == null
        ? measured(source, name)
        : bean;
  }

  /** The data source as it should be exposed, which is itself if it needs or allows no proxy. */
  public DataSource measured(DataSource source, String name) {
    if (HAS_SPRING_JDBC) {
      Delegates.measureTargetsIfLazy(source, name, this);
    }
    if (isMeasured(source)) {
      return source;
    }
    Class<?> type = ClassUtils.getUserClass(source);
    try {
      String hazard = ProxyHazards.of(type, true);
      if (hazard == null || hasNoUsableName(type)) {
        ProxyFactory factory = new ProxyFactory(source);
        factory.setProxyTargetClass(hazard == null);
        factory.addAdvice(interceptor);
        return (DataSource) factory.getProxy(loaderFor(type));
      }
      warn(name, type, hazard);
    } catch (AopConfigException | IllegalStateException | LinkageError failure) {
      warn(name, type, "making one failed with " + failure.getClass().getName());
    }
    return source;
  }

  private boolean isMeasured(@Nullable DataSource source) {
    return (source instanceof Advised proxy && proxy.indexOf(interceptor) >= 0)
        || (HAS_SPRING_JDBC && Delegates.hasMeasuredTarget(source, this));
  }

  /** Nobody can inject such a class or cast to it, so its interfaces are all of its type. */
  private static boolean hasNoUsableName(Class<?> type) {
    return Proxy.isProxyClass(type)
        || type.isAnonymousClass()
        || Modifier.isPrivate(type.getModifiers());
  }

  /** The one of the two that sees both the class and Spring, which differ under DevTools. */
  private static @Nullable ClassLoader loaderFor(Class<?> type) {
    ClassLoader own = type.getClassLoader();
    return own != null && ClassUtils.isVisible(Advised.class, own)
        ? own
        : ClassUtils.getDefaultClassLoader();
  }

  private void warn(String name, Class<?> type, String reason) {
    calls
        .recorder
        .warnings()
        .warnForGood(
            "not-proxied",
            name,
            ("The SQL of the data source '%s' is not measured: no proxy can stand for %s, because"
                    + " %s. Put a pool or a DelegatingDataSource in front of it.")
                .formatted(name, type.getName(), reason));
  }

  /** Loaded only where spring-jdbc is present. */
  private static final class Delegates {

    private static final String REPLICA = "readOnlyDataSource";

    static boolean hasMeasuredTarget(@Nullable DataSource source, MeasuredDataSources sources) {
      return source instanceof DelegatingDataSource delegating
          && sources.isMeasured(delegating.getTargetDataSource());
    }

    /** A lazy source waits later than it is asked and skips commits, so its targets are timed. */
    static void measureTargetsIfLazy(DataSource source, String name, MeasuredDataSources sources) {
      if (!(source instanceof LazyConnectionDataSourceProxy lazy)) {
        return;
      }
      DataSource target = lazy.getTargetDataSource();
      if (target != null) {
        lazy.setTargetDataSource(sources.measured(target, name));
      }
      // It has a setter, but no getter.
      DirectFieldAccessor fields = new DirectFieldAccessor(lazy);
      if (fields.isReadableProperty(REPLICA)
          && fields.getPropertyValue(REPLICA) instanceof DataSource replica) {
        lazy.setReadOnlyDataSource(sources.measured(replica, name));
      }
    }
  }
}
