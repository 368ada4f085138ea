package dev.hotpath.internal.present.snapshot;

import dev.hotpath.internal.present.table.FlatTree;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Keeps merged samples within a number of nodes, so that a fleet's snapshot can still be read. */
public final class SampledTrees {

  static final int MOST_NODES = 30_000;

  private SampledTrees() {}

  /** Removes the lightest branches below the roots. Their time becomes their parents' own. */
  public static List<Row> prune(List<Row> roots) {
    long[] totals =
        FlatTree.of(roots).entries().stream()
            .mapToLong(entry -> entry.row().get(Fields.TOTAL, 0L))
            .sorted()
            .toArray();
    if (totals.length <= MOST_NODES) {
      return roots;
    }
    long tooLightNs = totals[totals.length - MOST_NODES - 1];
    return roots.stream().map(root -> prune(root, tooLightNs)).toList();
  }

  private static Row prune(Row node, long tooLightNs) {
    List<Row> kept = new ArrayList<>();
    List<Row> absorbed = new ArrayList<>(List.of(node));
    for (Row child : node.get(SampleNodes.CHILDREN, List.of())) {
      if (child.get(Fields.TOTAL, 0L) > tooLightNs) {
        kept.add(prune(child, tooLightNs));
      } else {
        FlatTree.of(List.of(child)).entries().forEach(entry -> absorbed.add(entry.row()));
      }
    }
    Histogram byDuration =
        absorbed.stream()
            .flatMap(row -> Stream.ofNullable(row.get(SampleNodes.BY_DURATION)))
            .reduce(Histogram::plus)
            .orElse(null);
    return node.toBuilder()
        .put(SampleNodes.BY_DURATION, byDuration)
        .put(SampleNodes.CHILDREN, kept.isEmpty() ? null : kept)
        .build();
  }
}
