package dev.hotpath.internal.report.section;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The call tree. A node stores its self time; its total is that of all the nodes below it. */
public final class TreeSection extends AbstractSection {

  public static final Field<List<Row>> CHILDREN = Field.rows("children", () -> TreeSection.SHAPE);

  public static final Shape SHAPE =
      Shape.of(Fields.SECTION, Fields.ID, Fields.CALLS, Fields.SELF, CHILDREN);

  /** Whether the node is on the path that follows the largest total down from the roots. */
  public static final Field<Boolean> HOTTEST = Field.flag("hottest");

  /** The node's share of its parent's total or, for a root, of all roots. */
  public static final Field<Double> PERCENT_PARENT = Field.decimal("percentParent", Kind.PERCENT);

  TreeSection() {
    super(
        "tree",
        SHAPE,
        "The tree fills as measured calls end.",
        TableLayout.of(
            "Call tree",
            Fields.TOTAL.key(),
            Column.of("Calls", Fields.CALLS),
            Column.of("Total", Fields.TOTAL),
            Column.of("Self", Fields.SELF),
            Column.of("% Parent", PERCENT_PARENT)));
  }

  @Override
  public List<Row> present(List<Row> stored, Presentation presentation) {
    return presentBelow(stored, 0, presentation);
  }

  /** Reports the nodes below a parent that has this much self time. */
  static List<Row> presentBelow(List<Row> stored, long parentSelf, Presentation presentation) {
    List<Totalled> nodes = Totalled.of(stored);
    return present(nodes, Totalled.sum(parentSelf, nodes), true, presentation);
  }

  private static List<Row> present(
      List<Totalled> nodes, long parentTotal, boolean onHottestPath, Presentation presentation) {
    List<Row> rows = new ArrayList<>(nodes.size());
    for (Totalled node : nodes) {
      boolean hottest = onHottestPath && rows.isEmpty();
      String id = node.stored.require(Fields.ID);
      rows.add(
          Row.builder()
              .put(Fields.ID, id)
              .put(Fields.NAME, presentation.nameOf(id))
              .put(Fields.SECTION, node.stored.get(Fields.SECTION))
              .put(Fields.CALLS, node.stored.get(Fields.CALLS, 0L))
              .put(Fields.TOTAL, node.total)
              .put(Fields.SELF, node.stored.get(Fields.SELF, 0L))
              .put(PERCENT_PARENT, Presentation.ratio(100.0 * node.total, parentTotal))
              .put(HOTTEST, hottest ? Boolean.TRUE : null)
              .put(CHILDREN, present(node.children, node.total, hottest, presentation))
              .build());
    }
    return rows;
  }

  private record Totalled(Row stored, long total, List<Totalled> children) {

    static List<Totalled> of(List<Row> stored) {
      List<Totalled> nodes = new ArrayList<>(stored.size());
      for (Row row : stored) {
        List<Totalled> children = of(row.get(CHILDREN, List.of()));
        nodes.add(new Totalled(row, sum(row.get(Fields.SELF, 0L), children), children));
      }
      nodes.sort(
          Comparator.comparing(Totalled::isStartUp)
              .thenComparing(Comparator.comparingLong(Totalled::total).reversed())
              .thenComparing(node -> node.stored.require(Fields.ID)));
      return nodes;
    }

    /** It comes last, so that a cost that is paid once is not shown as the hottest path. */
    boolean isStartUp() {
      return stored.require(Fields.ID).equals(RoutesSection.START_UP);
    }

    static long sum(long self, List<Totalled> children) {
      return children.stream().mapToLong(Totalled::total).reduce(self, Sums::add);
    }
  }
}
