package dev.hotpath.internal.instrument.plan.database;

import dev.hotpath.internal.instrument.sql.text.Dialect;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What the database's catalog says about one table.
 *
 * @param columns the names of those that an index can hold
 * @param indexes the columns of each index, by its name
 */
record TableFacts(
    TableName name,
    long rows,
    List<String> columns,
    Map<String, List<String>> indexes,
    Map<String, ColumnStatistics> statistics) {

  /** A smaller table is read about as quickly as an index, so nothing more is asked about it. */
  static final long LEAST_ROWS = 2000;

  /** An index refuses a value of a few thousand bytes, which would make an insert fail. */
  private static final int MOST_BYTES = 200;

  private static final Pattern NOT_INDEXABLE =
      Pattern.compile("(?i).*(lob|large object|json|xml|geometry|(tiny|medium|long)text).*");

  static TableFacts read(TableName name, Database database, PlanConnection connection)
      throws SQLException {
    long rows = database.countRows(name, connection);
    if (rows < LEAST_ROWS) {
      return new TableFacts(name, rows, List.of(), Map.of(), Map.of());
    }
    Map<String, ColumnStatistics> statistics = database.statistics(name, rows, connection);
    DatabaseMetaData metaData = connection.jdbc().getMetaData();
    // MySQL's drivers take a database for a catalog, unless they are told otherwise.
    String catalog = database.dialect() == Dialect.MYSQL ? name.schema() : null;
    List<String> columns = new ArrayList<>();
    for (Map<String, String> column :
        PlanConnection.rowsOf(metaData.getColumns(catalog, name.schema(), name.name(), "%"))) {
      String columnName = column.getOrDefault("column_name", "");
      ColumnStatistics known = statistics.get(columnName);
      // The table's name counts as a pattern there, so the answer may have other tables too.
      if (name.name().equalsIgnoreCase(column.get("table_name"))
          && !NOT_INDEXABLE.matcher(column.getOrDefault("type_name", "")).matches()
          && !String.valueOf(Types.LONGVARCHAR).equals(column.get("data_type"))
          && (known == null || known.width() <= MOST_BYTES)) {
        columns.add(columnName);
      }
    }
    Map<String, List<String>> indexes = new HashMap<>();
    for (Map<String, String> part :
        PlanConnection.rowsOf(
            connection
                .jdbc()
                .getMetaData()
                .getIndexInfo(catalog, name.schema(), name.name(), false, true))) {
      indexes
          .computeIfAbsent(part.getOrDefault("index_name", ""), index -> new ArrayList<>())
          .add(part.getOrDefault("column_name", ""));
    }
    return new TableFacts(name, rows, columns, indexes, statistics);
  }

  /** The stored name of a column that a statement names, or null if no index can hold it. */
  @Nullable String column(String written) {
    return columns.contains(written)
        ? written
        : columns.stream().filter(written::equalsIgnoreCase).findFirst().orElse(null);
  }

  boolean leadsAnIndex(String column) {
    return indexes.values().stream().anyMatch(index -> index.get(0).equals(column));
  }
}
