package dev.hotpath.internal.report.query;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.sampling.SamplingWarnings;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.section.TreeSection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A snapshot with everything derived: names, percentiles and shares. Shares are of the whole
 * section, whatever the query then selects.
 *
 * @param sections all reported rows of each section that was read, in the report's order
 */
public record ReportData(ReportHeader header, Query query, Map<Section, List<Row>> sections) {

  public static ReportData of(Snapshot stored, Query query) {
    Snapshot snapshot = UntimedCallers.adjust(stored);
    List<Percentile> percentiles =
        Stream.concat(query.percentiles().stream(), query.hiddenPercentiles().stream())
            .sorted()
            .toList();
    Presentation presentation = new Presentation(snapshot, percentiles, query.trees());
    Map<Section, List<Row>> sections = new LinkedHashMap<>();
    for (Section section : Sections.ALL) {
      if (canReport(section, snapshot)) {
        List<Row> rows = DerivedRows.of(section, presentation);
        boolean cut = Sections.TREES.contains(section) && query.trees().minNs() > 0;
        sections.put(section, cut ? atLeast(query.trees().minNs(), rows) : rows);
      }
    }
    for (ReportWarning warning : SamplingWarnings.of(presentation)) {
      snapshot = snapshot.withWarning(warning);
    }
    return new ReportData(snapshot.header(), query, Collections.unmodifiableMap(sections));
  }

  /** A snapshot from before there were samples still has the findings that its timings allow. */
  public static boolean canReport(Section section, Snapshot snapshot) {
    Set<Section> stored = snapshot.sections().keySet();
    return stored.contains(section)
        || (section == Sections.FINDINGS
            && stored.contains(Sections.ROUTES)
            && !stored.contains(Sections.HOTSPOTS));
  }

  /** The nodes that remain keep their own figures. */
  private static List<Row> atLeast(long minNs, List<Row> nodes) {
    return nodes.stream()
        .filter(node -> node.require(Fields.TOTAL) >= minNs)
        .map(
            node ->
                node.toBuilder()
                    .put(
                        TreeSection.CHILDREN,
                        atLeast(minNs, node.get(TreeSection.CHILDREN, List.of())))
                    .build())
        .toList();
  }

  public List<Row> rows(Section section) {
    return sections.getOrDefault(section, List.of());
  }

  /** The rows that the query selects for the section's first table. */
  public Query.Page page(Section section) {
    Query.Page page = query.select(rows(section), query.order(section, section.tables().get(0)));
    List<Row> rows = page.rows();
    for (Percentile hidden : query.hiddenPercentiles()) {
      rows = rows.stream().map(row -> without(hidden, row)).toList();
    }
    return new Query.Page(rows, page.omitted());
  }

  /** The rows of one of the section's tables, filtered and sorted but not cut to the limit. */
  public List<Row> matching(Section section, TableLayout table) {
    boolean first = table.equals(section.tables().get(0));
    List<Row> rows =
        rows(section).stream().filter(row -> first || row.at(table.order()) != null).toList();
    return query.withLimit(0).select(rows, query.order(section, table)).rows();
  }

  private static Row without(Percentile hidden, Row row) {
    Row.Builder copy = row.toBuilder().put(hidden.key(), null);
    row.values()
        .forEach(
            (key, value) -> {
              if (value instanceof Row nested) {
                copy.put(key, without(hidden, nested));
              }
            });
    return copy.build();
  }
}
