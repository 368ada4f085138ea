package dev.hotpath.internal.present.format;

import dev.hotpath.internal.present.table.FlatTree;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.MappedList;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.section.TreeSection;
import java.util.List;

/** Positions the frames of a flame graph. The SVG export only scales them. */
final class FlameLayout {

  /** The distance of a frame from the left edge, in the same unit as its width. */
  static final Field<Long> OFFSET = Field.gauge("offsetNs", Kind.NANOS);

  private FlameLayout() {}

  /** Adds an offset to every node. Siblings follow each other from their parent's offset. */
  static List<Row> arrange(List<Row> nodes, Field<Long> width, long start) {
    long[] offsets = new long[nodes.size()];
    long offset = start;
    for (int i = 0; i < offsets.length; i++) {
      offsets[i] = offset;
      offset = Sums.add(offset, nodes.get(i).require(width));
    }
    return MappedList.byIndex(offsets.length, i -> place(nodes.get(i), width, offsets[i]));
  }

  private static Row place(Row node, Field<Long> width, long offset) {
    Row.Builder frame = node.toBuilder().put(OFFSET, offset);
    if (!FlatTree.childrenOf(node).isEmpty()) {
      frame.put(TreeSection.CHILDREN, arrange(FlatTree.childrenOf(node), width, offset));
    }
    return frame.build();
  }
}
