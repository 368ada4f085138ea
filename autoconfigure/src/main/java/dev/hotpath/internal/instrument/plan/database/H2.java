package dev.hotpath.internal.instrument.plan.database;

import dev.hotpath.internal.instrument.plan.statement.NotExplainedException;
import dev.hotpath.internal.instrument.plan.statement.StatementText;
import dev.hotpath.internal.instrument.plan.statement.StatementText.Placeholder;
import dev.hotpath.internal.instrument.plan.statement.Word;
import dev.hotpath.internal.instrument.sql.text.Dialect;
import java.sql.DatabaseMetaData;
import java.sql.JDBCType;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** H2 plans a statement whose parameters are not set. Its plan is the statement with comments. */
final class H2 implements Database {

  /** A table with its alias, and the comment that names the index or the scan that reads it. */
  private static final Pattern READ =
      Pattern.compile(
          "\"[^\"]++\"\\.\"([^\"]++)\"(?: \"([^\"]++)\")?\\s++/\\* (.*?) \\*/", Pattern.DOTALL);

  private static final int NOT_ENOUGH_RIGHTS = 90096;

  @Override
  public Dialect dialect() {
    return Dialect.STANDARD;
  }

  @Override
  public Plan explain(StatementText statement, PlanConnection connection)
      throws SQLException, NotExplainedException {
    if (statement.words().stream().anyMatch(word -> word.is("recursive"))) {
      throw new NotExplainedException("H2 may run a recursive query while it plans.");
    }
    String text =
        connection.query("explain " + statement.write(H2::standIn)).get(0).getOrDefault("plan", "");
    DatabaseMetaData metaData = connection.jdbc().getMetaData();
    String current = connection.jdbc().getSchema();
    List<TableRead> reads =
        QueryOutline.of(
            statement.words(),
            (schema, table) ->
                new TableName(
                    schema == null ? current : stored(schema, metaData), stored(table, metaData)));
    for (TableRead read : reads) {
      // An index without a condition is read from end to end, too.
      boolean whole =
          READ.matcher(text)
              .results()
              .filter(
                  step -> read.alias.equalsIgnoreCase(step.group(step.group(2) == null ? 1 : 2)))
              .anyMatch(step -> !step.group(3).contains(":"));
      read.cost = whole ? (double) countRows(read.table, connection) : 1;
      read.sortedBy = text.contains("/* index sorted */") ? List.of() : read.sortedBy;
      if (!whole) {
        read.indexed.add(Condition.UNKNOWN);
      }
    }
    String withoutColumns = text.replaceFirst("(?s)^SELECT\\b.*?\nFROM ", "SELECT ...\nFROM ");
    return new Plan(Plan.withoutLiterals(withoutColumns).lines().toList(), reads, null);
  }

  @Override
  public long countRows(TableName table, PlanConnection connection) throws SQLException {
    return Database.countRowsIn("row_count_estimate", table, connection);
  }

  @Override
  public boolean lacksRights(SQLException failure) {
    return failure.getErrorCode() == NOT_ENOUGH_RIGHTS;
  }

  @Override
  public String createIndex(String name, TableName table, String columns) {
    return "create index %s on %s (%s)".formatted(quote(name), quote(table), columns);
  }

  /** H2 cannot tell the type of a parameter that has no column beside it, as in 1 = 1. */
  private static String standIn(Placeholder placeholder) {
    return placeholder.type() == JDBCType.INTEGER ? "1" : "?";
  }

  private static String stored(Word name, DatabaseMetaData metaData) throws SQLException {
    if (name.isQuoted() || metaData.supportsMixedCaseIdentifiers()) {
      return name.name();
    }
    return metaData.storesLowerCaseIdentifiers()
        ? name.name().toLowerCase(Locale.ROOT)
        : name.name().toUpperCase(Locale.ROOT);
  }
}
