package dev.hotpath.internal.instrument.sql;

import dev.hotpath.internal.instrument.route.CallKind;
import dev.hotpath.internal.record.Operation;
import java.lang.reflect.Method;
import java.sql.Statement;
import org.jspecify.annotations.Nullable;

/** Times each execution. It never looks at parameters, and leaves result sets as they are. */
final class MeasuredStatement extends JdbcProxy<Statement> {

  private final Object connection;
  private final @Nullable String prepared;

  /** The row for what has been added to the batch; null while that is empty. */
  private @Nullable Operation batch;

  MeasuredStatement(
      SqlCalls calls, Statement target, Object connection, @Nullable String prepared) {
    super(calls, target);
    this.connection = connection;
    this.prepared = prepared;
  }

  @Override
  @Nullable Object handle(Object proxy, Method method, Object @Nullable [] arguments)
      throws Throwable {
    return switch (method.getName()) {
      case "execute", "executeQuery", "executeUpdate", "executeLargeUpdate" ->
          time(rowOf(arguments), CallKind.STATEMENT, method, arguments);
      case "addBatch" -> {
        Object result = pass(method, arguments);
        Operation added = rowOf(arguments);
        batch = batch == null || batch == added ? added : calls.mixedBatch;
        yield result;
      }
      case "executeBatch", "executeLargeBatch" -> {
        Operation row = batch;
        batch = null;
        yield time(row, CallKind.BATCH, method, arguments);
      }
      case "clearBatch" -> {
        batch = null;
        yield pass(method, arguments);
      }
      case "getConnection" -> pass(method, arguments) == null ? null : connection;
      default -> pass(method, arguments);
    };
  }

  private @Nullable Operation rowOf(Object @Nullable [] arguments) {
    String sql = arguments == null ? prepared : sqlIn(arguments);
    return sql == null || calls.recorder.isPaused() ? null : calls.rowOf(sql, target);
  }
}
