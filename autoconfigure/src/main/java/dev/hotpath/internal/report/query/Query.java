package dev.hotpath.internal.report.query;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.TreeFilter;
import dev.hotpath.internal.report.section.TreeSection;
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
 * @param showsAccepted whether findings that were accepted are selected
 */
public record Query(
    List<Percentile> percentiles,
    @Nullable String sort,
    int limit,
    @Nullable String filter,
    @Nullable String category,
    TreeFilter trees,
    boolean showsAccepted) {

  /** A hotspot or a finding is also found by its roots, its line and its call. */
  private static final List<String> NAMING = List.of("name", "root", "roots", "location", "call");

  public Query(
      List<Percentile> percentiles,
      @Nullable String sort,
      int limit,
      @Nullable String filter,
      @Nullable String category,
      TreeFilter trees) {
    this(percentiles, sort, limit, filter, category, trees, true);
  }

  public static Query everything(List<Percentile> percentiles) {
    return new Query(percentiles, null, 0, null, null, TreeFilter.NONE);
  }

  public Query withLimit(int rows) {
    return new Query(percentiles, sort, rows, filter, category, trees, showsAccepted);
  }

  public Query withoutAccepted() {
    return new Query(percentiles, sort, limit, filter, category, trees, false);
  }

  /** The order of the rows in one of the section's tables. */
  public Comparator<Row> order(Section section, TableLayout table) {
    return AcceptedFindings.ACCEPTED_LAST.thenComparing(
        by(sortKey().flatMap(key -> key.pathIn(section, table)).orElse(table.order())));
  }

  /** Filters and sorts reported rows, and cuts them to the limit. */
  Page select(List<Row> rows, Comparator<Row> order) {
    List<Row> selected = sorted(rows.stream().filter(this::matches).toList(), order);
    int shown = limit == 0 ? selected.size() : Math.min(limit, selected.size());
    return new Page(selected.subList(0, shown), selected.size() - shown);
  }

  /** The percentile that sorts the rows, if it is not among those to show. */
  List<Percentile> hiddenPercentiles() {
    return sortKey().stream()
        .flatMap(key -> key.percentiles().stream())
        .filter(percentile -> !percentiles.contains(percentile))
        .toList();
  }

  private Optional<SortKey> sortKey() {
    return Optional.ofNullable(sort).map(SortKey::new);
  }

  /** The rows that a query selected, and how many more its limit left out. */
  public record Page(List<Row> rows, int omitted) {}

  /** Children keep their section's order unless the reader chooses one. */
  private List<Row> sorted(List<Row> rows, Comparator<Row> order) {
    return rows.stream().sorted(order).map(row -> withSortedChildren(row, order)).toList();
  }

  private Row withSortedChildren(Row row, Comparator<Row> order) {
    List<Row> children = sort == null ? null : row.get(TreeSection.CHILDREN);
    return children == null
        ? row
        : row.toBuilder().put(TreeSection.CHILDREN, sorted(children, order)).build();
  }

  /** A tree is kept whole if any of its nodes matches. */
  private boolean matches(Row row) {
    if (!showsAccepted && AcceptedFindings.isAccepted(row)) {
      return false;
    }
    if (category != null && !category.equalsIgnoreCase(row.get(Fields.CATEGORY))) {
      return false;
    }
    return filter == null || contains(row, filter.toLowerCase(Locale.ROOT));
  }

  private static boolean contains(Row row, String part) {
    return NAMING.stream()
            .map(row.values()::get)
            .anyMatch(
                name -> name != null && name.toString().toLowerCase(Locale.ROOT).contains(part))
        || row.get(TreeSection.CHILDREN, List.of()).stream().anyMatch(c -> contains(c, part));
  }

  /** Puts large numbers, true and long lists first, text in alphabetical order, and absent last. */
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
    if (left instanceof Boolean a && right instanceof Boolean b) {
      return Boolean.compare(b, a);
    }
    if (left instanceof List<?> a && right instanceof List<?> b) {
      return Integer.compare(b.size(), a.size());
    }
    if (left instanceof Row a && right instanceof Row b) {
      return compare(totalOf(a), totalOf(b));
    }
    return String.CASE_INSENSITIVE_ORDER.compare(left.toString(), right.toString());
  }

  private static @Nullable Object totalOf(Row summary) {
    return summary.values().getOrDefault("totalNs", summary.values().get("totalBytes"));
  }
}
