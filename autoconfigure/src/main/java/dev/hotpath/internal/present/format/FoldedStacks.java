package dev.hotpath.internal.present.format;

import dev.hotpath.internal.present.table.FlatTree;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** One line for each path of the tree: its names joined by semicolons, and its own ns or bytes. */
final class FoldedStacks implements TreeRenderer {

  /** Readers would take a number that ends a name for a count, and a leading # for a comment. */
  private static final Pattern MISREAD = Pattern.compile(" (?=[0-9.]*+$)|^[# ]|^$");

  @Override
  public void write(Snapshot snapshot, Options options, Writer out) throws IOException {
    write(
        "",
        ReportData.of(snapshot, options.query()).page(treeOf(options)).rows(),
        widthOf(options),
        out);
  }

  /** The lines of one method are joined, so that no path is written twice. */
  private static void write(String callers, List<Row> nodes, Field<Long> width, Writer out)
      throws IOException {
    Map<String, List<Row>> byName = new LinkedHashMap<>();
    for (Row node : nodes) {
      byName.computeIfAbsent(node.require(Fields.NAME), name -> new ArrayList<>()).add(node);
    }
    for (Map.Entry<String, List<Row>> same : byName.entrySet()) {
      String name = Printable.escape(same.getKey(), c -> c == ';' || Printable.isUnsafe(c));
      String path = callers + MISREAD.matcher(name).replaceAll("_");
      long self = 0;
      List<Row> children = new ArrayList<>();
      for (Row node : same.getValue()) {
        // This includes the children that min left out, so that every frame keeps its width.
        self = Sums.add(self, SampleNodes.own(node, width));
        children.addAll(FlatTree.childrenOf(node));
      }
      if (self > 0) {
        out.write(path + " " + self + "\n");
      }
      write(path + ";", children, width, out);
    }
  }
}
