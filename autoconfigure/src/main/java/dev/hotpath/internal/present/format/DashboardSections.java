package dev.hotpath.internal.present.format;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.List;
import java.util.stream.Stream;

/** Tells the page's script what sections there are, so that a new one needs no change to it. */
final class DashboardSections {

  private DashboardSections() {}

  static Row.Builder describe(List<Percentile> percentiles) {
    List<Row> sections =
        Sections.ALL.stream()
            .filter(
                section -> section == Sections.TIMELINE || !Sections.SINGLE_CALLS.contains(section))
            .map(section -> describe(section, percentiles))
            .toList();
    return Row.builder()
        .put("sections", sections)
        .put("percentiles", percentiles.stream().map(Percentile::key).toList())
        .put("mostSlowest", CallsSection.MOST_SLOWEST)
        .put("windows", Stream.of(Window.values()).map(Window::key).toList());
  }

  private static Row describe(Section section, List<Percentile> percentiles) {
    return Row.builder()
        .put("name", section.name())
        .put("whenEmpty", section.whenEmpty())
        .put("timed", Sections.TIMED.contains(section))
        .put("tables", section.tables().stream().map(t -> describe(t, percentiles)).toList())
        .build();
  }

  private static Row describe(TableLayout table, List<Percentile> percentiles) {
    return Row.builder()
        .put("title", table.title())
        .put("order", table.order())
        .put(
            "columns",
            table.columns(percentiles).stream().map(DashboardSections::describe).toList())
        .build();
  }

  private static Row describe(Column column) {
    return Row.builder()
        .put("heading", column.heading())
        .put("kind", column.kind().name())
        .put("path", column.path())
        .build();
  }
}
