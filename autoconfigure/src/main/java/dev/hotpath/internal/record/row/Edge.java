package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.counter.CounterKeys;
import dev.hotpath.internal.record.counter.Counters;
import dev.hotpath.internal.record.counter.PackedHistory;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Sums;
import org.jspecify.annotations.Nullable;

/**
 * The calls of one operation from one node. It leads to a child of that node or, for a recursive
 * call, to an ancestor. Its operation's lock guards the current slice's figures, and only readers
 * touch the history.
 */
public final class Edge {
  private static final int CALLS = CounterKeys.of(Fields.CALLS);
  private static final int SELF = CounterKeys.of(Fields.SELF);
  private static final int TOTAL = CounterKeys.of(Fields.TOTAL);

  /** The figures of an edge. */
  record Times(long calls, long self, long total) {
    Times plus(Times other) {
      return new Times(
          calls + other.calls, Sums.add(self, other.self), Sums.add(total, other.total));
    }
  }

  public final EdgeTable table;
  public final Operation operation;
  public final int index;

  /** Whether the same operation may be open further up the stack. */
  public final boolean recursive;

  final CallTreeNode from;
  final CallTreeNode to;

  private @Nullable PackedHistory history;
  private long calls;
  private long self;
  private long total;

  Edge(
      EdgeTable table,
      int index,
      Operation operation,
      CallTreeNode from,
      CallTreeNode to,
      boolean recursive) {
    this.table = table;
    this.index = index;
    this.operation = operation;
    this.from = from;
    this.to = to;
    this.recursive = recursive;
  }

  /** The edge in the form that {@link EdgeTable#find} gives. */
  public long place() {
    return (recursive ? Long.MIN_VALUE : 0) | (long) to.index << 32 | index;
  }

  public long id() {
    return table.idOf(index);
  }

  public boolean isRetired() {
    return table.retired;
  }

  public boolean isSlow(long duration) {
    return table.isSlow(index, duration);
  }

  void add(int count, long selfNs, long totalNs) {
    calls += count;
    self = Sums.add(self, selfNs);
    total = Sums.add(total, totalNs);
  }

  @Nullable Times read(Reading reading) {
    Counters sum = history == null ? current(false) : history.read(reading, current(false));
    return sum == null ? null : new Times(sum.get(CALLS), sum.get(SELF), sum.get(TOTAL));
  }

  void seal(Slices slices) {
    // A call that this misses without the lock is of the new slice anyway.
    if ((calls | self | total) != 0 || (history != null && history.isDue(slices))) {
      history = history == null ? new PackedHistory() : history;
      history.seal(slices, current(true));
    }
  }

  void forgetHistory() {
    history = null;
  }

  private @Nullable Counters current(boolean take) {
    synchronized (operation) {
      if ((calls | self | total) == 0) {
        return null;
      }
      Counters times = new Counters().add(CALLS, calls).add(SELF, self).add(TOTAL, total);
      if (take) {
        calls = self = total = 0;
      }
      return times;
    }
  }
}
