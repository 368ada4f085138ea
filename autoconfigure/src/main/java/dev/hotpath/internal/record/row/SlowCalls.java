package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.report.section.CallsSection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * An operation's slowest calls in every window, and the slowest of each period, so that the slow
 * calls of start-up do not hide today's. The table is in the order of their slices.
 */
final class SlowCalls extends KeptCalls {
  private static final int SIZE = CallsSection.MOST_SLOWEST;
  private static final int SLICE = WORDS;
  private static final long CURRENT = Long.MAX_VALUE;

  /** Where the calls of the current slice begin. */
  private int current;

  /** The call that the next slow one replaces, once the current slice has enough. */
  private int fastest;

  private long leastSlow;

  SlowCalls() {
    super(WORDS + 1);
  }

  /** A call that takes at least this long is worth offering. */
  long leastSlow() {
    return leastSlow;
  }

  void offer(LogChunk chunk, int entry, long owner) {
    if (chunk.words[entry + LogEntry.DURATION] < leastSlow) {
      return;
    }
    if (size - current < SIZE) {
      if (size == capacity()) {
        resize(size + Math.min(SIZE, size + 1));
      }
      set(size, chunk, entry, owner, true);
      setSlice(size++, CURRENT);
    } else {
      set(fastest, chunk, entry, owner, true);
    }
    if (size - current == SIZE) {
      int least = current;
      for (int i = current + 1; i < size; i++) {
        least = isSlower(least, i) ? i : least;
      }
      fastest = least;
      leastSlow = Math.min(word(least, DURATION), Long.MAX_VALUE - 1) + 1;
    }
  }

  /**
   * Every window ends now, so a window that holds a period also holds all later ones. A call is
   * therefore dropped once those have enough slower calls, unless it is its period's slowest.
   */
  void seal(Slices slices) {
    for (int i = current; i < size; i++) {
      setSlice(i, slices.ended());
    }
    boolean[] needed = new boolean[size];
    int[] slowest = new int[SIZE];
    int count = 0;
    for (int end = size, start; end > 0; end = start) {
      long period = slices.periodOf(word(end - 1, SLICE));
      int ofPeriod = end - 1;
      for (start = end; start > 0 && slices.periodOf(word(start - 1, SLICE)) == period; start--) {
        ofPeriod = isSlower(start - 1, ofPeriod) ? start - 1 : ofPeriod;
        count = insert(start - 1, slowest, count);
      }
      needed[ofPeriod] |= period != Slices.EXPIRED;
      for (int i = 0; i < count; i++) {
        needed[slowest[i]] = true;
      }
    }
    int kept = 0;
    for (int i = 0; i < size; i++) {
      if (needed[i]) {
        move(i, kept++);
      }
    }
    boolean idle = current == size;
    truncate(kept);
    if (idle && kept < capacity()) {
      resize(kept);
    }
    current = kept;
    leastSlow = 0;
  }

  /** The slowest in the reading's span, followed by the slowest of each other period in it. */
  List<EndedCall> toList(Reading reading, Operation operation) {
    Comparator<Integer> slowestFirst = (a, b) -> isSlower(a, b) ? -1 : isSlower(b, a) ? 1 : 0;
    List<Integer> all =
        IntStream.range(0, size)
            .filter(i -> word(i, SLICE) >= reading.firstSlice())
            .boxed()
            .sorted(slowestFirst)
            .toList();
    Set<Long> periods = new HashSet<>(Set.of(Slices.EXPIRED));
    return IntStream.range(0, all.size())
        .filter(
            rank ->
                periods.add(reading.slices().periodOf(word(all.get(rank), SLICE))) || rank < SIZE)
        .mapToObj(rank -> toCall(all.get(rank), operation))
        .toList();
  }

  /** Of two that took equally long, the earlier counts as the slower. */
  private boolean isSlower(int left, int right) {
    long longer = word(left, DURATION) - word(right, DURATION);
    return longer != 0 ? longer > 0 : word(left, END) - word(right, END) < 0;
  }

  /** Adds a call to a list with the slowest first, and returns the list's new size. */
  private int insert(int call, int[] slowest, int count) {
    int at = count;
    for (; at > 0 && isSlower(call, slowest[at - 1]); at--) {
      if (at < SIZE) {
        slowest[at] = slowest[at - 1];
      }
    }
    if (at < SIZE) {
      slowest[at] = call;
    }
    return Math.min(SIZE, count + 1);
  }

  private void setSlice(int index, long slice) {
    words[index * (WORDS + 1) + SLICE] = slice;
  }
}
