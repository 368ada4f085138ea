package dev.hotpath.internal.instrument.sql;

import dev.hotpath.internal.instrument.connection.ConnectionSource;
import dev.hotpath.internal.instrument.hook.CallHandler;
import dev.hotpath.internal.instrument.hook.Wrappers;
import io.r2dbc.pool.ConnectionPool;
import io.r2dbc.pool.PoolMetrics;
import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Mono;

/**
 * Measures who waits for and who holds the connections of an r2dbc-pool. Boot puts r2dbc-proxy
 * inside the pool, where no listener hears of that, so the pool gets a wrapper of its own class.
 */
final class R2dbcPools {

  private R2dbcPools() {}

  static int sizeOf(Object pool) {
    return ((ConnectionPool) pool).getMetrics().map(PoolMetrics::getMaxAllocatedSize).orElse(0);
  }

  static Object measured(
      ConnectionFactory pool, ConnectionSource source, R2dbcConnections connections) {
    return Wrappers.ofSameType(
        pool,
        () ->
            (method, arguments) ->
                method.getName().equals("create")
                    ? measured(Mono.from(pool.create()), source, connections)
                    : Wrappers.forward(pool, method, arguments),
        "Use the version of r2dbc-pool that Spring Boot manages.");
  }

  private static Mono<Connection> measured(
      Mono<Connection> borrowing, ConnectionSource source, R2dbcConnections connections) {
    return Mono.deferContextual(
        context -> {
          R2dbcWait wait;
          try {
            wait = new R2dbcWait(connections.calls, source, context);
          } catch (RuntimeException | StackOverflowError fault) {
            connections.calls.recorder.warnings().fault(fault);
            return borrowing;
          }
          return borrowing
              .map(connection -> acquired(connection, wait, connections))
              .doOnError(failure -> connections.guarded(() -> wait.failed(failure)))
              .doOnCancel(() -> connections.guarded(wait::cancelled));
        });
  }

  private static Connection acquired(
      Connection pooled, R2dbcWait wait, R2dbcConnections connections) {
    try {
      R2dbcConnection state = connections.behind(pooled);
      Connection exposed =
          state == null ? pooled : whenClosed(pooled, () -> connections.guarded(state::release));
      wait.acquired(state);
      return exposed;
    } catch (RuntimeException | StackOverflowError fault) {
      connections.calls.recorder.warnings().fault(fault);
      return pooled;
    }
  }

  /** Runs the action once, before the pool can lend the connection to the next caller. */
  private static Connection whenClosed(Connection pooled, Runnable action) {
    AtomicBoolean closed = new AtomicBoolean();
    CallHandler handler =
        (method, arguments) -> {
          Object result = Wrappers.forward(pooled, method, arguments);
          if (method.getName().equals("close") && result instanceof Publisher<?> closing) {
            return Mono.defer(
                () -> {
                  if (closed.compareAndSet(false, true)) {
                    action.run();
                  }
                  return Mono.from(closing);
                });
          }
          return result;
        };
    return (Connection) Wrappers.ofPublicInterfaces(pooled, handler);
  }
}
