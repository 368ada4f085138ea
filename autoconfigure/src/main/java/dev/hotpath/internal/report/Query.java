package dev.hotpath.internal.report;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What the reader wants to see of a snapshot.
 *
 * @param percentiles rising
 * @param sort a column's heading or JSON field; a section without it keeps its own order
 * @param limit rows per section, 0 for all
 * @param filter part of a name, in any letter case
 */
public record Query(
    List<Percentile> percentiles,
    @Nullable String sort,
    int limit,
    @Nullable String filter,
    @Nullable String category) {

  public static Query everything(List<Percentile> percentiles) {
    return new Query(percentiles, null, 0, null, null);
  }

  /** The column that {@link #sort} names in this table, if it has it. */
  public Optional<Column> sortColumn(TableLayout table) {
    if (sort == null) {
      return Optional.empty();
    }
    String wanted = plain(sort);
    return table.columns(percentiles).stream()
        .filter(
            column ->
                plain(column.heading()).equals(wanted)
                    || plain(String.join(".", column.path())).equals(wanted))
        .findFirst();
  }

  /** Filters and sorts reported rows for one table, and cuts them to the limit. */
  public Page select(List<Row> rows, TableLayout table) {
    List<String> order = sortColumn(table).map(Column::path).orElse(table.order());
    List<Row> selected = rows.stream().filter(this::matches).sorted(by(order)).toList();
    int shown = limit == 0 ? selected.size() : Math.min(limit, selected.size());
    return new Page(selected.subList(0, shown), selected.size() - shown);
  }

  /** The rows that a query selected, and how many more its limit left out. */
  public record Page(List<Row> rows, int omitted) {}

  /** A tree is kept whole if any of its nodes matches. */
  private boolean matches(Row row) {
    if (category != null && !category.equalsIgnoreCase(row.get(Fields.CATEGORY))) {
      return false;
    }
    return filter == null || contains(row, filter.toLowerCase(Locale.ROOT));
  }

  private static boolean contains(Row row, String part) {
    return row.get(Fields.NAME, "").toLowerCase(Locale.ROOT).contains(part)
        || row.get(TreeSection.CHILDREN, List.of()).stream().anyMatch(c -> contains(c, part));
  }

  /** Numbers falling, text rising, absent values last. */
  private static Comparator<Row> by(List<String> path) {
    Comparator<Row> byValue = (left, right) -> compare(left.at(path), right.at(path));
    return byValue.thenComparing(row -> row.get(Fields.NAME, ""));
  }

  private static int compare(@Nullable Object left, @Nullable Object right) {
    if (left == null || right == null) {
      return Boolean.compare(left == null, right == null);
    }
    if (left instanceof Number a && right instanceof Number b) {
      return Double.compare(b.doubleValue(), a.doubleValue());
    }
    return String.CASE_INSENSITIVE_ORDER.compare(left.toString(), right.toString());
  }

  private static String plain(String name) {
    return name.toLowerCase(Locale.ROOT).replace(" ", "");
  }
}
