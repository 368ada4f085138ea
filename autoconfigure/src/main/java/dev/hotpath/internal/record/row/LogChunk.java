package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.support.CallOutcome;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of one {@link CallBuffer}'s {@linkplain LogEntry entries}, all with edges of one table.
 * An entry is known by the place of its first word.
 */
final class LogChunk {
  private static final @Nullable CallOutcome[] NO_OUTCOMES = {};

  final long[] words;

  /** Empty unless the buffer is shared. */
  final @Nullable Thread[] writers;

  /** Empty until an entry has one. */
  @Nullable CallOutcome[] outcomes = NO_OUTCOMES;

  /** It is null while the chunk is spare or unused. */
  @Nullable EdgeTable table;

  /** The thread that wrote all entries, or null if the buffer is shared. */
  @Nullable Thread owner;

  // The remaining fields are used only for queueing and draining.

  @Nullable LogChunk nextInQueue;

  /** Where the entries of a queued chunk end. */
  int end;

  /** The entries before this place are in a batch. */
  int head;

  int plannedBatches;
  int doneBatches;

  /** The first entry of each batch. */
  final char[] batches;

  LogChunk(int capacity, boolean shared) {
    words = new long[capacity];
    batches = new char[capacity / LogEntry.WORDS];
    writers = new Thread[shared ? batches.length : 0];
  }

  void setOutcome(int entry, CallOutcome outcome) {
    if (outcomes.length == 0) {
      outcomes = new CallOutcome[batches.length];
    }
    outcomes[entry / LogEntry.WORDS] = outcome;
  }

  @Nullable CallOutcome outcome(int entry) {
    return (words[entry] & LogEntry.HAS_OUTCOME) == 0 ? null : outcomes[entry / LogEntry.WORDS];
  }

  Thread writer(int entry) {
    return owner != null ? owner : Objects.requireNonNull(writers[entry / LogEntry.WORDS]);
  }

  /** Lets go of the objects that drained entries referred to. */
  void release(int from, int to) {
    for (Object[] objects : new Object[][] {writers, outcomes}) {
      if (objects.length > 0) {
        Arrays.fill(objects, from / LogEntry.WORDS, to / LogEntry.WORDS, null);
      }
    }
  }
}
