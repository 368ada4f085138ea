package dev.hotpath.internal.record;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.locks.StampedLock;
import org.jspecify.annotations.Nullable;

/**
 * Ended calls on their way to the operations.
 *
 * <p>An owned buffer has one writer, which appends without a lock and publishes {@code tail}. Any
 * thread may drain from {@code head} to {@code tail} under the lock. When the buffer is full, the
 * writer drains it itself and starts over, so nothing is dropped and nothing grows. Virtual threads
 * are too many to own one: they share a few buffers, and append under the lock.
 */
final class SampleBuffer {

  /** In place of a duration: the sample counts as a call on its edge, but not in its row. */
  static final long TREE_CALL = -1;

  /** In place of a duration: the sample only adds time to its edge. */
  static final long TREE_TIME = -2;

  private static final int FIRST_CAPACITY = 16;
  private static final int CAPACITY = 256;
  private static final int WORDS = 4;
  private static final VarHandle TAIL = Handles.of(MethodHandles.lookup(), "tail", int.class);

  private final StampedLock lock = new StampedLock();
  private final Taps taps;
  private final @Nullable Thread owner;
  private final boolean withUsage;

  /** For each sample its {@link Edge}, or the {@link Note} that holds the edge. */
  private @Nullable Object[] subjects = {};

  private @Nullable Thread[] writers = {};
  private long[] words = {};
  private long[] usageWords = {};
  private int head;
  private int tail;

  /** Without an owner, it is shared. */
  SampleBuffer(Taps taps, @Nullable Thread owner, boolean withUsage) {
    this.taps = taps;
    this.owner = owner;
    this.withUsage = withUsage;
    allocate(FIRST_CAPACITY);
  }

  boolean isShared() {
    return owner == null;
  }

  /** Whether the next sample makes its owner drain, which may allocate. */
  boolean isFull() {
    return tail == subjects.length;
  }

  void add(Object subject, long end, long duration, long self, long total, @Nullable Usage usage) {
    if (owner == null) {
      addShared(subject, end, duration, self, total);
      return;
    }
    if (isFull()) {
      startOver();
    }
    int slot = tail;
    write(slot, subject, end, duration, self, total);
    if (withUsage) {
      writeUsage(slot, usage);
    }
    // Release: a reader that sees the new tail must not see the slot's former words.
    TAIL.setRelease(this, slot + 1);
  }

  void drain() {
    long stamp = lock.writeLock();
    try {
      drainLocked();
    } finally {
      lock.unlockWrite(stamp);
    }
  }

  private void write(int slot, Object subject, long end, long duration, long self, long total) {
    RecentCalls.replace(subjects, slot, subject);
    long[] all = words;
    int at = slot * WORDS;
    all[at + 3] = total;
    all[at + 2] = self;
    all[at + 1] = duration;
    all[at] = end;
  }

  private void writeUsage(int slot, @Nullable Usage usage) {
    if (usage == null) {
      Usage.writeUnknown(usageWords, slot * Usage.WORDS);
    } else {
      usage.writeTo(usageWords, slot * Usage.WORDS);
    }
  }

  private void addShared(Object subject, long end, long duration, long self, long total) {
    long stamp = lock.writeLock();
    try {
      if (isFull()) {
        startOverLocked();
      }
      write(tail, subject, end, duration, self, total);
      writers[tail++] = Thread.currentThread();
    } finally {
      lock.unlockWrite(stamp);
    }
  }

  private void startOver() {
    long stamp = lock.writeLock();
    try {
      startOverLocked();
    } finally {
      lock.unlockWrite(stamp);
    }
  }

  private void startOverLocked() {
    drainLocked();
    if (subjects.length < CAPACITY) {
      allocate(subjects.length * 4);
    }
    head = 0;
    tail = 0;
  }

  private void allocate(int capacity) {
    words = new long[capacity * WORDS];
    usageWords = new long[withUsage ? capacity * Usage.WORDS : 0];
    writers = new Thread[owner == null ? capacity : 0];
    // Last, because its length is the capacity, and memory may run out above.
    subjects = new Object[capacity];
  }

  private void drainLocked() {
    int end = (int) TAIL.getAcquire(this);
    int start = head;
    while (head < end) {
      drainRun(end);
    }
    if (owner == null) {
      Arrays.fill(writers, start, end, null);
    }
  }

  /**
   * Drains the samples that share the subject of the one at the head, under one hold of their
   * operation's lock. The head moves sample by sample, so that a fault counts none of them twice.
   */
  private void drainRun(int end) {
    Object subject = Objects.requireNonNull(subjects[head]);
    int runEnd = head + 1;
    while (runEnd < end && subjects[runEnd] == subject) {
      runEnd++;
    }
    Note note = subject instanceof Note noted ? noted : null;
    Edge edge = note != null ? note.edge() : (Edge) subject;
    Operation operation = edge.operation;
    long stamp = operation.lock.writeLock();
    while (operation.retired) {
      operation.lock.unlockWrite(stamp);
      operation = operation.current();
      edge = operation.loose;
      stamp = operation.lock.writeLock();
    }
    try {
      boolean tapped = taps.areOpen();
      for (int slot = head; slot < runEnd; head = ++slot) {
        apply(slot, edge, note, tapped, runEnd - slot <= RecentCalls.SIZE);
      }
    } finally {
      operation.lock.unlockWrite(stamp);
    }
  }

  private void apply(int slot, Edge edge, @Nullable Note note, boolean tapped, boolean recent) {
    int at = slot * WORDS;
    long duration = words[at + 1];
    long self = words[at + 2];
    long total = words[at + 3];
    if (duration < 0) {
      edge.add(duration == TREE_CALL ? 1 : 0, self, total);
      return;
    }
    Operation.Kept kept = edge.operation.kept();
    kept.tally.add(duration, self, total);
    edge.add(1, self, total);
    if (note != null) {
      kept.tally.add(note);
    }
    if (withUsage) {
      kept.tally.addUsage(usageWords, slot * Usage.WORDS);
    }
    if (recent || tapped) {
      Thread thread = owner != null ? owner : Objects.requireNonNull(writers[slot]);
      kept.recent.add(thread, words[at], duration, self, note);
      if (tapped && edge.operation.section() != null) {
        long id = Threads.id(thread);
        taps.offer(
            new Call(edge.operation, thread.getName(), id, words[at], duration, self, note, null));
      }
    }
  }
}
