package dev.hotpath.internal.instrument.sql;

import dev.hotpath.internal.instrument.connection.ConnectionSource;
import dev.hotpath.internal.instrument.hook.BeanHook;
import dev.hotpath.internal.instrument.hook.CannotHookException;
import dev.hotpath.internal.instrument.hook.HookTarget;
import dev.hotpath.internal.instrument.hook.NotMeasured;
import dev.hotpath.internal.instrument.sql.text.Dialect;
import io.r2dbc.proxy.callback.ProxyConfig;
import io.r2dbc.proxy.callback.ProxyConfigHolder;
import io.r2dbc.spi.ConnectionFactory;
import org.springframework.util.ClassUtils;

/** Adds a listener to the r2dbc-proxy that Boot has put into each connection factory bean. */
public final class MeasuredConnectionFactories extends BeanHook<ConnectionFactory> {

  private static final String POOL = "io.r2dbc.pool.ConnectionPool";

  private final R2dbcConnections connections;

  public MeasuredConnectionFactories(R2dbcConnections connections) {
    super(
        ConnectionFactory.class,
        connections.calls.recorder::warnings,
        new NotMeasured(
            "r2dbc-not-measured", "The connection factory '%s' is not measured itself"));
    this.connections = connections;
  }

  @Override
  protected Object wrap(ConnectionFactory bean, String name) {
    if (!(HookTarget.of(bean).object() instanceof ConnectionFactory factory)
        || !(R2dbcConnections.unwrap(factory, ProxyConfigHolder.class::isInstance)
            instanceof ProxyConfigHolder proxy)) {
      throw new CannotHookException(
          "it has no r2dbc-proxy in it. Unless it only routes to other beans, wrap it with ProxyConnectionFactory.builder.");
    }
    ProxyConfig config = proxy.getProxyConfig();
    if (config.getListeners().getListeners().stream().anyMatch(R2dbcListener.class::isInstance)) {
      // This bean only decorates one that is measured.
      return bean;
    }
    Dialect dialect = Dialect.ofProduct(factory.getMetadata().getName());
    if (factory instanceof ProxyConfigHolder) {
      new R2dbcListener(connections, dialect, sourceOf(factory, name)).addTo(config);
      return bean;
    }
    new R2dbcListener(connections, dialect, null).addTo(config);
    return isPool(factory) ? R2dbcPools.measured(bean, sourceOf(factory, name), connections) : bean;
  }

  private ConnectionSource sourceOf(ConnectionFactory factory, String name) {
    ConnectionSource source = connections.calls.connections().source(name);
    Object pool = R2dbcConnections.unwrap(factory, MeasuredConnectionFactories::isPool);
    source.setPoolSize(pool == null ? 0 : R2dbcPools.sizeOf(pool));
    return source;
  }

  /** This goes by name, because the pool is an optional dependency. */
  private static boolean isPool(Object factory) {
    return ClassUtils.getUserClass(factory).getName().equals(POOL);
  }
}
