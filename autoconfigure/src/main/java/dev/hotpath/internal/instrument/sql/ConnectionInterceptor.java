package dev.hotpath.internal.instrument.sql;

import dev.hotpath.internal.instrument.route.CallKind;
import dev.hotpath.internal.instrument.route.OutgoingCall;
import java.sql.Connection;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

/** The advice on a data source: times the wait for a connection, and hands out a measured one. */
final class ConnectionInterceptor implements MethodInterceptor {

  private final SqlCalls calls;

  ConnectionInterceptor(SqlCalls calls) {
    this.calls = calls;
  }

  @Override
  public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
    if (!invocation.getMethod().getName().equals("getConnection")) {
      // A pool knows only its own connections, as in Hikari's evictConnection.
      @Nullable Object[] arguments = invocation.getArguments();
      for (int i = 0; i < arguments.length; i++) {
        arguments[i] = JdbcProxy.bare(arguments[i]);
      }
      return invocation.proceed();
    }
    Object result = timed(invocation);
    return result instanceof Connection connection
            && invocation.getMethod().getReturnType().isInterface()
        ? new MeasuredConnection(calls, connection).proxy()
        : result;
  }

  private @Nullable Object timed(MethodInvocation invocation) throws Throwable {
    OutgoingCall call = calls.enter(calls.connectionWait, CallKind.SQL_OVERHEAD);
    if (call == null) {
      return invocation.proceed();
    }
    try {
      return invocation.proceed();
    } catch (Throwable thrown) {
      call.fail(thrown);
      throw thrown;
    } finally {
      call.end();
    }
  }
}
