package dev.hotpath.internal.present.format;

import dev.hotpath.internal.present.table.FlatTree;
import dev.hotpath.internal.present.table.HumanFormat;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.present.table.Unit;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.StacksSection;
import dev.hotpath.internal.report.section.TreeSection;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Map;

/**
 * The tree as one SVG file that loads nothing. Each frame is a nested svg element, which clips its
 * label, and is placed in percent, so that the graph fits any window.
 */
final class FlameGraph implements TreeRenderer {

  private static final int FRAME_HEIGHT = 20;
  private static final int TOP = 56;
  private static final int BOTTOM = 10;

  /** The script contains no application data, so its hash in the policy never changes. */
  private static final class Zoom {
    static final InlineScript SCRIPT =
        InlineScript.of(InlineScript.read("internal/present/format/flame-graph.js"));
  }

  private static final String START =
      """
      <?xml version="1.0" encoding="UTF-8"?>
      <svg xmlns="http://www.w3.org/2000/svg" width="100%%" height="%s" font-size="12" \
      font-family="system-ui, sans-serif" fill="#1b1b1b">
      <title>%s</title>
      <style>.frame { cursor: pointer } .frame:hover rect { fill-opacity: .7 }</style>
      <rect width="100%%" height="100%%" fill="#fff"/>
      <text x="1%%" y="22" font-size="15" font-weight="600">%s</text>
      <text x="1%%" y="42" fill="#555">%s</text>
      <svg x="1%%" width="98%%">
      """;

  private static final String FRAME =
      """
      <svg class="frame" x="%s%%" y="%s" width="%s%%" height="19"><title>%s</title>\
      <rect width="100%%" height="100%%" fill="%s" stroke="#fff"/>\
      <text x="4" y="14">%s</text></svg>
      """;

  @Override
  public Map<String, String> headers() {
    return Map.of(
        "Content-Security-Policy",
        "default-src 'none'; style-src 'unsafe-inline'; script-src " + Zoom.SCRIPT.hashSource());
  }

  @Override
  public void write(Snapshot snapshot, Options options, Writer out) throws IOException {
    ReportData data = ReportData.of(snapshot, options.query());
    List<Row> roots = data.page(treeOf(options)).rows();
    Field<Long> width = widthOf(options);
    long total = roots.stream().mapToLong(root -> root.require(width)).reduce(0, Sums::add);
    int levels =
        FlatTree.of(roots).entries().stream().mapToInt(entry -> entry.depth() + 2).max().orElse(0);
    int height = TOP + levels * FRAME_HEIGHT + BOTTOM;
    String headline = Printable.markup(TextReport.headline(data.header()));
    String hint =
        roots.isEmpty()
            ? TextReport.whyEmpty(treeOf(options), data)
            : "Width is %s, and callees stand on their callers. Click a frame to zoom."
                .formatted(width.kind() == Kind.BYTES ? "allocated bytes" : "total time");
    out.write(START.formatted(height, headline, headline, hint));
    if (total > 0) {
      Row all =
          Row.builder()
              .put(Fields.NAME, "all")
              .put(width, total)
              .put(TreeSection.CHILDREN, roots)
              .build();
      Row root = FlameLayout.arrange(List.of(all), width, 0).get(0);
      new Canvas(width, total, options.unit(), out).draw(root, height - BOTTOM - FRAME_HEIGHT);
    }
    out.write("</svg>\n<script><![CDATA[" + Zoom.SCRIPT.text() + "]]></script>\n</svg>\n");
  }

  private record Canvas(Field<Long> width, long whole, Unit unit, Writer out) {

    void draw(Row node, int y) throws IOException {
      long start = node.require(FlameLayout.OFFSET);
      long total = node.require(width);
      String name = node.require(Fields.NAME);
      Long line = node.get(StacksSection.LINE);
      String label = Printable.markup(line == null ? name : name + ":" + line);
      String tip =
          Printable.markup(node.get(HotspotsSection.LOCATION, name))
              + "\n"
              + Printable.markup(figures(node));
      out.write(FRAME.formatted(percent(start), y, percent(total), tip, colour(node), label));
      for (Row child : FlatTree.childrenOf(node)) {
        draw(child, y - FRAME_HEIGHT);
      }
    }

    private String figures(Row node) {
      long total = node.require(width);
      String share =
          "total "
              + (width.kind() == Kind.BYTES ? HumanFormat.bytes(total) : unit.format(total))
              + " ("
              + HumanFormat.percent(100.0 * total / whole);
      Long self = node.get(Fields.SELF);
      if (self == null) {
        return share + ")";
      }
      Field<Long> count = node.get(Fields.CALLS) == null ? SampleNodes.SAMPLES : Fields.CALLS;
      return share
          + "), self "
          + unit.format(self)
          + ", "
          + count.key()
          + " "
          + node.require(count);
    }

    private String percent(long nanos) {
      return BigDecimal.valueOf(100.0 * nanos / whole)
          .setScale(8, RoundingMode.HALF_UP)
          .stripTrailingZeros()
          .toPlainString();
    }

    /** From yellow to orange by name, so that a row keeps its colour; the hottest path is red. */
    private static String colour(Row node) {
      if (node.get(Fields.SELF) == null && node.get(SampleNodes.SAMPLES) == null) {
        return "#ddd";
      }
      int green =
          175 + Math.floorMod(node.get(Fields.ID, node.require(Fields.NAME)).hashCode() * 37, 55);
      return node.get(TreeSection.HOTTEST, false) ? "#f8836b" : "rgb(250," + green + ",110)";
    }
  }
}
