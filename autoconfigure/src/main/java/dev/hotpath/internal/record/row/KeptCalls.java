package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.counter.PackedNumbers;
import dev.hotpath.internal.record.support.CallOutcome;
import dev.hotpath.internal.record.support.ThreadWords;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A table of single calls that grows with them. An ordinary call takes only primitives, so keeping
 * one allocates nothing. Its operation's lock guards it.
 */
abstract sealed class KeptCalls permits RecentCalls, SlowCalls {
  static final int END = 0;
  static final int DURATION = 1;
  private static final int SELF = 2;
  private static final int START = 3;
  private static final int THREAD = 4;

  /** The first word that a subclass may add. */
  static final int WORDS = 5;

  private static final long[] NO_WORDS = {};
  private static final @Nullable Notes[] NO_NOTES = {};

  private final int width;
  long[] words = NO_WORDS;
  private @Nullable Notes[] notes = NO_NOTES;
  int size;

  /** What does not fit into the words. The breakdown is that of {@link TreeRows#breakdownOf}. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared or changed.
  private record Notes(
      @Nullable String threadName,
      @Nullable CallOutcome outcome,
      @Nullable EdgeTable table,
      byte @Nullable [] breakdown) {}

  KeptCalls(int width) {
    this.width = width;
  }

  final long word(int index, int word) {
    return words[index * width + word];
  }

  final int capacity() {
    return words.length / width;
  }

  final void resize(int capacity) {
    long[] resized = Arrays.copyOf(words, capacity * width);
    notes = notes.length == 0 ? notes : Arrays.copyOf(notes, capacity);
    words = resized;
  }

  /**
   * Copies an entry of the log.
   *
   * @param owner the {@link ThreadWords} word of the chunk's owner, or zero
   */
  final void set(int index, LogChunk chunk, int entry, long owner, boolean withBreakdown) {
    long[] log = chunk.words;
    long thread = owner != 0 ? owner : ThreadWords.wordWithoutName(chunk.writer(entry));
    String name = ThreadWords.hasName(thread) ? null : chunk.writer(entry).getName();
    CallOutcome outcome = chunk.outcome(entry);
    byte[] breakdown = withBreakdown ? breakdownOf(log, entry) : null;
    setNotes(
        index,
        name == null && outcome == null && breakdown == null
            ? null
            : new Notes(name, outcome, breakdown == null ? null : chunk.table, breakdown));
    int at = index * width;
    words[at + THREAD] = thread;
    words[at + START] = log[entry + LogEntry.START];
    words[at + SELF] = log[entry + LogEntry.SELF];
    words[at + DURATION] = log[entry + LogEntry.DURATION];
    words[at + END] = log[entry + LogEntry.END];
  }

  final void move(int from, int to) {
    System.arraycopy(words, from * width, words, to * width, width);
    setNotes(to, notesAt(from));
  }

  final void truncate(int newSize) {
    for (int i = newSize; i < size; i++) {
      setNotes(i, null);
    }
    size = newSize;
  }

  final EndedCall toCall(int index, Operation operation) {
    Notes known = Objects.requireNonNullElse(notesAt(index), new Notes(null, null, null, null));
    long thread = word(index, THREAD);
    EdgeTable table = known.table();
    byte[] breakdown = known.breakdown();
    return new EndedCall(
        operation,
        known.threadName() != null ? known.threadName() : ThreadWords.nameOf(thread),
        ThreadWords.idOf(thread),
        word(index, START),
        word(index, END),
        word(index, DURATION),
        word(index, SELF),
        known.outcome(),
        table == null || breakdown == null ? null : () -> TreeRows.breakdownOf(table, breakdown));
  }

  private @Nullable Notes notesAt(int index) {
    return notes.length == 0 ? null : notes[index];
  }

  @SuppressWarnings("ReferenceEquality")
  private void setNotes(int index, @Nullable Notes known) {
    if (notesAt(index) != known) {
      notes = notes.length == 0 ? new Notes[capacity()] : notes;
      notes[index] = known;
    }
  }

  private static byte @Nullable [] breakdownOf(long[] log, int entry) {
    int end = entry + LogEntry.lengthOf(log[entry]);
    PackedNumbers numbers = null;
    for (int pair = entry + LogEntry.WORDS; pair < end; pair += 2) {
      if (log[pair] < 0) {
        numbers = numbers == null ? new PackedNumbers(new byte[4 * (end - pair) + 16]) : numbers;
        numbers.add(LogEntry.edgeOf(log[pair])).add(LogEntry.callsOf(log[pair])).add(log[pair + 1]);
      }
    }
    return numbers == null ? null : numbers.toBytes();
  }
}
