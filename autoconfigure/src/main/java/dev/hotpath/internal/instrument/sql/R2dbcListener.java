package dev.hotpath.internal.instrument.sql;

import dev.hotpath.internal.instrument.connection.ConnectionSource;
import dev.hotpath.internal.instrument.hook.CallHandler;
import dev.hotpath.internal.instrument.hook.Wrappers;
import dev.hotpath.internal.instrument.root.CallContext;
import dev.hotpath.internal.instrument.root.CallScope;
import dev.hotpath.internal.instrument.sql.text.Dialect;
import dev.hotpath.internal.record.row.Operation;
import io.r2dbc.proxy.callback.ProxyConfig;
import io.r2dbc.proxy.callback.ProxyFactory;
import io.r2dbc.proxy.core.ExecutionType;
import io.r2dbc.proxy.core.MethodExecutionInfo;
import io.r2dbc.proxy.core.QueryExecutionInfo;
import io.r2dbc.proxy.core.QueryInfo;
import io.r2dbc.proxy.core.ValueStore;
import io.r2dbc.proxy.listener.ProxyExecutionListener;
import io.r2dbc.spi.Batch;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.Statement;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;
import reactor.util.context.ContextView;

/**
 * Turns the events of r2dbc-proxy into statements, rows and holds of connections.
 *
 * <p>An event's {@code ConnectionInfo} is not used. A pool subscribes to one publisher for all of
 * its connections, which then share that object, and it names only the newest of them.
 */
final class R2dbcListener implements ProxyExecutionListener {

  private final R2dbcConnections connections;
  private final SqlCalls calls;
  private final Dialect dialect;

  /** Null if the proxy is inside a pool, where it does not see connections being borrowed. */
  private final @Nullable ConnectionSource source;

  private final Map<Object, R2dbcConnection> statements =
      Collections.synchronizedMap(new WeakHashMap<>());
  private final Map<Object, R2dbcConnection.Running> results =
      Collections.synchronizedMap(new WeakHashMap<>());

  /**
   * Passes the connection from the event of {@code execute} to that of its query, which is next.
   */
  private static final ThreadLocal<R2dbcConnection> EXECUTING = new ThreadLocal<>();

  R2dbcListener(R2dbcConnections connections, Dialect dialect, @Nullable ConnectionSource source) {
    this.connections = connections;
    this.calls = connections.calls;
    this.dialect = dialect;
    this.source = source;
  }

  /** No event says which query a result belongs to, so we also watch results being wrapped. */
  void addTo(ProxyConfig config) {
    ProxyFactory own = config.getProxyFactory();
    CallHandler handler =
        (method, arguments) -> {
          if (method.getName().equals("wrapResult")
              && arguments[1] instanceof QueryExecutionInfo query
              && query.getValueStore().get(this) instanceof R2dbcConnection.Running running) {
            results.put(arguments[0], running);
          }
          return Wrappers.forward(own, method, arguments);
        };
    ProxyFactory watched = Wrappers.ofInterface(ProxyFactory.class, own, handler);
    config.setProxyFactoryFactory(unused -> watched);
    config.addListener(this);
  }

  @Override
  public void beforeQuery(QueryExecutionInfo query) {
    connections.guarded(
        () -> {
          ValueStore values = query.getValueStore();
          R2dbcConnection connection = EXECUTING.get();
          EXECUTING.remove();
          if (connection == null) {
            return;
          }
          boolean batch = query.getType() == ExecutionType.BATCH || query.getBindingsSize() > 1;
          try (CallScope scope = CallContext.scopeOf(connection.caller(contextIn(values)))) {
            keep(
                values,
                connection.begin(rowOf(query), batch ? SqlCalls.BATCH : SqlCalls.STATEMENT));
          }
        });
  }

