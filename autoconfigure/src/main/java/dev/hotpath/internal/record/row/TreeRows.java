package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.counter.PackedNumbers;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.section.TreeSection;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Adds up figures by node, and gives them as the nested rows of a tree. */
final class TreeRows {

  private final CallTreeNode top;
  private final Map<CallTreeNode, Branch> branches = new HashMap<>();

  private static final class Branch {
    final Map<RowName, Branch> children = new LinkedHashMap<>();
    long calls;
    long self;

    List<Row> childRows() {
      List<Row> rows = new ArrayList<>(children.size());
      children.forEach(
          (name, child) ->
              rows.add(
                  name.reference()
                      .put(Fields.CALLS, child.calls)
                      .put(Fields.SELF, child.self)
                      .put(TreeSection.CHILDREN, child.childRows())
                      .build()));
      return rows;
    }
  }

  TreeRows(CallTreeNode top) {
    this.top = top;
    branches.put(top, new Branch());
  }

  /**
   * The rows of a slow call's callees, from numbers that are three to a line: an edge, its calls
   * and its self time. The first line is that of the call itself.
   */
  static List<Row> breakdownOf(EdgeTable table, byte[] lines) {
    PackedNumbers numbers = new PackedNumbers(lines);
    TreeRows tree = new TreeRows(table.edge((int) numbers.next()).to);
    numbers.next();
    numbers.next();
    Row others = null;
    while (numbers.hasNext()) {
      int edge = (int) numbers.next();
      long calls = numbers.next();
      long self = numbers.next();
      if (edge == EdgeTable.NO_NODE) {
        others =
            Row.builder()
                .put(Fields.ID, Fields.OTHER)
                .put(Fields.CALLS, calls)
                .put(Fields.SELF, self)
                .build();
      } else {
        tree.add(table.edge(edge).to, calls, self);
      }
    }
    List<Row> rows = tree.toRows();
    if (others != null) {
      rows.add(others);
    }
    return rows;
  }

  /** Ignores a node that is not below the top. */
  void add(CallTreeNode node, long calls, long self) {
    Branch branch = branchOf(node);
    if (branch != null) {
      branch.calls += calls;
      branch.self = Sums.add(branch.self, self);
    }
  }

  /** The nodes below the top, and the top itself if recursion led back to it. */
  List<Row> toRows() {
    Branch root = Objects.requireNonNull(branches.get(top));
    List<Row> rows = root.childRows();
    if (root.calls > 0) {
      rows.add(
          top.operation
              .name()
              .reference()
              .put(Fields.CALLS, root.calls)
              .put(Fields.SELF, root.self)
              .build());
    }
    return rows;
  }

  private @Nullable Branch branchOf(CallTreeNode node) {
    Branch branch = branches.get(node);
    if (branch == null && node.parent != null) {
      Branch parent = branchOf(node.parent);
      if (parent != null) {
        branch = parent.children.computeIfAbsent(node.operation.name(), name -> new Branch());
        branches.put(node, branch);
      }
    }
    return branch;
  }
}
