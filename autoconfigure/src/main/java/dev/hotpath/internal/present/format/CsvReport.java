package dev.hotpath.internal.present.format;

import dev.hotpath.internal.present.table.Cells;
import dev.hotpath.internal.present.table.FlatTree;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.present.table.Unit;
import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.MappedList;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.section.TreeSection;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One section as RFC 4180, with the fields of its JSON. A whole report gives the functions. */
final class CsvReport implements Renderer {

  private static final String DEPTH = "depth";

  /** These would each fill one cell with thousands of rows. */
  private static final Set<String> CAPTURE_DETAILS = Set.of("events", "waterfall", "stacks");

  /** Matches text that a spreadsheet would run as a formula, including full-width signs. */
  private static final Pattern FORMULA =
      Pattern.compile("[\\t\\r\\n]|[\\s\\p{Z}]*+[-=+@\\uff0d\\uff1d\\uff0b\\uff20]");

  @Override
  public List<Section> needs(Options options) {
    return List.of(sectionOf(options));
  }

  @Override
  public boolean shows(Section section) {
    return !section.equals(Sections.CALLS);
  }

  @Override
  public void write(Snapshot snapshot, Options options, Writer out) throws IOException {
    Section section = sectionOf(options);
    boolean nested = section.shape().fields().stream().anyMatch(f -> isChildren(f.key()));
    List<Row> rows = ReportData.of(snapshot, options.query()).page(section).rows();
    List<Map<String, Object>> records =
        MappedList.of(FlatTree.of(rows).entries(), entry -> fieldsOf(entry, nested));
    List<String> header = records.isEmpty() ? headerOf(section, options) : headerOf(records);
    writeRecord(header.stream(), out);
    for (Map<String, Object> fields : records) {
      writeRecord(header.stream().map(name -> cell(fields.get(name))), out);
    }
  }

  private static Map<String, Object> fieldsOf(FlatTree.Entry entry, boolean nested) {
    Map<String, Object> fields = new LinkedHashMap<>();
    if (nested) {
      fields.put(DEPTH, entry.depth());
    }
    flatten(List.of(), entry.row(), fields);
    return fields;
  }

  private static Section sectionOf(Options options) {
    return Objects.requireNonNullElse(options.section(), Sections.FUNCTIONS);
  }

  private static boolean isChildren(String key) {
    return key.equals(TreeSection.CHILDREN.key());
  }

  private static void flatten(List<String> prefix, Row row, Map<String, Object> fields) {
    row.values()
        .forEach(
            (key, value) -> {
              List<String> path = new ArrayList<>(prefix);
              path.add(key);
              if (value instanceof Row nested) {
                flatten(path, nested, fields);
              } else if (!isChildren(key) && !CAPTURE_DETAILS.contains(key)) {
                fields.put(Column.nameOf(path), value);
              }
            });
  }

  private static List<String> headerOf(Section section, Options options) {
    return section.tables().get(0).columns(options.query().percentiles()).stream()
        .map(column -> Column.nameOf(column.path()))
        .toList();
  }

  /** Inserts a column that earlier rows lack at the position it has in this row. */
  private static List<String> headerOf(List<Map<String, Object>> records) {
    List<String> header = new ArrayList<>();
    for (Set<String> names : records.stream().map(Map::keySet).distinct().toList()) {
      int next = 0;
      for (String name : names) {
        if (!header.contains(name)) {
          header.add(next, name);
        }
        next = header.indexOf(name) + 1;
      }
    }
    return header;
  }

  private static void writeRecord(Stream<String> cells, Writer out) throws IOException {
    out.write(cells.collect(Collectors.joining(",", "", "\r\n")));
  }

  private static String cell(@Nullable Object value) {
    if (value instanceof Double number) {
      return Double.isFinite(number) ? BigDecimal.valueOf(number).toPlainString() : "";
    }
    if (value instanceof String || value instanceof List<?>) {
      return quote(Cells.text(value, Kind.TEXT, Unit.NS));
    }
    return value == null ? "" : value.toString();
  }

  /** All text is quoted, so that it holds together where the list separator is a semicolon. */
  private static String quote(String text) {
    String safe = Printable.escape(text, c -> c != '\n' && c != '\t' && Printable.isUnsafe(c));
    return (FORMULA.matcher(safe).lookingAt() ? "\"'" : "\"") + safe.replace("\"", "\"\"") + "\"";
  }
}