  @Override
  public void eachQueryResult(QueryExecutionInfo query) {
    connections.guarded(
        () -> {
          if (query.getValueStore().get(this) instanceof R2dbcConnection.Running running) {
            if (query.getThrowable() == null) {
              running.add(query.getCurrentMappedResult());
            } else {
              running.end(query.getThrowable(), false);
            }
          }
        });
  }

  @Override
  public void afterQuery(QueryExecutionInfo query) {
    connections.guarded(
        () -> {
          if (query.getValueStore().get(this) instanceof R2dbcConnection.Running running) {
            running.end(query.isSuccess() ? null : query.getThrowable(), !query.isSuccess());
          }
        });
  }

  @Override
  public void beforeMethod(MethodExecutionInfo method) {
    connections.guarded(
        () -> {
          switch (method.getMethod().getName()) {
            case "create" -> {
              if (source != null) {
                beginWait(method, source);
              }
            }
            case "close" -> connectionOf(method).release();
            case "commitTransaction" -> beginCompletion(method, calls.commit);
            case "rollbackTransaction", "rollbackTransactionToSavepoint" ->
                beginCompletion(method, calls.rollback);
            case "execute" -> EXECUTING.set(statements.get(method.getTarget()));
            case "map", "flatMap", "getRowsUpdated" -> {
              R2dbcConnection.Running running = results.remove(method.getTarget());
              if (running != null) {
                running.readBy(method.getMethod().getName());
              }
            }
            default -> {}
          }
        });
  }

  @Override
  public void afterMethod(MethodExecutionInfo method) {
    connections.guarded(
        () -> {
          Object kept = method.getValueStore().get(this);
          Throwable failure = method.getThrown();
          if (kept instanceof R2dbcConnection.Running running) {
            running.end(failure, false);
          } else if (kept instanceof Creation creation) {
            R2dbcWait wait = creation.waiting();
            if (method.getResult() instanceof Connection original
                && !original.equals(creation.earlierResult())) {
              wait.acquired(connections.of(original));
            } else if (failure != null) {
              wait.failed(failure);
            } else {
              wait.cancelled();
            }
          } else if (method.getResult() instanceof Statement
              || method.getResult() instanceof Batch) {
            if (method.getTarget() instanceof Connection original) {
              statements.put(method.getResult(), connections.of(original));
            }
          }
        });
  }

  /**
   * All subscriptions to one publisher share their event, so it may hold an earlier one's state.
   */
  private void beginWait(MethodExecutionInfo method, ConnectionSource source) {
    ValueStore values = method.getValueStore();
    if (values.get(this) instanceof Creation earlier) {
      earlier.waiting().cancelled();
    }
    values.put(
        this, new Creation(new R2dbcWait(calls, source, contextIn(values)), method.getResult()));
  }

  private void beginCompletion(MethodExecutionInfo method, Operation row) {
    ValueStore values = method.getValueStore();
    R2dbcConnection connection = connectionOf(method);
    try (CallScope scope = CallContext.scopeOf(connection.caller(contextIn(values)))) {
      keep(values, connection.begin(row, SqlCalls.COMPLETION));
    }
  }

  private @Nullable Operation rowOf(QueryExecutionInfo query) {
    Operation common = null;
    for (QueryInfo each : query.getQueries()) {
      SqlCalls.Text text = calls.textOf(each.getQuery(), dialect, same -> same);
      Operation row = text == null ? null : text.row;
      if (common != null && row != common) {
        return calls.mixedBatch.row;
      }
      common = row;
    }
    return common;
  }

  private R2dbcConnection connectionOf(MethodExecutionInfo method) {
    return connections.of((Connection) method.getTarget());
  }

  private void keep(ValueStore values, @Nullable Object state) {
    if (state != null) {
      values.put(this, state);
    }
  }

  private static @Nullable ContextView contextIn(ValueStore values) {
    return values.get(ContextView.class, ContextView.class);
  }

  private record Creation(R2dbcWait waiting, @Nullable Object earlierResult) {}
}
