package dev.hotpath.internal.present.snapshot;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Adds up samples within a number of nodes, so that a fleet's snapshot can still be read. */
public final class SampledTrees {

  static final int MOST_NODES = 30_000;

  /** Pruning visits every node, so it waits until there is much to remove. */
  private static final int MOST_WHILE_ADDING = MOST_NODES * 3 / 2;

  private static final Shape SHAPE = SampleNodes.SHAPE;
  private static final List<Field<?>> FIELDS = SHAPE.fields();
  private static final int TOTAL = FIELDS.indexOf(Fields.TOTAL);
  private static final int BY_DURATION = FIELDS.indexOf(SampleNodes.BY_DURATION);
  private static final int CHILDREN = FIELDS.indexOf(SampleNodes.CHILDREN);

  private final RowSums roots = RowSums.of(SHAPE, null);
  private int nodes;

  public SampledTrees add(List<Row> trees) {
    add(trees, roots);
    prune(MOST_WHILE_ADDING);
    return this;
  }

  public List<Row> toRows() {
    prune(MOST_NODES);
    return roots.toRows();
  }

  private void add(List<?> rows, RowSums sums) {
    for (int i = 0; i < rows.size(); i++) {
      @Nullable Object[] more = ((Row) rows.get(i)).valuesIn(SHAPE);
      Object children = more[CHILDREN];
      more[CHILDREN] = null;
      @Nullable Object[] sum = sums.find(more);
      if (sum == null) {
        sum = more;
        sums.append(sum);
        nodes++;
      } else {
        SHAPE.addTo(sum, more);
      }
      if (children instanceof List<?> list) {
        RowSums below = RowSums.of(SHAPE, sum[CHILDREN]);
        sum[CHILDREN] = below;
        add(list, below);
      }
    }
  }

  /** Removes the lightest branches below the roots. Their time becomes their parents' own. */
  private void prune(int allowed) {
    if (nodes <= allowed) {
      return;
    }
    long[] totals = new long[nodes];
    listTotals(roots, totals, 0);
    Arrays.sort(totals);
    pruneBelow(roots, totals[nodes - MOST_NODES - 1]);
  }

  /** Returns the index after the last total. */
  private static int listTotals(RowSums sums, long[] totals, int start) {
    int next = start;
    for (int i = 0; i < sums.size(); i++) {
      totals[next++] = totalOf(sums.get(i));
      if (sums.get(i)[CHILDREN] instanceof RowSums children) {
        next = listTotals(children, totals, next);
      }
    }
    return next;
  }

  private void pruneBelow(RowSums kept, long tooLightNs) {
    for (int i = 0; i < kept.size(); i++) {
      @Nullable Object[] node = kept.get(i);
      if (node[CHILDREN] instanceof RowSums children) {
        for (int j = 0; j < children.size(); j++) {
          if (totalOf(children.get(j)) <= tooLightNs) {
            absorb(children.get(j), node);
          }
        }
        children.retain(child -> totalOf(child) > tooLightNs);
        node[CHILDREN] = children.size() == 0 ? null : children;
        pruneBelow(children, tooLightNs);
      }
    }
  }

  private void absorb(@Nullable Object[] branch, @Nullable Object[] parent) {
    nodes--;
    if (branch[BY_DURATION] instanceof Histogram more) {
      parent[BY_DURATION] = parent[BY_DURATION] instanceof Histogram own ? own.plus(more) : more;
    }
    if (branch[CHILDREN] instanceof RowSums children) {
      for (int i = 0; i < children.size(); i++) {
        absorb(children.get(i), parent);
      }
    }
  }

  private static long totalOf(@Nullable Object[] node) {
    return node[TOTAL] instanceof Long ns ? ns : 0;
  }
}
