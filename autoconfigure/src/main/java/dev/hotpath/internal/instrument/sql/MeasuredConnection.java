package dev.hotpath.internal.instrument.sql;

import dev.hotpath.internal.instrument.route.CallKind;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.Statement;
import org.jspecify.annotations.Nullable;

/** Times commits and rollbacks, and hands out measured statements. */
final class MeasuredConnection extends JdbcProxy<Connection> {

  MeasuredConnection(SqlCalls calls, Connection target) {
    super(calls, target);
  }

  @Override
  @Nullable Object handle(Object proxy, Method method, Object @Nullable [] arguments)
      throws Throwable {
    return switch (method.getName()) {
      case "prepareStatement", "prepareCall", "createStatement" -> {
        Object created = pass(method, arguments);
        yield created instanceof Statement statement && method.getReturnType().isInterface()
            ? new MeasuredStatement(calls, statement, proxy, sqlIn(arguments)).proxy()
            : created;
      }
      case "commit" -> time(calls.commit, CallKind.SQL_OVERHEAD, method, arguments);
      case "rollback" -> time(calls.rollback, CallKind.SQL_OVERHEAD, method, arguments);
      default -> pass(method, arguments);
    };
  }
}
