package dev.hotpath.internal.instrument.plan.database;

import dev.hotpath.Block;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A connection that is borrowed to ask for one plan. Everything runs in one transaction, which is
 * rolled back, and closing restores each setting.
 */
final class PlanConnection implements AutoCloseable {

  private static final int QUERY_SECONDS = 3;

  /** This ends the wait for a database that does not even answer a request to cancel. */
  private static final int NETWORK_MILLIS = 10_000;

  /** The application needs the connection, so the plan has to wait for a later turn. */
  static final class NeededException extends SQLException {}

  private final Connection connection;
  private final BooleanSupplier needed;
  private final boolean autoCommit;
  private final @Nullable Integer networkMillis;

  /**
   * @param needed tells whether the application now waits for a connection
   */
  PlanConnection(Connection connection, BooleanSupplier needed) throws SQLException {
    this.connection = connection;
    this.needed = needed;
    this.autoCommit = connection.getAutoCommit();
    this.networkMillis = limitNetworkWait(connection);
    connection.setAutoCommit(false);
  }

  /** For the metadata and for savepoints. */
  Connection jdbc() throws SQLException {
    if (needed.getAsBoolean()) {
      throw new NeededException();
    }
    return connection;
  }

  /** Returns the rows, if there are any, with each value under its column's label in lower case. */
  List<Map<String, String>> run(String sql) throws SQLException {
    try (Statement statement = jdbc().createStatement()) {
      statement.setEscapeProcessing(false);
      return run(statement, () -> statement.execute(sql));
    }
  }

  List<Map<String, String>> query(String sql, String... parameters) throws SQLException {
    try (PreparedStatement statement = jdbc().prepareStatement(sql)) {
      for (int i = 0; i < parameters.length; i++) {
        statement.setString(i + 1, parameters[i]);
      }
      return run(statement, statement::execute);
    }
  }

  /**
   * Removes what a rollback would leave, even if the application waits. If that fails, the
   * connection is ended, so that the application never gets it in this state.
   */
  void undo(Savepoint savepoint, String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      connection.rollback(savepoint);
      run(statement, () -> statement.execute(sql));
    } catch (SQLException | RuntimeException failure) {
      connection.abort(Runnable::run);
      throw failure;
    }
  }

  /** Reads the result and closes it. A null has no entry. */
  static List<Map<String, String>> rowsOf(ResultSet result) throws SQLException {
    try (result) {
      List<Map<String, String>> rows = new ArrayList<>();
      while (result.next()) {
        Map<String, String> row = new LinkedHashMap<>();
        for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
          String value = result.getString(i);
          if (value != null) {
            row.put(result.getMetaData().getColumnLabel(i).toLowerCase(Locale.ROOT), value);
          }
        }
        rows.add(row);
      }
      return rows;
    }
  }

  @Override
  public void close() throws SQLException {
    try {
      connection.rollback();
      connection.setAutoCommit(autoCommit);
      if (networkMillis != null) {
        connection.setNetworkTimeout(Runnable::run, networkMillis);
      }
    } catch (SQLException | RuntimeException failure) {
      connection.abort(Runnable::run);
      throw failure;
    }
  }

  private static List<Map<String, String>> run(
      Statement statement, Block<Boolean, SQLException> execution) throws SQLException {
    // H2 keeps a statement's time-out for the whole connection.
    int seconds = statement.getQueryTimeout();
    statement.setQueryTimeout(QUERY_SECONDS);
    try {
      return execution.run() ? rowsOf(statement.getResultSet()) : List.of();
    } finally {
      if (!statement.isClosed()) {
        statement.setQueryTimeout(seconds);
      }
    }
  }

  /** Returns the former limit, or null if the driver has none. */
  private static @Nullable Integer limitNetworkWait(Connection connection) {
    try {
      int former = connection.getNetworkTimeout();
      connection.setNetworkTimeout(Runnable::run, NETWORK_MILLIS);
      return former;
    } catch (SQLException unsupported) {
      return null;
    }
  }
}
