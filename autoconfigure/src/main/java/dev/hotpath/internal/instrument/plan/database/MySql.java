package dev.hotpath.internal.instrument.plan.database;

import dev.hotpath.internal.instrument.plan.statement.NotExplainedException;
import dev.hotpath.internal.instrument.plan.statement.StatementText;
import dev.hotpath.internal.instrument.plan.statement.StatementText.Placeholder;
import dev.hotpath.internal.instrument.plan.statement.Word;
import dev.hotpath.internal.instrument.sql.text.Dialect;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * MariaDB and MySQL have no plan without values, so they get made-up ones. Only the table form of
 * their plans is read, because the other forms can show the values of rows.
 */
final class MySql implements Database {

  private static final Set<Integer> ACCESS_DENIED = Set.of(1044, 1142, 1143, 1345);

  private static final String NO_MATCH =
      "No row has the made-up values, so this is not how the real ones are found.";

  @Override
  public Dialect dialect() {
    return Dialect.MYSQL;
  }

  @Override
  public Plan explain(StatementText statement, PlanConnection connection)
      throws SQLException, NotExplainedException {
    String query = asQuery(statement);
    connection.run("start transaction read only");
    List<Map<String, String>> rows = connection.run("explain " + query);
    String current = connection.run("select database() as name").get(0).getOrDefault("name", "");
    List<TableRead> reads =
        QueryOutline.of(
            statement.words(),
            (schema, table) ->
                new TableName(schema == null ? current : schema.name(), table.name()));
    boolean sorts =
        rows.stream().anyMatch(row -> row.getOrDefault("extra", "").contains("filesort"));
    // The database stops planning once it sees that the made-up values match no row.
    boolean noMatch =
        rows.size() == 1
            && rows.get(0)
                .getOrDefault("extra", "")
                .matches("(?i)(impossible where|no matching row).*");
    for (TableRead read : reads) {
      Map<String, String> step =
          rows.stream()
              .filter(row -> read.alias.equals(row.get("table")))
              .findFirst()
              .orElse(Map.of());
      read.sortedBy = sorts ? read.sortedBy : List.of();
      boolean whole =
          noMatch
              ? hasNoUsableIndex(read, connection)
              : List.of("ALL", "index").contains(step.getOrDefault("type", ""));
      read.cost =
          noMatch && whole
              ? (double) countRows(read.table, connection)
              : Double.parseDouble(step.getOrDefault("rows", "0"));
      if (!whole) {
        read.indexed.add(Condition.UNKNOWN);
      }
    }
    Stream<String> remark = noMatch ? Stream.of(NO_MATCH) : Stream.empty();
    return new Plan(
        Stream.concat(rows.stream().map(MySql::describe), remark).toList(), reads, null);
  }

  /** Whether the table is searched by columns, and none of them begins an index. */
  private static boolean hasNoUsableIndex(TableRead read, PlanConnection connection)
      throws SQLException {
    List<String> searched = new ArrayList<>(read.joinedBy);
    for (Condition filter : read.filters) {
      if (filter.column() != null) {
        searched.add(filter.column().name());
      }
    }
    String sql =
        "select column_name as name from information_schema.statistics"
            + " where table_schema = ? and table_name = ? and seq_in_index = 1";
    return !searched.isEmpty()
        && connection.query(sql, read.table.schema(), read.table.name()).stream()
            .map(row -> row.getOrDefault("name", ""))
            .noneMatch(first -> searched.stream().anyMatch(first::equalsIgnoreCase));
  }

  @Override
  public long countRows(TableName table, PlanConnection connection) throws SQLException {
    return Database.countRowsIn("table_rows", table, connection);
  }

  @Override
  public boolean lacksRights(SQLException failure) {
    return ACCESS_DENIED.contains(failure.getErrorCode());
  }

  @Override
  public String createIndex(String name, TableName table, String columns) {
    return "create index %s on %s (%s) algorithm=inplace lock=none"
        .formatted(quote(name), quote(table), columns);
  }

  @Override
  public String quote(String name) {
    return "`" + name.replace("`", "``") + "`";
  }

  /**
   * A read-only transaction may explain no update or delete, and planning can lock a row that it
   * looks up by its key. So the database is asked how it would find the rows, without locks.
   */
  private static String asQuery(StatementText statement) throws NotExplainedException {
    List<Word> words = statement.words();
    Function<Placeholder, String> values = placeholder -> madeUp(statement, placeholder);
    int locking = Word.find(words, "for", "lock", "returning");
    int end = locking < 0 ? words.size() : locking;
    List<Word> rest = words.subList(1, end);
    if (rest.stream().anyMatch(word -> word.is("update", "delete", "share"))) {
      throw new NotExplainedException("A part of it locks rows, which planning might do too.");
    }
    if (words.get(0).is("delete")) {
      return "select * " + statement.write(Math.max(1, Word.find(words, "from")), end, values);
    }
    if (words.get(0).is("update")) {
      int conditions = Word.find(words, "where", "order", "limit");
      return "select * from %s %s"
          .formatted(
              statement.write(1, Word.find(words, "set"), values),
              statement.write(conditions < 0 ? end : conditions, end, values));
    }
    return statement.write(0, end, values);
  }

  private static String madeUp(StatementText statement, Placeholder placeholder) {
    List<Word> words = statement.words();
    for (Map.Entry<Integer, Placeholder> use : statement.placeholders().entrySet()) {
      int at = use.getKey();
      if (use.getValue().number() == placeholder.number()) {
        if (Word.at(words, at - 1).is("limit", "offset", "first", "next", "interval")
            || Word.at(words, at - 3).is("limit")) {
          return "1";
        }
        if (Word.at(words, at - 1).is("escape")) {
          return "'!'";
        }
      }
    }
    return switch (placeholder.type()) {
      case INTEGER, DECIMAL, BOOLEAN -> "1";
      // This is a text, a date and a number alike, and it keeps an index of any of them usable.
      default -> "'2000-01-01'";
    };
  }

  private static String describe(Map<String, String> step) {
    return Stream.of("select_type", "table", "type", "key", "ref", "rows", "extra")
        .filter(column -> !step.getOrDefault(column, "").isEmpty())
        .map(column -> column + "=" + step.get(column))
        .collect(Collectors.joining("  "));
  }
}
