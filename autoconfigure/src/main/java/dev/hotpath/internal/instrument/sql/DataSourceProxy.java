package dev.hotpath.internal.instrument.sql;

import org.springframework.aop.RawTargetAccess;
import org.springframework.core.InfrastructureProxy;

/**
 * Makes a data source and its proxy one resource to Spring's transaction managers, which look a
 * transaction's connection up by the wrapped object. Without this, code that holds the raw pool
 * would run outside a transaction that was begun on the proxy.
 */
public interface DataSourceProxy extends InfrastructureProxy, RawTargetAccess {

  /** Declared again because a wrapper otherwise returns itself in place of its target. */
  @Override
  Object getWrappedObject();
}
