package dev.hotpath.internal.present.format;

import dev.hotpath.internal.present.snapshot.SnapshotDocument;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.span.Span;
import java.io.IOException;
import java.io.Writer;
import java.util.List;

/** The header with one array per section, or the details of one row. */
final class JsonReport implements Renderer {

  private final boolean pretty;

  JsonReport(boolean pretty) {
    this.pretty = pretty;
  }

  @Override
  public void write(Snapshot snapshot, Options options, Writer out) throws IOException {
    ReportData data = ReportData.of(snapshot, options.query());
    RowChoice row = options.details();
    JsonWriter.write(
        row == null ? document(data, options.sections()) : row.findIn(data), pretty, out);
  }

  static Row document(ReportData data, List<Section> sections) {
    Row.Builder document = header(data.header());
    Row.Builder cut = Row.builder();
    for (Section section : sections) {
      Query.Page page = data.page(section);
      boolean tree = Sections.TREES.contains(section);
      document.put(
          section.name(), tree ? FlameLayout.arrange(page.rows(), Fields.TOTAL, 0) : page.rows());
      cut.put(section.name(), page.omitted() == 0 ? null : page.omitted());
    }
    Row omitted = cut.build();
    return document.put("omitted", omitted.values().isEmpty() ? null : omitted).build();
  }

  static Row.Builder header(ReportHeader header) {
    Row.Builder row =
        Row.builder()
            .put("application", header.application())
            .put("startedAt", header.startedAt().toString())
            .put("elapsedNs", header.elapsedNs())
            .put("paused", header.paused());
    Window window = header.window();
    if (window != null) {
      row.put("window", window.key()).put("spanNs", header.spanNs());
    }
    Span span = header.span();
    if (span != null) {
      row.put("window", span.window())
          .put("from", header.startedAt().toString())
          .put("to", header.endedAt().toString())
          .put("spanNs", header.spanNs());
    }
    return row.put("warnings", header.warnings().stream().map(SnapshotDocument::warning).toList());
  }
}
