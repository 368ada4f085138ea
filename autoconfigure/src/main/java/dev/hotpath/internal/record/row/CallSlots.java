package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.histogram.ValueBatch;
import dev.hotpath.internal.record.support.Threads;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The entries of one {@link CallBuffer}, in parallel arrays. */
public final class CallSlots {

  static final int END = 0;
  static final int DURATION = 1;
  static final int SELF = 2;
  static final int TOTAL = 3;
  static final int START = 4;
  static final int WORDS = 5;

  // These are an entry's words of allocation and CPU time. A figure that is unknown is -1.
  public static final int BYTES = 0;
  public static final int SELF_BYTES = 1;
  public static final int TOTAL_BYTES = 2;
  public static final int CPU = 3;
  public static final int TOTAL_CPU = 4;
  public static final int USAGE_WORDS = 5;

  /** For each entry its {@link Edge}, or the {@link CallOutcome} that holds the edge. */
  final @Nullable Object[] subjects;

  final long[] words;

  /** Empty unless allocation or CPU time is read. */
  final long[] usageWords;

  /** Empty unless the buffer is shared. */
  final @Nullable Thread[] writers;

  /** The thread that wrote all entries, or null if the buffer is shared. */
  @Nullable Thread owner;

  @Nullable CallSlots nextInQueue;

  // The remaining fields are used only for draining.

  /** The slots before this one are in a batch. */
  int head;

  int plannedBatches;
  int doneBatches;

  /** The first slot of each batch. */
  final short[] batches;

  /** For each slot, the next one of its batch, or -1. */
  final short[] next;

  /** The slots of the batch that was added last. */
  final short[] order;

  final ValueBatch batch;

  CallSlots(int capacity, boolean shared, boolean withUsage) {
    subjects = new Object[capacity];
    words = new long[capacity * WORDS];
    usageWords = new long[withUsage ? capacity * CallSlots.USAGE_WORDS : 0];
    writers = new Thread[shared ? capacity : 0];
    order = new short[capacity];
    next = new short[capacity];
    batch = new ValueBatch(capacity);
    batches = new short[capacity];
  }

  long word(int slot, int word) {
    return words[slot * WORDS + word];
  }

  Thread writer(int slot) {
    return owner != null ? owner : Objects.requireNonNull(writers[slot]);
  }

  EndedCall toCall(int slot, Operation operation, @Nullable CallOutcome outcome) {
    Thread thread = writer(slot);
    return new EndedCall(
        operation,
        thread.getName(),
        Threads.id(thread),
        word(slot, START),
        word(slot, END),
        word(slot, DURATION),
        word(slot, SELF),
        outcome,
        null);
  }

  /**
   * Whether the entry is a whole call, and short enough that a full buffer's sum cannot overflow.
   */
  boolean isPlain(int slot) {
    return word(slot, DURATION) >>> 54 == 0;
  }
}
