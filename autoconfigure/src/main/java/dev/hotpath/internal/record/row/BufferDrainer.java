package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.histogram.ValueBatch;
import dev.hotpath.internal.record.support.ThreadWords;
import dev.hotpath.internal.report.Sums;
import java.util.Arrays;
import java.util.Objects;

/**
 * Moves a chunk's entries to their operations. It first links the entries of each edge into a
 * batch, so that an operation is locked once per batch rather than once per entry. Its user's lock
 * guards it. After a stack overflow, the next run continues where this one stopped, and counts no
 * batch twice.
 */
final class BufferDrainer {
  private static final int TRACKED_EDGES = 64;
  private static final long WITHOUT_NEXT = (1L << LogEntry.NEXT_SHIFT) - 1;
  private static final long PAIRS = 0xffffL << LogEntry.PAIRS_SHIFT;
  private static final long CALL_IN_ROW = LogEntry.IN_ROW | LogEntry.IS_CALL;

  private final CallListeners listeners;

  /** The latest entry plus one of each edge, by the low bits of its index. */
  private final char[] latest = new char[TRACKED_EDGES];

  /** The entries of the current batch that are calls in its row. */
  private char[] calls = {};

  private ValueBatch values = new ValueBatch(0);

  /** The {@link ThreadWords} word of the thread that owns the current chunk, or zero. */
  private long owner;

  BufferDrainer(CallListeners listeners) {
    this.listeners = listeners;
  }

  void run(LogChunk chunk, int end) {
    int start = chunk.head;
    if (start == end && chunk.doneBatches == chunk.plannedBatches) {
      return;
    }
    if (calls.length < chunk.batches.length) {
      values = new ValueBatch(chunk.batches.length);
      calls = new char[chunk.batches.length];
    }
    owner = chunk.owner == null ? 0 : ThreadWords.wordOf(chunk.owner);
    finish(chunk);
    plan(chunk, end);
    finish(chunk);
    chunk.release(start, end);
  }

  private void plan(LogChunk chunk, int end) {
    long[] words = chunk.words;
    Arrays.fill(latest, (char) 0);
    int count = 0;
    int previous = -1;
    int previousEdge = -1;
    for (int entry = chunk.head; entry < end; ) {
      long header = words[entry];
      int edge = LogEntry.edgeOf(header);
      int before = previous;
      if (edge != previousEdge) {
        latest[previousEdge & (TRACKED_EDGES - 1)] = (char) (previous + 1);
        int last = latest[edge & (TRACKED_EDGES - 1)] - 1;
        before = last >= 0 && LogEntry.edgeOf(words[last]) == edge ? last : -1;
      }
      words[entry] = header & WITHOUT_NEXT;
      if (before >= 0) {
        words[before] |= (long) entry << LogEntry.NEXT_SHIFT;
      } else {
        chunk.batches[count++] = (char) entry;
      }
      previous = entry;
      previousEdge = edge;
      // The branch lets the processor go on to the next entry before it has this header.
      entry += (header & PAIRS) == 0 ? LogEntry.WORDS : LogEntry.lengthOf(header);
    }
    chunk.head = end;
    chunk.plannedBatches = count;
    chunk.doneBatches = 0;
  }

  private void finish(LogChunk chunk) {
    while (chunk.doneBatches < chunk.plannedBatches) {
      int first = chunk.batches[chunk.doneBatches];
      Edge edge = Objects.requireNonNull(chunk.table).edge(LogEntry.edgeOf(chunk.words[first]));
      Operation operation = edge.operation;
      while (!applyUnlessRetired(chunk, first, edge, operation)) {
        operation = operation.successor();
      }
    }
  }

  private boolean applyUnlessRetired(LogChunk chunk, int first, Edge edge, Operation operation) {
    synchronized (operation) {
      if (operation.retired) {
        return false;
      }
      apply(chunk, first, edge, operation);
      return true;
    }
  }

  private void apply(LogChunk chunk, int first, Edge edge, Operation operation) {
    long[] words = chunk.words;
    values.clear();
    int count = 0;
    int errors = 0;
    int cancelled = 0;
    long self = 0;
    long total = 0;
    // These are of the entries that are no call in the row.
    int treeCalls = 0;
    long treeSelf = 0;
    long treeTotal = 0;
    long extendedNs = 0;
    long anyHeader = 0;
    int entry = first;
    do {
      long header = words[entry];
      if ((header & CALL_IN_ROW) == CALL_IN_ROW) {
        calls[count++] = (char) entry;
        values.add(words[entry + LogEntry.DURATION]);
        self = Sums.add(self, words[entry + LogEntry.SELF]);
        total = Sums.add(total, words[entry + LogEntry.TOTAL]);
      } else {
        treeCalls += (header & LogEntry.IS_CALL) == 0 ? 0 : 1;
        treeSelf = Sums.add(treeSelf, words[entry + LogEntry.SELF]);
        treeTotal = Sums.add(treeTotal, words[entry + LogEntry.TOTAL]);
        extendedNs = Sums.add(extendedNs, words[entry + LogEntry.DURATION]);
      }
      if ((header & LogEntry.HAS_OUTCOME) != 0) {
        errors += (header & LogEntry.FAILED) == 0 ? 0 : 1;
        cancelled += (header & LogEntry.CANCELLED) == 0 ? 0 : 1;
      }
      anyHeader |= header;
      entry = (int) (header >>> LogEntry.NEXT_SHIFT);
    } while (entry != 0);

    treeSelf = Sums.add(treeSelf, self);
    treeTotal = Sums.add(treeTotal, total);
    Operation.Figures kept = (anyHeader & LogEntry.IN_ROW) == 0 ? null : operation.kept();
    if (kept != null) {
      kept.stats.add(
          values, Sums.add(self, extendedNs), Sums.add(total, extendedNs), errors, cancelled);
    }
    if (operation == edge.operation) {
      edge.add(count + treeCalls, treeSelf, treeTotal);
    }
    chunk.doneBatches++;
    if (kept != null && count > 0 && operation.section() != null) {
      keepCalls(chunk, count, operation, kept);
      edge.table.setSlowFrom(edge.index, kept.slow.leastSlow());
    }
    if (kept != null && (anyHeader & PAIRS) != 0) {
      addCounters(words, first, kept.stats);
    }
  }

  private void addCounters(long[] words, int first, SliceStats stats) {
    values.clear();
    int entry = first;
    do {
      int end = entry + LogEntry.lengthOf(words[entry]);
      for (int pair = entry + LogEntry.WORDS; pair < end; pair += 2) {
        if (words[pair] == SliceStats.ALLOCATION) {
          values.add(words[pair + 1]);
        } else if (words[pair] > 0) {
          stats.count((int) words[pair], words[pair + 1], words[entry + LogEntry.DURATION]);
        }
      }
      entry = (int) (words[entry] >>> LogEntry.NEXT_SHIFT);
    } while (entry != 0);
    stats.addAllocations(values);
  }

  private void keepCalls(LogChunk chunk, int count, Operation operation, Operation.Figures kept) {
    for (int i = Math.max(0, count - RecentCalls.SIZE); i < count; i++) {
      kept.recent.add(chunk, calls[i], owner);
    }
    for (int i = 0; i < count && values.upperBound() >= kept.slow.leastSlow(); i++) {
      kept.slow.offer(chunk, calls[i], owner);
    }
    for (int i = 0; i < count && listeners.areOpen(); i++) {
      listeners.offer(EndedCall.of(operation, chunk, calls[i]));
    }
  }
}
