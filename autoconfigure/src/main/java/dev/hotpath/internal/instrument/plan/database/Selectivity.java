package dev.hotpath.internal.instrument.plan.database;

import dev.hotpath.internal.instrument.plan.database.Condition.Comparison;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The share of a table's rows that some conditions of equality leave, column by column. */
final class Selectivity {

  /** Each is from 0 to 1, or NaN if the database has no statistics. */
  private record Shares(double usual, double largest) {}

  private final TableFacts table;
  private final Map<String, Shares> byColumn = new LinkedHashMap<>();

  Selectivity(TableFacts table) {
    this.table = table;
  }

  /** Adds the condition, and returns false if it is no equality of a column that can be indexed. */
  boolean add(Condition condition) {
    String column = condition.column() == null ? null : table.column(condition.column().name());
    if (column == null || condition.test() == Comparison.RANGE) {
      return false;
    }
    ColumnStatistics known = table.statistics().get(column);
    if (known != null && condition.test() == Comparison.IS_NULL) {
      byColumn.put(column, new Shares(known.nulls(), known.nulls()));
    } else {
      add(column, condition.values());
    }
    return true;
  }

  /** Adds that the column equals one of so many values. */
  void add(String column, double values) {
    ColumnStatistics known = table.statistics().get(column);
    double usual = known == null ? Double.NaN : Math.min(1, values * known.usual());
    byColumn.put(column, new Shares(usual, Math.max(usual, known == null ? 0 : known.largest())));
  }

  /** Those that begin another index come first, as a tenant does. */
  List<String> columns() {
    return byColumn.keySet().stream()
        .sorted(Comparator.comparing(column -> !table.leadsAnIndex(column)))
        .toList();
  }

  /** For average values. It is NaN if that is not known. */
  double usual() {
    return usual(byColumn.keySet());
  }

  double usual(Collection<String> columns) {
    return byColumn.entrySet().stream()
        .filter(entry -> columns.contains(entry.getKey()))
        .mapToDouble(entry -> entry.getValue().usual())
        .reduce(1, (a, b) -> a * b);
  }

  /** For the commonest values, which may be the very ones that the application asks for. */
  double largest() {
    return byColumn.values().stream().mapToDouble(Shares::largest).min().orElse(1);
  }
}
