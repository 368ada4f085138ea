package dev.hotpath.internal.record;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.TreeSection;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Adds up figures by node, and gives them as the nested rows of a tree. */
final class TreeRows {

  private final Node top;
  private final Map<Node, Branch> branches = new HashMap<>();

  private static final class Branch {
    final Node node;
    final List<Branch> children = new ArrayList<>();
    long calls;
    long self;

    Branch(Node node) {
      this.node = node;
    }

    List<Row> childRows() {
      List<Row> rows = new ArrayList<>(children.size());
      for (Branch child : children) {
        rows.add(
            child
                .node
                .operation
                .reference()
                .put(Fields.CALLS, child.calls)
                .put(Fields.SELF, child.self)
                .put(TreeSection.CHILDREN, child.childRows())
                .build());
      }
      return rows;
    }
  }

  TreeRows(Node top) {
    this.top = top;
    branches.put(top, new Branch(top));
  }

  /** Ignores a node that is not below the top. */
  void add(Node node, long calls, long self) {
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
              .reference()
              .put(Fields.CALLS, root.calls)
              .put(Fields.SELF, root.self)
              .build());
    }
    return rows;
  }

  private @Nullable Branch branchOf(Node node) {
    Branch branch = branches.get(node);
    if (branch == null && node.parent != null) {
      Branch parent = branchOf(node.parent);
      if (parent != null) {
        branch = new Branch(node);
        parent.children.add(branch);
        branches.put(node, branch);
      }
    }
    return branch;
  }
}
