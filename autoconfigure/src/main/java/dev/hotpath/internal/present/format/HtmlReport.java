package dev.hotpath.internal.present.format;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.TreeFilter;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.sampling.StackRows;
import dev.hotpath.internal.report.section.Sections;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The dashboard with all its figures in it, to open without a server. */
final class HtmlReport implements Renderer {

  @Override
  public List<Section> needs(Options options) {
    Section only = options.section();
    return only == null ? Sections.ALL : List.of(only, Sections.CALLS);
  }

  @Override
  public Map<String, String> headers() {
    return Map.of("Content-Security-Policy", HtmlPage.HEADER_POLICY);
  }

  @Override
  public void write(Snapshot snapshot, Options options, Writer out) throws IOException {
    ReportData data = ReportData.of(snapshot, options.query());
    List<Section> listed = new ArrayList<>(needs(options));
    listed.retainAll(data.sections().keySet());
    listed.removeIf(Sections.CALLS::equals);
    RowChoice choice = options.details();
    List<Row> details = choice == null ? detailsOf(listed, data) : List.of(choice.findIn(data));
    Row.Builder report =
        JsonReport.document(data, listed).toBuilder().put(Sections.CALLS.name(), details);
    if (listed.contains(Sections.STACKS)) {
      report.put("slowStacks", slowStacks(snapshot, options.query()));
    }
    if (options.query().trees().slow()) {
      // The page would show these as the stacks of all calls.
      report.put(Sections.STACKS.name(), null);
    }
    HtmlPage.saved(data.header(), report.build(), options).writeTo(out);
  }

  /** The stacks of the slow calls, which the page cannot work out from those of all calls. */
  private static List<Row> slowStacks(Snapshot snapshot, Query query) {
    TreeFilter slow = new TreeFilter(query.trees().root(), true, query.trees().minNs());
    List<Row> stacks = StackRows.of(new Presentation(snapshot, query.percentiles(), slow));
    return new ReportData(snapshot.header(), query, Map.of(Sections.STACKS, stacks))
        .page(Sections.STACKS)
        .rows();
  }

  /** Details are most of the page's size, so only the rows that the query selects get theirs. */
  private static List<Row> detailsOf(List<Section> listed, ReportData data) {
    Set<List<String>> shown = new HashSet<>();
    for (Section section : listed) {
      data.page(section).rows().forEach(row -> shown.add(key(section.name(), row)));
    }
    return data.rows(Sections.CALLS).stream()
        .filter(row -> shown.contains(key(row.get(Fields.SECTION, ""), row)))
        .toList();
  }

  private static List<String> key(String section, Row row) {
    return List.of(section, row.get(Fields.ID, ""));
  }
}
