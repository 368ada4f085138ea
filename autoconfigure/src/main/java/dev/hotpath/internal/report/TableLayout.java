package dev.hotpath.internal.report;

import java.util.List;

/**
 * One table of a section. A format leaves out a column in which no row has a value.
 *
 * @param order the path of the value that sorts the rows unless the reader chooses; a further table
 *     of a section holds only the rows that have this value
 */
public record TableLayout(String title, List<String> order, List<Column> columns) {

  public static TableLayout of(String title, String order, Column... columns) {
    return new TableLayout(title, List.of(order.split("\\.")), List.of(columns));
  }

  public List<Column> columns(List<Percentile> percentiles) {
    return columns.stream().flatMap(column -> column.expand(percentiles).stream()).toList();
  }
}
