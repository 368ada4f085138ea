package dev.hotpath.internal.record.row;

import java.util.List;
import java.util.stream.IntStream;

/** A ring buffer of an operation's latest calls. */
final class RecentCalls extends KeptCalls {
  static final int SIZE = 16;

  private int next;

  RecentCalls() {
    super(WORDS);
  }

  void add(LogChunk chunk, int entry, long owner) {
    // A thread that was idle hands over its calls late; they must not push out newer ones.
    if (size == SIZE && chunk.words[entry + LogEntry.END] - word(next, END) < 0) {
      return;
    }
    if (size < SIZE && size == capacity()) {
      resize(Math.max(1, 4 * size));
    }
    set(next, chunk, entry, owner, false);
    size = Math.max(size, next + 1);
    next = (next + 1) & (SIZE - 1);
  }

  /** The latest first. */
  List<EndedCall> toList(Operation operation) {
    return IntStream.rangeClosed(1, size)
        .mapToObj(back -> toCall((next - back) & (SIZE - 1), operation))
        .sorted((left, right) -> Long.signum(right.end() - left.end()))
        .toList();
  }
}
