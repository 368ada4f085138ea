package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.record.read.Warnings;
import dev.hotpath.internal.record.support.Settings;
import dev.hotpath.internal.report.Fields;
import java.util.List;

/**
 * The paths that calls have taken, shared by all threads. It changes only when a path is new.
 *
 * <p>A recursive call reuses an earlier node of the same operation, unless that would leave the
 * subtree of another open operation. So {@code a, a, a} is one node and {@code a, b, a, b, a} is
 * three. The outermost nodes of an operation always hold its whole total.
 */
public final class CallTree {

  private static final String ASYNC = "<async>";

  private final Settings settings;
  private final Warnings warnings;
  private final Operation other;
  private final Operation async;
  private final Object changing = new Object();
  private volatile EdgeTable table;
  private int size;
  private int resets;

  public CallTree(Settings settings, Warnings warnings) {
    this.settings = settings;
    this.warnings = warnings;
    this.other = new Operation(Fields.OTHER, null, settings.precision());
    this.async = new Operation(ASYNC, null, settings.precision());
    this.table = new EdgeTable(new Operation("", null, settings.precision()), 0);
  }

  /** The edge that leads to the root. Each call stack starts from it. */
  public Edge entrance() {
    return table.entrance;
  }

  /**
   * Returns the edge from a caller to a callee. If the caller is retired, it starts at the root.
   */
  public Edge edge(Edge caller, Operation callee) {
    Edge known = caller.isRetired() ? entrance() : caller;
    // Read this first. Once it is set no edge is added, so a miss below is final.
    Edge overflow = known.to.overflow;
    Edge edge = known.table.findEdge(callee, known.to.index);
    return edge != null ? edge : overflow != null ? overflow : link(known, callee);
  }

  /** Returns the edge for the time that a call continued after returning to its caller. */
  public Edge asyncEdge(Operation operation) {
    return edge(edge(entrance(), async), operation);
  }

  /** Returns the edge for entries that count in the operation's row, but not in the tree. */
  public Edge looseEdge(Operation operation) {
    Edge edge = table.findEdge(operation, EdgeTable.NO_NODE);
    return edge != null ? edge : linkLoose(operation);
  }

  List<Edge> edges() {
    synchronized (changing) {
      return table.edgesInTree();
    }
  }

  /** Call it after the rows have been sealed, since their slow calls then begin anew. */
  void seal(Slices slices) {
    table.forgetThresholds();
    edges().forEach(edge -> edge.seal(slices));
  }

  void clear() {
    synchronized (changing) {
      EdgeTable old = table;
      table = new EdgeTable(old.entrance.operation, ++resets);
      size = 0;
      old.retire();
    }
  }

  private Edge linkLoose(Operation operation) {
    synchronized (changing) {
      Edge known = table.findEdge(operation, EdgeTable.NO_NODE);
      CallTreeNode nowhere = new CallTreeNode(null, operation, false, EdgeTable.NO_NODE);
      return known != null
          ? known
          : table.publish(table.add(operation, nowhere, nowhere, false), EdgeTable.NO_NODE);
    }
  }

  private Edge link(Edge caller, Operation callee) {
    Edge edge;
    synchronized (changing) {
      CallTreeNode from = (caller.isRetired() ? entrance() : caller).to;
      Edge known = table.findEdge(callee, from.index);
      if (known != null) {
        return known;
      }
      if (from.operation != other
          && from.depth < settings.maxTreeDepth()
          && size < settings.maxTreeNodes()) {
        size++;
        return table.publish(newEdge(from, callee), from.index);
      }
      edge = overflowOf(from);
    }
    warnings.warn(
        "tree-full",
        "tree",
        "The call tree has reached a limit, so new paths are counted in <other> nodes. The tables"
            + " are not affected. Raise profiling.tree.max-nodes or profiling.tree.max-depth.");
    return edge;
  }

  private Edge overflowOf(CallTreeNode from) {
    Edge edge = from.overflow;
    if (edge == null) {
      CallTreeNode to = from.operation == other ? from : newNode(from, other, false);
      edge = table.add(other, from, to, true);
      size++;
      from.overflow = edge;
    }
    return edge;
  }

  private Edge newEdge(CallTreeNode from, Operation callee) {
    boolean mayFold = true;
    for (CallTreeNode node = from; node != null; node = node.parent) {
      if (node.operation == callee) {
        return table.add(callee, from, mayFold ? node : newNode(from, callee, true), true);
      }
      mayFold &= node.repeats;
    }
    return table.add(callee, from, newNode(from, callee, false), false);
  }

  private CallTreeNode newNode(CallTreeNode parent, Operation operation, boolean repeats) {
    return new CallTreeNode(parent, operation, repeats, table.nextIndex());
  }
}
