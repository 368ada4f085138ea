package dev.hotpath.internal.present.command;

import dev.hotpath.internal.present.table.Table;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.section.InflightSection;
import dev.hotpath.internal.report.section.TreeSection;
import java.util.List;

/**
 * A visible row of a {@link Listing}.
 *
 * @param key finds the row again in the next snapshot
 * @param sortValue its number in the sorted column, or 0
 */
public record ListedRow(String key, Table.Line line, boolean folded, double sortValue) {

  public String name() {
    return line.row().get(Fields.NAME, "");
  }

  public List<String> cells() {
    return line.cells();
  }

  public int depth() {
    return line.depth();
  }

  public boolean hasChildren() {
    return !line.row().get(TreeSection.CHILDREN, List.of()).isEmpty();
  }

  public boolean isStuck() {
    return line.row().get(InflightSection.STUCK, false);
  }

  public boolean isHottest() {
    return line.isHottest();
  }
}
