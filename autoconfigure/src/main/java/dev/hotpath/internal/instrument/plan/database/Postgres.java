package dev.hotpath.internal.instrument.plan.database;

import dev.hotpath.internal.instrument.plan.statement.StatementText;
import dev.hotpath.internal.instrument.plan.statement.StatementText.Placeholder;
import dev.hotpath.internal.instrument.plan.statement.Word;
import dev.hotpath.internal.instrument.sql.text.Dialect;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** PostgreSQL has a generic plan, which is made without any values. */
final class Postgres implements Database {

  private static final String PREPARED = "hotpath_plan";

  @Override
  public Dialect dialect() {
    return Dialect.STANDARD;
  }

  @Override
  public Plan explain(StatementText statement, PlanConnection connection) throws SQLException {
    connection.run(
        "set transaction read only; set local statement_timeout = '2s';"
            + " set local lock_timeout = '500ms'; set local plan_cache_mode = force_generic_plan");
    List<String> types = typesOf(statement);
    Savepoint unprepared = connection.jdbc().setSavepoint();
    connection.run("prepare " + PREPARED + list(types) + " as " + write(statement));
    try {
      String nulls = list(Collections.nCopies(types.size(), "null"));
      return PostgresPlan.read(
          connection.run("explain (verbose) execute " + PREPARED + nulls).stream()
              .map(row -> row.getOrDefault("query plan", ""))
              .collect(Collectors.joining("\n")));
    } finally {
      // Inside the transaction, because a pooler such as PgBouncer may change servers after it.
      connection.undo(unprepared, "deallocate " + PREPARED);
    }
  }

  @Override
  public long countRows(TableName table, PlanConnection connection) throws SQLException {
    // The count of live rows is only for a table without statistics, as it can count a load twice.
    String sql =
        "select (case when c.reltuples > 0 then c.reltuples else pg_stat_get_live_tuples(c.oid) end)::bigint as n"
            + " from pg_catalog.pg_class c join pg_catalog.pg_namespace s on s.oid = c.relnamespace"
            + " where s.nspname = ? and c.relname = ? and c.relkind in ('r', 'm')";
    return connection.query(sql, table.schema(), table.name()).stream()
        .mapToLong(row -> Long.parseLong(row.getOrDefault("n", "0")))
        .sum();
  }

  /** The statistics also list values, and those are not read. */
  @Override
  public Map<String, ColumnStatistics> statistics(
      TableName table, long rows, PlanConnection connection) throws SQLException {
    String sql =
        "select attname, n_distinct, null_frac, avg_width, most_common_freqs[1] as largest"
            + " from pg_catalog.pg_stats where schemaname = ? and tablename = ? and not inherited";
    Map<String, ColumnStatistics> columns = new HashMap<>();
    for (Map<String, String> row : connection.query(sql, table.schema(), table.name())) {
      double nulls = number(row, "null_frac");
      // A negative count is a share of the rows.
      double distinct = number(row, "n_distinct");
      double usual = (1 - nulls) / Math.max(1, distinct < 0 ? -distinct * rows : distinct);
      double largest = Math.max(usual, number(row, "largest"));
      columns.put(
          row.getOrDefault("attname", ""),
          new ColumnStatistics(usual, largest, nulls, (int) number(row, "avg_width")));
    }
    return columns;
  }

  @Override
  public boolean lacksRights(SQLException failure) {
    return "42501".equals(failure.getSQLState());
  }

  @Override
  public String createIndex(String name, TableName table, String columns) {
    return "create index concurrently %s on %s (%s)".formatted(quote(name), quote(table), columns);
  }

  /** No parameter may follow INTERVAL, so that becomes a cast. */
  private static String write(StatementText statement) {
    return statement
        .write(placeholder -> "$" + placeholder.number())
        .replaceAll("(?i)\\binterval (\\$\\d+)", "$1::interval");
  }

  private static List<String> typesOf(StatementText statement) {
    Map<Integer, String> types = new TreeMap<>();
    statement
        .placeholders()
        .forEach(
            (index, placeholder) ->
                types.merge(
                    placeholder.number(),
                    typeOf(placeholder, standsAlone(statement.words(), index)),
                    (first, later) -> first.equals("unknown") ? later : first));
    return List.copyOf(types.values());
  }

  /** The server infers an unknown type from the column beside it. Text may be an enum's, too. */
  private static String typeOf(Placeholder placeholder, boolean standsAlone) {
    return switch (placeholder.type()) {
      case INTEGER, DECIMAL, BOOLEAN, DATE, TIMESTAMP -> placeholder.type().getName();
      default -> standsAlone ? "text" : "unknown";
    };
  }

  /** Whether nothing tells a parameter's type, as in {@code ? is null} or in {@code concat}. */
  private static boolean standsAlone(List<Word> words, int index) {
    int depth = 0;
    int start = index;
    while (start > 0 && depth <= 0) {
      depth += words.get(--start).nesting();
    }
    // Hibernate writes a parameter that is tested for null in brackets.
    boolean bracketed = Word.at(words, index - 1).is("(") && Word.at(words, index + 1).is(")");
    return Word.at(words, index + (bracketed ? 2 : 1)).is("is")
        || Word.at(words, start - 1).is("concat", "concat_ws", "count");
  }

  private static String list(List<String> items) {
    return items.isEmpty() ? "" : "(" + String.join(", ", items) + ")";
  }

  private static double number(Map<String, String> row, String column) {
    return Double.parseDouble(row.getOrDefault(column, "0"));
  }
}
