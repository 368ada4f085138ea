package dev.hotpath;

import java.util.List;

/** The calls of one row along one path, merged over threads. */
public interface TreeNode {

  /** The row's id. */
  String id();

  /** The row's name. */
  String name();

  /** Calls that have ended on this path. Zero while the only call is still open. */
  long calls();

  /** The self time plus the children's totals. */
  long totalNs();

  /** Time outside the children. */
  long selfNs();

  /** The callees, the largest total first. */
  List<TreeNode> children();
}
