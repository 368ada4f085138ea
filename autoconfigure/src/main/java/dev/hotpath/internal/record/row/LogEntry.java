package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.counter.Counters;
import dev.hotpath.internal.record.support.CallOutcome;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The format of an entry in a {@link LogChunk}, and one thread's reusable draft of an entry that
 * has more than times.
 *
 * <p>An entry is a header and five times, followed by pairs of a key and a value. A positive key is
 * that of a counter. A negative one holds an edge and a number of calls, and belongs to the
 * breakdown of a slow call.
 */
public final class LogEntry {
  static final int START = 1;
  static final int END = 2;
  static final int DURATION = 3;
  static final int SELF = 4;
  static final int TOTAL = 5;
  static final int WORDS = 6;

  // The header's lowest bits are the edge's index, and these follow.
  static final long IN_ROW = 1L << EdgeTable.INDEX_BITS;
  static final long IS_CALL = IN_ROW << 1;
  static final long HAS_OUTCOME = IN_ROW << 2;
  static final long FAILED = IN_ROW << 3;
  static final long CANCELLED = IN_ROW << 4;
  static final int PAIRS_SHIFT = 32;

  /** The header's highest bits are left for the drain, which links entries through them. */
  static final int NEXT_SHIFT = 48;

  /** Stands in a breakdown for all callees beyond its limit. */
  public static final long OTHER_CALLEES = -1;

  private final CallBuffer buffer;
  private EdgeTable table;
  private long[] words = new long[WORDS + 2 * 4];
  private int length;
  private @Nullable CallOutcome outcome;

  public LogEntry(CallBuffer buffer, EdgeTable table) {
    this.buffer = buffer;
    this.table = table;
  }

  /** Begins the entry of a call that counts in its row and on its edge. */
  public LogEntry call(Edge edge, long start, long end, long duration, long self, long total) {
    words[START] = start;
    words[END] = end;
    return begin(edge.table, edge.index, IN_ROW | IS_CALL, duration, self, total);
  }

  /** Begins an entry that adds time to a call that was counted earlier. Its edge gets a share. */
  public LogEntry extension(EdgeTable edges, int edge, long nanos, long share) {
    return begin(edges, edge, IN_ROW, nanos, share, share);
  }

  /** Begins an entry that adds time, and zero or one call, to an edge but to no row. */
  public LogEntry treeTime(Edge edge, boolean isCall, long self, long total) {
    return begin(edge.table, edge.index, isCall ? IS_CALL : 0, 0, self, total);
  }

  public LogEntry outcome(@Nullable CallOutcome known) {
    if (known != null) {
      outcome = known;
      words[0] |=
          HAS_OUTCOME | (known.cancelled() ? CANCELLED : known.exception() != null ? FAILED : 0);
    }
    return this;
  }

  public LogEntry counter(int key, long value) {
    return pair(key, value);
  }

  public LogEntry counters(@Nullable Counters counters) {
    for (int i = 0; counters != null && i < counters.size(); i++) {
      pair(counters.key(i), counters.value(i));
    }
    return this;
  }

  /**
   * Adds a line of the breakdown, unless its edge is from before a reset. The first line is the
   * call's own edge, and its figures mean nothing.
   */
  public LogEntry callee(long edgeId, long calls, long self) {
    int index = edgeId == OTHER_CALLEES ? EdgeTable.NO_NODE : table.indexOfId(edgeId);
    return index < 0 ? this : pair(Long.MIN_VALUE | calls << EdgeTable.INDEX_BITS | index, self);
  }

  /** Whether edges of this table can be part of the entry. */
  public boolean accepts(Edge edge) {
    return edge.table == table;
  }

  public void append() {
    CallOutcome known = outcome;
    outcome = null;
    words[0] |= ((long) (length - WORDS) / 2) << PAIRS_SHIFT;
    buffer.add(table, words, length, known);
  }

  static int edgeOf(long header) {
    return (int) header & EdgeTable.NO_NODE;
  }

  static int lengthOf(long header) {
    return WORDS + 2 * (char) (header >>> PAIRS_SHIFT);
  }

  static long callsOf(long calleeKey) {
    return (calleeKey & Long.MAX_VALUE) >>> EdgeTable.INDEX_BITS;
  }

  private LogEntry begin(
      EdgeTable edges, int edge, long kind, long duration, long self, long total) {
    // Storing a reference costs a garbage collector barrier, so an unchanged one is not stored.
    if (table != edges) {
      table = edges;
    }
    outcome = null;
    words[0] = kind | edge;
    words[DURATION] = duration;
    words[SELF] = self;
    words[TOTAL] = total;
    length = WORDS;
    return this;
  }

  private LogEntry pair(long key, long value) {
    if (length == words.length) {
      words = Arrays.copyOf(words, 2 * length);
    }
    words[length++] = key;
    words[length++] = value;
    return this;
  }
}
