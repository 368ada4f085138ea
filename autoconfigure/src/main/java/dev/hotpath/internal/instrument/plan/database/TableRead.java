package dev.hotpath.internal.instrument.plan.database;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One step of a plan that reads a table. The reader of the plan fills it in. */
final class TableRead {

  final TableName table;
  final String alias;

  /** The conditions that an index serves already. Without any, the whole table is read. */
  final List<Condition> indexed = new ArrayList<>();

  /** The conditions that are tested on each row that is read. */
  final List<Condition> filters = new ArrayList<>();

  /** The columns by which it is joined to rows that other conditions have chosen. */
  final List<String> joinedBy = new ArrayList<>();

  /** How many those rows are, if the plan says so. */
  @Nullable Double joinedRows;

  /** The order in which its rows are sorted, only to return the first of them. */
  List<SortColumn> sortedBy = List.of();

  List<String> groupedBy = List.of();

  /** Whether the statement returns or changes a row for each one that meets the conditions. */
  boolean returnsMatches;

  /** Its cost in the plan, in a unit that is about one row of a scan. */
  double cost;

  TableRead(TableName table, String alias) {
    this.table = table;
    this.alias = alias;
  }
}
