package dev.hotpath.internal.present.format;

import dev.hotpath.internal.report.Envelope;
import dev.hotpath.internal.report.Notice;
import dev.hotpath.internal.report.Query;
import dev.hotpath.internal.report.ReportData;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.Window;
import java.io.IOException;
import java.io.Writer;
import java.util.List;

/** The envelope with one array per section, or the details of one row. */
final class JsonReport implements Renderer {

  private final boolean pretty;

  JsonReport(boolean pretty) {
    this.pretty = pretty;
  }

  @Override
  public void write(Snapshot snapshot, Options options, Writer out) throws IOException {
    ReportData data = ReportData.of(snapshot, options.query());
    RowChoice row = options.row();
    JsonWriter.write(
        row == null ? document(data, options.sections()) : row.findIn(data), pretty, out);
  }

  static Row document(ReportData data, List<Section> sections) {
    Row.Builder document = envelope(data.envelope());
    Row.Builder cut = Row.builder();
    for (Section section : sections) {
      Query.Page page = data.page(section);
      document.put(section.name(), page.rows());
      cut.put(section.name(), page.omitted() == 0 ? null : page.omitted());
    }
    Row omitted = cut.build();
    return document.put("omitted", omitted.values().isEmpty() ? null : omitted).build();
  }

  static Row.Builder envelope(Envelope envelope) {
    Row.Builder row =
        Row.builder()
            .put("application", envelope.application())
            .put("startedAt", envelope.startedAt().toString())
            .put("elapsedNs", envelope.elapsedNs())
            .put("paused", envelope.paused());
    Window window = envelope.window();
    if (window != null) {
      row.put("window", window.key()).put("spanNs", envelope.spanNs());
    }
    return row.put("warnings", envelope.warnings().stream().map(JsonReport::warning).toList());
  }

  private static Row warning(Notice notice) {
    return Row.builder()
        .put("kind", notice.kind())
        .put("subject", notice.subject())
        .put("message", notice.message())
        .build();
  }
}
