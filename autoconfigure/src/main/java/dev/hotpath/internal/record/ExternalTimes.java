package dev.hotpath.internal.record;

import dev.hotpath.internal.record.counter.Counters;
import dev.hotpath.internal.record.row.CallTree;
import dev.hotpath.internal.record.row.Edge;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.support.CallOutcome;
import dev.hotpath.internal.record.support.Trace;
import org.jspecify.annotations.Nullable;

/** Records times that an instrument has measured itself, without a frame on the stack. */
public final class ExternalTimes {

  private ExternalTimes() {}

  /**
   * Records a call in its row alone. The tree does not show it, so what ran inside keeps its
   * caller.
   *
   * @param error the class of the exception that it failed with, if any
   */
  public static void recordOutsideTree(
      CallStack stack,
      Operation row,
      long start,
      long end,
      long selfNs,
      @Nullable String error,
      Counters counters) {
    Edge edge = stack.recorder.tree().looseEdge(row.current());
    long duration = Math.max(0, end - start);
    long self = Math.max(0, Math.min(duration, selfNs));
    Trace trace = edge.isSlow(duration) ? stack.recorder.currentTrace() : null;
    stack
        .entry()
        .call(edge, start, end, duration, self, duration)
        .outcome(CallOutcome.of(error, false, null, trace, false))
        .counters(counters)
        .append();
  }

  /**
   * Adds time and counters to a row whose call has ended already, such as a query whose rows are
   * read later. The time moves out of the self time of the call that the thread is in now.
   */
  public static void extend(
      CallStack stack, Operation row, long nanos, long now, Counters counters) {
    Operation operation = row.current();
    Frame caller = EnterSlowPath.callerAtOrBelow(stack, stack.depth);
    CallTree tree = stack.recorder.tree();
    boolean inCall = caller != stack.frames[0];
    Edge edge =
        nanos > 0 && !(inCall && caller.table.retired) ? tree.edge(caller.edge(), operation) : null;
    // Some of the time may have passed before this caller began, which must not make it longer.
    long share =
        inCall ? Math.min(nanos, Math.max(0, caller.elapsed(now) - caller.calleeNs)) : nanos;
    if (edge != null && edge.operation == operation) {
      stack.entry().extension(edge, nanos, share).counters(counters).append();
    } else {
      stack.entry().extension(tree.looseEdge(operation), nanos, 0).counters(counters).append();
      if (edge != null) {
        stack.entry().treeTime(edge, false, share, share).append();
      }
    }
    if (edge != null && inCall) {
      caller.calleeNs += share;
      stack.logCallee(edge.id(), 0, share);
      ExitSlowPath.passToAsyncCall(stack, caller, now - share);
    }
  }
}
