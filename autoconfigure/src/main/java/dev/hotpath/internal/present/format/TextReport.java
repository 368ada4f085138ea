package dev.hotpath.internal.present.format;

import dev.hotpath.internal.present.table.CaptureText;
import dev.hotpath.internal.present.table.DetailTables;
import dev.hotpath.internal.present.table.FindingsText;
import dev.hotpath.internal.present.table.HumanFormat;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.present.table.Table;
import dev.hotpath.internal.present.table.Tables;
import dev.hotpath.internal.present.table.TextTable;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.TreeFilter;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.Sections;
import java.io.IOException;
import java.io.Writer;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.Stream;

/** The report for people: a headline, the findings, the tables that have rows, and the warnings. */
public final class TextReport implements Renderer {

  @Override
  public List<Section> needs(Options options) {
    return Stream.concat(options.sections().stream(), Stream.of(Sections.CATEGORIES)).toList();
  }

  @Override
  public void write(Snapshot snapshot, Options options, Writer out) throws IOException {
    ReportData data = ReportData.of(snapshot, options.query());
    RowChoice row = options.details();
    List<Table> details =
        row == null ? List.of() : DetailTables.of(row.findIn(data), data, options.unit());
    writeLine(headline(data.header()), options, out);
    writeTables(details, options, out);
    if (row == null) {
      for (Section section : options.sections()) {
        writeSection(section, data, options, out);
      }
    }
    if (!data.header().warnings().isEmpty()) {
      out.write("\nWarnings\n");
      for (ReportWarning warning : data.header().warnings()) {
        writeLine("- " + warning.message(), options, out);
      }
    }
  }

  /** Names the application and the period that the report covers. */
  public static String headline(ReportHeader header) {
    Window window = header.window();
    String span = HumanFormat.time(header.spanNs());
    if (header.span() != null) {
      return header.spanNs() == 0
          ? "Hotpath: nothing in this span"
          : "Hotpath: %s, %s between %s and %s"
              .formatted(
                  header.application(),
                  span,
                  header.startedAt().truncatedTo(ChronoUnit.SECONDS),
                  header.endedAt().truncatedTo(ChronoUnit.SECONDS));
    }
    return "Hotpath: "
        + header.application()
        + (window == null
            ? ", " + span + " since " + header.startedAt().truncatedTo(ChronoUnit.SECONDS)
            : ", the last " + span + " (window " + window.key() + ")")
        + (header.paused() ? ", paused" : "");
  }

  /** Why the query selects no row of the section. */
  static String whyEmpty(Section section, ReportData data) {
    boolean hiddenRoutes =
        section.equals(Sections.FUNCTIONS)
            && !data.rows(Sections.ROUTES).isEmpty()
            && data.page(Sections.ROUTES).rows().isEmpty();
    if (hiddenRoutes || !data.rows(section).isEmpty()) {
      return "No row matches the filter or category.";
    }
    TreeFilter trees = data.query().trees();
    if (Sections.TREES.contains(section) && !trees.equals(TreeFilter.NONE)) {
      return "Nothing is left with these values of root, slow and min.";
    }
    if (data.header().span() != null) {
      return "Nothing in this span.";
    }
    return data.header().window() == null ? section.whenEmpty() : "Nothing in this window.";
  }

  private static void writeSection(Section section, ReportData data, Options options, Writer out)
      throws IOException {
    if (section instanceof FindingsSection && !data.page(section).rows().isEmpty()) {
      out.write('\n');
      for (String line : FindingsText.lines(section, data.page(section), options.unit())) {
        out.write(Printable.encodable(line, options.charset()) + "\n");
      }
      return;
    }
    if (section.equals(Sections.CAPTURES) && !data.page(section).rows().isEmpty()) {
      writeCaptures(data.page(section), options, out);
      return;
    }
    List<Table> tables = Tables.of(data, section, options.unit());
    writeTables(tables, options, out);
    if (tables.isEmpty() && (options.section() != null || standsForEmptyReport(section, data))) {
      out.write("\n" + section.tables().get(0).title() + "\n");
      writeLine(whyEmpty(section, data), options, out);
    }
  }

  private static void writeCaptures(Query.Page captures, Options options, Writer out)
      throws IOException {
    for (Row capture : captures.rows()) {
      out.write('\n');
      for (String line : CaptureText.lines(capture, options.unit())) {
        out.write(Printable.encodable(line, options.charset()) + "\n");
      }
    }
    if (captures.omitted() > 0) {
      out.write("\n... and " + captures.omitted() + " more; a limit of 0 shows all\n");
    }
  }

  /** Many applications measure no method, so that is worth saying only if there is no root. */
  private static boolean standsForEmptyReport(Section section, ReportData data) {
    return section.equals(Sections.FUNCTIONS) && data.page(Sections.ROUTES).rows().isEmpty();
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
