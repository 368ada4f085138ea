package dev.hotpath.internal.record.row;

import org.jspecify.annotations.Nullable;

/** One path in the call tree. Its edges are in the {@link EdgeTable}, under its index. */
final class CallTreeNode {
  final @Nullable CallTreeNode parent;
  final Operation operation;
  final int depth;
  final int index;

  /** Whether the operation is also further up this path. */
  final boolean repeats;

  /** The edge for callees that exceed the tree's limits. */
  volatile @Nullable Edge overflow;

  CallTreeNode(@Nullable CallTreeNode parent, Operation operation, boolean repeats, int index) {
    this.parent = parent;
    this.operation = operation;
    this.depth = parent == null ? 0 : parent.depth + 1;
    this.repeats = repeats;
    this.index = index;
  }
}
