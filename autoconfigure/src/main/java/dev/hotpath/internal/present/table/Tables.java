package dev.hotpath.internal.present.table;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import java.util.ArrayList;
import java.util.List;

/** Builds the tables of any section. */
public final class Tables {

  private static final Column RATE = Column.of("Calls/s", Kind.DECIMAL, "callsPerSecond");

  private Tables() {}

  /**
   * The section's tables that have rows. The first is grouped by category if the data holds the
   * {@code categories}.
   */
  public static List<Table> of(ReportData data, Section section, Unit unit) {
    List<Table> tables = new ArrayList<>();
    for (TableLayout layout : section.tables()) {
      Query query = data.query();
      FlatTree outline =
          FlatTree.of(data.matching(section, layout), query.limit(), query.order(section, layout));
      if (!outline.entries().isEmpty()) {
        Table table = of(layout.title(), columns(layout, data), outline, unit);
        boolean groups = tables.isEmpty() && section.shape().fields().contains(Fields.CATEGORY);
        tables.add(groups ? CategoryGroups.of(table, data, unit) : table);
      }
    }
    return tables;
  }

  static Table of(String title, List<Column> candidates, FlatTree outline, Unit unit) {
    List<Column> columns =
        candidates.stream()
            .filter(column -> outline.entries().stream().anyMatch(e -> has(e.row(), column)))
            .toList();
    List<Table.Line> lines =
        outline.entries().stream()
            .map(e -> line(Table.Role.ROW, e.row(), e.depth(), columns, unit))
            .toList();
    return new Table(title, columns, lines, outline.omitted());
  }

  static Table.Line line(Table.Role role, Row row, int depth, List<Column> columns, Unit unit) {
    List<String> cells = columns.stream().map(column -> Cells.of(row, column, unit)).toList();
    return new Table.Line(role, row, depth, cells);
  }

  /** In a window, the rate stands beside the calls. */
  static List<Column> columns(TableLayout layout, ReportData data) {
    List<Column> columns = new ArrayList<>(layout.columns(data.query().percentiles()));
    List<List<String>> paths = columns.stream().map(Column::path).toList();
    int calls = paths.indexOf(List.of(Fields.CALLS.key()));
    if ((data.header().window() != null || data.header().span() != null)
        && calls >= 0
        && !paths.contains(RATE.path())) {
      columns.add(calls + 1, RATE);
    }
    return columns;
  }

  private static boolean has(Row row, Column column) {
    Object value = row.at(column.path());
    return value != null && !List.of().equals(value);
  }
}
