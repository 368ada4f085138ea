package dev.hotpath.internal.record;

import dev.hotpath.internal.record.row.Edge;
import dev.hotpath.internal.record.row.LogEntry;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The callees that have ended under a thread's open calls, in case one of those turns out slow.
 * Each open call owns the entries from its {@link Frame#calleesFrom} on. Ending a call appends one
 * entry; only when the arrays are full are an open call's entries merged by edge.
 */
final class CalleeTimes {

  private static final int MERGE_FROM = 256;
  private static final int MOST_PER_CALL = 64;
  private static final long OTHERS = LogEntry.OTHER_CALLEES;
  private static final long[] NO_WORDS = {};

  /** For each entry, the id of its edge. */
  private long[] edges = NO_WORDS;

  /** For each entry, its calls and its self time. */
  private long[] words = NO_WORDS;

  int size;

  boolean isFull() {
    return size == edges.length;
  }

  /** Adds to the last entry if that is the same edge and lies at or after {@code from}. */
  void add(int from, long edge, long calls, long self) {
    int at = size - 1;
    if (at >= from && edges[at] == edge) {
      words[2 * at] += calls;
      words[2 * at + 1] += self;
    } else {
      at = size++;
      edges[at] = edge;
      words[2 * at] = calls;
      words[2 * at + 1] = self;
    }
  }

  /** Merges each open call's entries, or else grows. */
  void makeRoom(Frame[] frames, int depth) {
    if (size >= MERGE_FROM) {
      int written = 0;
      for (int i = 1; i <= depth; i++) {
        int from = frames[i].calleesFrom;
        int to = i == depth ? size : frames[i + 1].calleesFrom;
        frames[i].calleesFrom = written;
        written = merge(from, to, written);
      }
      size = written;
    }
    if (size * 2 >= edges.length) {
      resize(Math.max(4, edges.length * 2));
    }
  }

  /** A merged copy of the entries from this one on; null if there are none. */
  @Nullable CalleeTimes copyFrom(int from) {
    return from >= size ? null : new CalleeTimes().plus(this, from);
  }

  /** A merged copy of these entries and the other's from this one on. */
  CalleeTimes plus(CalleeTimes other, int from) {
    CalleeTimes both = new CalleeTimes();
    int added = other.size - from;
    both.edges = Arrays.copyOf(edges, size + added);
    both.words = Arrays.copyOf(words, 2 * (size + added));
    System.arraycopy(other.edges, from, both.edges, size, added);
    System.arraycopy(other.words, 2 * from, both.words, 2 * size, 2 * added);
    both.size = both.merge(0, size + added, 0);
    both.resize(both.size);
    return both;
  }

  static CalleeTimes of(Edge edge, long self) {
    CalleeTimes one = new CalleeTimes();
    one.resize(1);
    one.add(0, edge.id(), 1, self);
    return one;
  }

  /** Adds the entries to the callees of the call on top of the stack. */
  void logTo(CallStack stack) {
    for (int i = 0; i < size; i++) {
      stack.logCallee(edges[i], words[2 * i], words[2 * i + 1]);
    }
  }

  /** Adds the entries from this one on, as the breakdown of a slow call along this edge. */
  void addTo(LogEntry entry, Edge top, int from) {
    if (from >= size || !entry.accepts(top)) {
      return;
    }
    CalleeTimes few = size - from > MOST_PER_CALL ? new CalleeTimes().plus(this, from) : this;
    entry.callee(top.id(), 0, 0);
    for (int i = few == this ? from : 0; i < few.size; i++) {
      entry.callee(few.edges[i], few.words[2 * i], few.words[2 * i + 1]);
    }
  }

  /** Rewrites the entries {@code from..to} at {@code start}, one per edge. Returns their end. */
  private int merge(int from, int to, int start) {
    int end = start;
    for (int i = from; i < to; i++) {
      long edge = edges[i];
      long calls = words[2 * i];
      long self = words[2 * i + 1];
      int at = indexOf(edge, start, end);
      if (at == end && edge != OTHERS && end - start >= MOST_PER_CALL) {
        // The limit is reached, so the smallest entry is added to the one without an edge.
        int smallest = smallest(start, end);
        if (words[2 * smallest + 1] < self) {
          long droppedCalls = words[2 * smallest];
          long droppedSelf = words[2 * smallest + 1];
          set(smallest, edge, calls, self);
          calls = droppedCalls;
          self = droppedSelf;
        }
        edge = OTHERS;
        at = indexOf(OTHERS, start, end);
      }
      if (at == end) {
        set(end++, edge, calls, self);
      } else {
        set(at, edge, words[2 * at] + calls, words[2 * at + 1] + self);
      }
    }
    return end;
  }

  private int indexOf(long edge, int from, int to) {
    int at = from;
    while (at < to && edges[at] != edge) {
      at++;
    }
    return at;
  }

  private int smallest(int from, int to) {
    int smallest = edges[from] == OTHERS ? from + 1 : from;
    for (int i = smallest + 1; i < to; i++) {
      if (edges[i] != OTHERS && words[2 * i + 1] < words[2 * smallest + 1]) {
        smallest = i;
      }
    }
    return smallest;
  }

  private void set(int at, long edge, long calls, long self) {
    edges[at] = edge;
    words[2 * at] = calls;
    words[2 * at + 1] = self;
  }

  private void resize(int capacity) {
    edges = Arrays.copyOf(edges, capacity);
    words = Arrays.copyOf(words, 2 * capacity);
  }
}
