package dev.hotpath.internal.instrument.sql;

import dev.hotpath.internal.instrument.connection.ConnectionHold;
import dev.hotpath.internal.instrument.connection.ConnectionSource;
import dev.hotpath.internal.instrument.connection.PoolSizes;
import dev.hotpath.internal.instrument.hook.CallHandler;
import dev.hotpath.internal.instrument.hook.FieldCopier;
import dev.hotpath.internal.instrument.hook.ForwardingWrapper;
import dev.hotpath.internal.instrument.hook.Wrappers;
import dev.hotpath.internal.instrument.repeat.ValueHash;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.transaction.OpenTransaction;
import dev.hotpath.internal.record.CallStack;
import java.lang.reflect.Method;
import java.sql.Connection;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.core.InfrastructureProxy;

/**
 * Handles the calls of one data source: times the wait for a connection, and hands out a measured
 * one.
 *
 * <p>It also copies the fields of the data source to its wrapper. Boot, for one, reads Hikari's
 * private field {@code pool} for its meters. The copy is renewed after each call that may change
 * them, including the first connection, which starts a pool.
 */
final class DataSourceInterceptor implements CallHandler {

  private final SqlCalls calls;
  private final DataSource target;
  private final ConnectionSource source;

  /** Each transaction asks several times, and a failing test for an interface is slow. */
  private final boolean isProxy;

  private volatile boolean connected;
  private volatile boolean isPool;

  private volatile @Nullable FieldCopier fields;

  DataSourceInterceptor(SqlCalls calls, DataSource target, String name) {
    this.calls = calls;
    this.source = calls.connections().source(name);
    this.target = target;
    this.isProxy = target instanceof InfrastructureProxy;
    if (calls.listener != null) {
      calls.listener.dataSourceMeasured(source, target);
    }
  }

  @Override
  public @Nullable Object handle(Method method, @Nullable Object[] arguments) throws Throwable {
    if (method.getName().equals("getWrappedObject") && method.getParameterCount() == 0) {
      return transactionResource();
    }
    if (method.getName().equals("getConnection")) {
      return connection(method, arguments);
    }
    // A pool knows only its own connections, as in Hikari's evictConnection.
    for (int i = 0; i < arguments.length; i++) {
      arguments[i] = ForwardingWrapper.targetOf(arguments[i]);
    }
    try {
      return Wrappers.forward(target, method, arguments);
    } finally {
      copyFields();
      if (connected && method.getName().startsWith("set")) {
        source.setPoolSize(PoolSizes.of(target));
      }
    }
  }

  void copyFieldsTo(Object wrapper) {
    fields = new FieldCopier(wrapper);
    copyFields();
  }

  void copyFields() {
    FieldCopier copier = fields;
    if (copier != null) {
      copier.copy();
    }
  }

  /** Returns the object that Spring would bind a transaction to if there were no proxy of ours. */
  private Object transactionResource() {
    if (!isProxy) {
      return target;
    }
    Object resource = ((InfrastructureProxy) target).getWrappedObject();
    return resource instanceof DataSourceProxy ours ? ours.getWrappedObject() : resource;
  }

  private @Nullable Object connection(Method method, @Nullable Object[] arguments)
      throws Throwable {
    CallStack stack = calls.recorder.stack();
    OpenTransaction transaction = OpenTransaction.current(stack);
    ConnectionHold before = ConnectionHold.latest(stack);
    ConnectionHold hold =
        source.request(calls.currentRoot(), transaction == null ? null : transaction.name());
    OutgoingCall wait = calls.enterConnectionWait();
    long start = wait == null ? calls.recorder.clock().nanoTime() : wait.start();
    Object result;
    try {
      result =
          arguments.length == 0
              ? target.getConnection()
              : Wrappers.forward(target, method, arguments);
    } catch (Throwable thrown) {
      if (wait != null) {
        wait.fail(thrown);
      }
      hold.failed(start, endWait(wait, transaction));
      throw thrown;
    }
    long now = endWait(wait, transaction);
    if (!connected) {
      copyFields();
      // A pool settles its size when it starts.
      int size = PoolSizes.of(target);
      source.setPoolSize(size);
      isPool = size > 0;
      connected = true;
    }
    Object exposed =
        result instanceof Connection && method.getReturnType().isInterface()
            ? JdbcWrapper.wrap(calls, null, result)
            : result;
    if (exposed == result || !(exposed instanceof MeasuredConnection connection)) {
      hold.discard();
      return exposed;
    }
    if (isPool) {
      connection.database = ValueHash.ofNumber(System.identityHashCode(source));
    }
    ConnectionHold inner = ConnectionHold.latest(stack);
    if (inner != null && inner != before) {
      // This data source only decorates a measured one, whose row has the connection.
      hold.discard();
      connection.hold = inner;
      return connection;
    }
    connection.hold = hold;
    connection.ownsHold = true;
    try {
      hold.bindTo(stack);
      hold.acquired(start, now);
      if (transaction != null) {
        transaction.uses(hold, now);
      }
    } catch (RuntimeException | StackOverflowError fault) {
      calls.recorder.warnings().fault(fault);
    }
    return connection;
  }

  /** Returns the time at which the wait ended. */
  private long endWait(@Nullable OutgoingCall wait, @Nullable OpenTransaction transaction) {
    if (wait == null) {
      return calls.recorder.clock().nanoTime();
    }
    long start = wait.start();
    long now = wait.end();
    if (transaction != null) {
      transaction.addConnectionWait(now - start);
    }
    return now;
  }
}
