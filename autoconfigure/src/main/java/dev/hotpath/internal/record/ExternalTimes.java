package dev.hotpath.internal.record;

import dev.hotpath.internal.record.row.CallTree;
import dev.hotpath.internal.record.row.Edge;
import dev.hotpath.internal.record.row.EdgeTable;
import dev.hotpath.internal.record.row.LogEntry;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.support.CallOutcome;
import dev.hotpath.internal.record.support.Trace;
import org.jspecify.annotations.Nullable;

/**
 * Records times that an instrument has measured itself, without a frame on the stack. The
 * instrument adds its counters to the entry that it gets, and appends that at once.
 */
public final class ExternalTimes {

  private ExternalTimes() {}

  /**
   * Begins the entry of a call that counts in its row alone. The tree does not show it, so what ran
   * inside keeps its caller.
   *
   * @param error the class of the exception that it failed with, if any
   */
  public static LogEntry callOutsideTree(
      CallStack stack, Operation row, long start, long end, long selfNs, @Nullable String error) {
    Edge edge = stack.recorder.tree().looseEdge(row.current());
    long duration = Math.max(0, end - start);
    long self = Math.max(0, Math.min(duration, selfNs));
    Trace trace = edge.isSlow(duration) ? stack.recorder.currentTrace() : null;
    return stack
        .entry()
        .call(edge, start, end, duration, self, duration)
        .outcome(CallOutcome.of(error, false, null, trace, false));
  }

  /**
   * Begins the entry that adds to a row whose call has ended already, such as a query whose rows
   * are read later. The time moves out of the self time of the call that the thread is in now.
   */
  public static LogEntry extension(CallStack stack, Operation row, long nanos, long now) {
    Frame caller = EnterSlowPath.callerAtOrBelow(stack, stack.depth);
    boolean inCall = caller != stack.frames[0];
    // Some of the time may have passed before this caller began, which must not make it longer.
    long share =
        inCall ? Math.min(nanos, Math.max(0, caller.elapsed(now) - caller.calleeNs)) : nanos;
    EdgeTable table = caller.table;
    long place = nanos > 0 ? table.find(EdgeTable.keyOf(row.key, caller.node)) : 0;
    if (place != 0) {
      // A known path needs no object of the row, which has usually left the processor's cache.
      credit(stack, caller, table.idOf(EdgeTable.indexOf(place)), share, now);
      return stack.entry().extension(table, EdgeTable.indexOf(place), nanos, share);
    }
    Operation operation = row.current();
    CallTree tree = stack.recorder.tree();
    if (nanos > 0 && !(inCall && table.retired)) {
      Edge edge = tree.edge(caller.edge(), operation);
      credit(stack, caller, edge.id(), share, now);
      if (edge.operation == operation) {
        return stack.entry().extension(edge.table, edge.index, nanos, share);
      }
      stack.entry().treeTime(edge, false, share, share).append();
    }
    Edge loose = tree.looseEdge(operation);
    return stack.entry().extension(loose.table, loose.index, nanos, 0);
  }

  private static void credit(CallStack stack, Frame caller, long edgeId, long share, long now) {
    if (caller != stack.frames[0]) {
      caller.calleeNs += share;
      stack.logCallee(edgeId, 0, share);
      ExitSlowPath.passToAsyncCall(stack, caller, now - share);
    }
  }
}
