package dev.hotpath.internal.record.row;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Moves a buffer's entries to their operations. It first links the entries of each edge into a
 * batch, so that an operation is locked once per batch rather than once per entry. Its user's lock
 * guards it. After a stack overflow, the next run continues where this one stopped, and counts no
 * batch twice.
 */
final class BufferDrainer {

  private static final int TRACKED_EDGES = 64;

  private final CallListeners listeners;

  /**
   * Each edge's latest slot plus one, indexed by hash. The last entry is for entries with no edge.
   */
  private final short[] latest = new short[TRACKED_EDGES + 1];

  BufferDrainer(CallListeners listeners) {
    this.listeners = listeners;
  }

  void run(CallSlots slots, int end) {
    finish(slots);
    int start = slots.head;
    plan(slots, end);
    finish(slots);
    if (slots.owner == null) {
      Arrays.fill(slots.writers, start, end, null);
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private void plan(CallSlots slots, int end) {
    @Nullable Object[] subjects = slots.subjects;
    Arrays.fill(latest, (short) 0);
    int count = 0;
    short[] next = slots.next;
    // This is the previous slot's edge. If there is none, "this" is used, which matches no slot.
    Object previous = this;
    int bucket = TRACKED_EDGES;
    for (int slot = slots.head; slot < end; slot++) {
      int before = -1;
      Object subject = slots.isPlain(slot) ? subjects[slot] : null;
      if (subject == previous) {
        before = slot - 1;
      } else {
        latest[bucket] = (short) slot;
        bucket = TRACKED_EDGES;
        previous = this;
        if (subject instanceof Edge edge) {
          previous = edge;
          bucket = edge.hash & (TRACKED_EDGES - 1);
          int last = latest[bucket] - 1;
          before = last >= 0 && subjects[last] == edge ? last : -1;
        }
      }
      next[slot] = -1;
      if (before >= 0) {
        next[before] = (short) slot;
      } else {
        slots.batches[count++] = (short) slot;
      }
    }
    slots.head = end;
    slots.plannedBatches = count;
    slots.doneBatches = 0;
  }

  private void finish(CallSlots slots) {
    while (slots.doneBatches < slots.plannedBatches) {
      int first = slots.batches[slots.doneBatches];
      Object subject = Objects.requireNonNull(slots.subjects[first]);
      CallOutcome outcome = subject instanceof CallOutcome known ? known : null;
      Edge edge = outcome != null ? outcome.edge() : (Edge) subject;
      while (!applyUnlessRetired(slots, first, edge, outcome)) {
        edge = edge.operation.successorsLooseEdge();
      }
    }
  }

  private boolean applyUnlessRetired(
      CallSlots slots, int first, Edge edge, @Nullable CallOutcome outcome) {
    synchronized (edge.operation) {
      if (edge.operation.retired) {
        return false;
      }
      apply(slots, first, edge, outcome);
      return true;
    }
  }

  private void apply(CallSlots slots, int first, Edge edge, @Nullable CallOutcome outcome) {
    long duration = slots.word(first, CallSlots.DURATION);
    if (duration == CallBuffer.ROW_TIME) {
      edge.operation
          .kept()
          .stats
          .extend(slots.word(first, CallSlots.TOTAL), Objects.requireNonNull(outcome));
      slots.doneBatches++;
      return;
    }
    if (duration < 0) {
      int calls = duration == CallBuffer.TREE_CALL ? 1 : 0;
      edge.add(calls, slots.word(first, CallSlots.SELF), slots.word(first, CallSlots.TOTAL));
      slots.doneBatches++;
      return;
    }
    Operation.Figures kept = edge.operation.kept();
    int count = kept.stats.add(slots, first, edge, outcome);
    slots.doneBatches++;
    long atMost = slots.batch.upperBound();
    if (slots.usageWords.length > 0) {
      kept.stats.addUsage(slots, first);
    }
    if (edge.operation.section() != null) {
      keepCalls(slots, count, edge.operation, outcome);
      if (outcome == null && atMost > edge.operation.slowAbove) {
        offerSlowCalls(slots, count, edge.operation);
      }
    }
  }

  /** A call with an outcome or with time in callees has been offered by its own thread. */
  private static void offerSlowCalls(CallSlots slots, int count, Operation operation) {
    for (int i = 0; i < count; i++) {
      int slot = slots.order[i];
      long duration = slots.word(slot, CallSlots.DURATION);
      if (duration > operation.slowAbove && duration == slots.word(slot, CallSlots.SELF)) {
        operation.offerSlow(slots.toCall(slot, operation, null));
      }
    }
  }

  private void keepCalls(
      CallSlots slots, int count, Operation operation, @Nullable CallOutcome outcome) {
    RecentCalls recent = operation.kept().recent;
    boolean listening = listeners.areOpen();
    short[] order = slots.order;
    for (int i = listening ? 0 : Math.max(0, count - RecentCalls.SIZE); i != count; i++) {
      int slot = order[i];

      long start = slots.word(slot, CallSlots.START);
      long end = slots.word(slot, CallSlots.END);
      long duration = slots.word(slot, CallSlots.DURATION);
      long self = slots.word(slot, CallSlots.SELF);
      recent.add(slots.writer(slot), start, end, duration, self, outcome);
      if (listening) {
        listeners.offer(slots.toCall(slot, operation, outcome));
      }
    }
  }
}
