package dev.hotpath.internal.present.format;

import dev.hotpath.internal.report.Envelope;
import dev.hotpath.internal.report.Notice;
import dev.hotpath.internal.report.ReportData;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Sections;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.Window;
import java.io.IOException;
import java.io.Writer;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.Stream;

/** The report for people: a headline, the tables that have rows, and the warnings. */
final class TextReport implements Renderer {

  @Override
  public List<Section> needs(Options options) {
    return Stream.concat(options.sections().stream(), Stream.of(Sections.CATEGORIES)).toList();
  }

  @Override
  public void write(Snapshot snapshot, Options options, Writer out) throws IOException {
    ReportData data = ReportData.of(snapshot, options.query());
    RowChoice row = options.row();
    List<Table> details =
        row == null ? List.of() : DetailTables.of(row.findIn(data), data, options.unit());
    writeLine(headline(data.envelope()), options, out);
    writeTables(details, options, out);
    if (row == null) {
      for (Section section : options.sections()) {
        writeSection(section, data, options, out);
      }
    }
    if (!data.envelope().warnings().isEmpty()) {
      out.write("\nWarnings\n");
      for (Notice warning : data.envelope().warnings()) {
        writeLine("- " + warning.message(), options, out);
      }
    }
  }

  /** Says whose figures these are, and which time they cover. */
  static String headline(Envelope envelope) {
    Window window = envelope.window();
    String span = Human.time(envelope.spanNs());
    return "Hotpath: "
        + envelope.application()
        + (window == null
            ? ", " + span + " since " + envelope.startedAt().truncatedTo(ChronoUnit.SECONDS)
            : ", the last " + span + " (window " + window.key() + ")")
        + (envelope.paused() ? ", paused" : "");
  }

  /** Why the query selects no row of the section. */
  static String whyEmpty(Section section, ReportData data) {
    if (!data.rows(section).isEmpty()) {
      return "No row matches the filter or category.";
    }
    return data.envelope().window() == null ? section.whenEmpty() : "Nothing in this window.";
  }

  private static void writeSection(Section section, ReportData data, Options options, Writer out)
      throws IOException {
    List<Table> tables = Tables.of(data, section, options.unit());
    writeTables(tables, options, out);
    if (tables.isEmpty() && (options.section() != null || section.equals(Sections.FUNCTIONS))) {
      out.write("\n" + section.tables().get(0).title() + "\n");
      writeLine(whyEmpty(section, data), options, out);
    }
  }

  private static void writeTables(List<Table> tables, Options options, Writer out)
      throws IOException {
    for (Table table : tables) {
      out.write('\n');
      TextTable.write(table, options.charset(), out);
    }
  }

  private static void writeLine(String text, Options options, Writer out) throws IOException {
    out.write(Printable.encodable(Printable.of(text), options.charset()) + "\n");
  }
}
