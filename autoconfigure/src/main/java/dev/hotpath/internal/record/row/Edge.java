package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.read.History;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.report.Sums;
import org.jspecify.annotations.Nullable;

/**
 * The calls of one operation from one node. It leads to a child of that node or, for a recursive
 * call, to an ancestor. Its operation's lock guards the figures.
 */
public final class Edge {

  /** The figures of an edge. */
  record Times(long calls, long self, long total) {

    Times plus(Times other) {
      return new Times(
          calls + other.calls, Sums.add(self, other.self), Sums.add(total, other.total));
    }
  }

  public final Operation operation;
  public final CallTreeNode from;
  public final CallTreeNode to;
  final int hash;

  /** Whether the same operation may be open further up the stack. */
  public final boolean recursive;

  /** Set by a reset, which drops the tree. Open calls then look for their place in the new one. */
  public volatile boolean retired;

  private final History<Times> history = new History<>(Times::plus);
  private long calls;
  private long self;
  private long total;

  Edge(Operation operation, CallTreeNode from, CallTreeNode to, boolean recursive) {
    this.operation = operation;
    this.from = from;
    this.to = to;
    this.hash = operation.hash + 7 * from.operation.hash * from.depth;
    this.recursive = recursive;
  }

  /** An edge that no tree holds. */
  static Edge loose(Operation operation) {
    CallTreeNode nowhere = new CallTreeNode(null, operation, false);
    return new Edge(operation, nowhere, nowhere, false);
  }

  /** Whether its calls need nothing but an entry. */
  public boolean isOrdinary() {
    return !recursive && !retired;
  }

  void add(int count, long selfNs, long totalNs) {
    calls += count;
    self = Sums.add(self, selfNs);
    total = Sums.add(total, totalNs);
  }

  @Nullable Times read(Reading reading) {
    return history.read(reading, current(false));
  }

  void seal(Slices slices) {
    history.seal(slices, current(true));
  }

  private @Nullable Times current(boolean take) {
    synchronized (operation) {
      Times times = (calls | self | total) == 0 ? null : new Times(calls, self, total);
      if (take) {
        calls = self = total = 0;
      }
      return times;
    }
  }
}
