package dev.hotpath.internal.instrument.plan.database;

import dev.hotpath.internal.instrument.plan.statement.NotExplainedException;
import dev.hotpath.internal.instrument.plan.statement.StatementText;
import dev.hotpath.internal.instrument.sql.text.Dialect;
import java.sql.SQLException;
import java.util.Map;

/** What differs between the databases that can be asked for a plan. */
interface Database {

  /** How it reads literals and comments. */
  Dialect dialect();

  /** This is the first use of the connection, so it also makes the transaction harmless. */
  Plan explain(StatementText statement, PlanConnection connection)
      throws SQLException, NotExplainedException;

  /** Returns an estimate, or 0 for anything but a plain table. */
  long countRows(TableName table, PlanConnection connection) throws SQLException;

  /** For a database that keeps its estimate in this column of the information schema. */
  static long countRowsIn(String column, TableName table, PlanConnection connection)
      throws SQLException {
    String sql =
        "select "
            + column
            + " as n from information_schema.tables"
            + " where table_schema = ? and table_name = ? and table_type = 'BASE TABLE'";
    return connection.query(sql, table.schema(), table.name()).stream()
        .mapToLong(row -> Long.parseLong(row.getOrDefault("n", "0")))
        .sum();
  }

  /** By the columns' names, as far as the database keeps statistics of columns without an index. */
  default Map<String, ColumnStatistics> statistics(
      TableName table, long rows, PlanConnection connection) throws SQLException {
    return Map.of();
  }

  /** Whether the failure means that the application's user may not see a plan. */
  boolean lacksRights(SQLException failure);

  /** The statement that builds an index, without blocking writes if the database can do so. */
  String createIndex(String name, TableName table, String columns);

  default String quote(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  default String quote(TableName table) {
    return quote(table.schema()) + "." + quote(table.name());
  }
}
