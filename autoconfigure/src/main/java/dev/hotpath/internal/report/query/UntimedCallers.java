package dev.hotpath.internal.report.query;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.FunctionsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.section.TreeSection;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A call that is not timed leaves its time in its caller's self time, and is missing from the tree.
 * This moves the estimate of that time from the callers to the callee, so that it counts once.
 */
final class UntimedCallers {
  /** By the id of a function, how many calls each of its timed calls stands for. */
  private final Map<String, Double> factors = new HashMap<>();

  private final Map<List<String>, Long> moved = new HashMap<>();

  private UntimedCallers() {}

  static Snapshot adjust(Snapshot snapshot) {
    UntimedCallers callers = new UntimedCallers();
    for (Row row : snapshot.rows(Sections.FUNCTIONS)) {
      long untimed = row.get(FunctionsSection.UNTIMED, 0L);
      Histogram all = row.get(TimingFields.DURATION);
      if (untimed > 0 && all != null && all.count() > untimed) {
        callers.factors.put(row.require(Fields.ID), (double) all.count() / (all.count() - untimed));
      }
    }
    if (callers.factors.isEmpty() || !snapshot.sections().containsKey(Sections.TREE)) {
      return snapshot;
    }
    Map<Section, List<Row>> sections = new HashMap<>(snapshot.sections());
    sections.put(
        Sections.TREE, callers.adjust(snapshot.rows(Sections.TREE), new long[] {Long.MAX_VALUE}));
    for (Section section : Sections.TIMED) {
      sections.computeIfPresent(
          section, (key, rows) -> rows.stream().map(row -> callers.reduce(section, row)).toList());
    }
    return new Snapshot(snapshot.header(), snapshot.signatures(), sections);
  }

  /** The array holds what is left of the parent's self time, which limits what can be moved. */
  private List<Row> adjust(List<Row> nodes, long[] parentSelf) {
    List<Row> adjusted = new ArrayList<>();
    for (Row node : nodes) {
      String section = node.get(Fields.SECTION, "");
      String id = node.require(Fields.ID);
      double factor = section.equals(Sections.FUNCTIONS.name()) ? factors.getOrDefault(id, 1.0) : 1;
      long stored = node.get(Fields.SELF, 0L);
      long added = Math.min(parentSelf[0], Math.round(stored * (factor - 1)));
      parentSelf[0] -= added;
      long[] self = {Sums.add(stored, added)};
      List<Row> children = adjust(node.get(TreeSection.CHILDREN, List.of()), self);
      moved.merge(List.of(section, id), Sums.add(stored, added) - self[0], Sums::add);
      adjusted.add(
          node.toBuilder()
              .put(Fields.CALLS, Math.round(node.get(Fields.CALLS, 0L) * factor))
              .put(Fields.SELF, self[0])
              .put(TreeSection.CHILDREN, children)
              .build());
    }
    return adjusted;
  }

  private Row reduce(Section section, Row row) {
    long less = moved.getOrDefault(List.of(section.name(), row.require(Fields.ID)), 0L);
    return less == 0
        ? row
        : row.toBuilder().put(Fields.SELF, Math.max(0, row.get(Fields.SELF, 0L) - less)).build();
  }
}
