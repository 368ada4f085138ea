package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.support.Handles;
import dev.hotpath.internal.record.support.NanoClock;
import dev.hotpath.internal.record.support.Padded;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * Buffers ended calls until they are added to their operations.
 *
 * <p>An owned buffer has one writer, which appends without a lock and publishes {@code tail}. Any
 * thread may drain up to {@code tail} under the lock. When the buffer is full, the writer hands its
 * slots to the {@link DrainQueue} or drains them itself, and starts over, so nothing is dropped.
 * Virtual threads are too many to own one: they share a few buffers, and append under the lock.
 */
public final class CallBuffer extends Padded {

  /** A special duration, for an entry that counts as a call on its edge but not in its row. */
  static final long TREE_CALL = -1;

  /** A special duration, for an entry that only adds time to its edge. */
  static final long TREE_TIME = -2;

  /** In place of a duration: the entry adds time and counters to its row, but is no call. */
  static final long ROW_TIME = -3;

  private static final int FIRST_CAPACITY = 16;
  private static final int CAPACITY = 256;

  /** A writer that drains for itself waits for each batch, so it lets only this many build up. */
  private static final int MOST_OWN_BATCHES = 64;

  /** If entries come faster, their rows are still in the cache, and would soon fill the queue. */
  private static final long QUEUED_FROM_NS_PER_ENTRY = 2000;

  private static final VarHandle TAIL = Handles.of(MethodHandles.lookup(), "tail", int.class);

  private final Object lock = new Object();
  private final BufferDrainer drain;
  private final DrainQueue queue;
  private final NanoClock clock;
  private final boolean shared;
  private final boolean withUsage;
  private CallSlots slots;
  private int tail;
  private int limit = FIRST_CAPACITY;
  private long emptyAt;

  /** Creates a buffer. The owner is null if the queue is that of the shared ones. */
  public CallBuffer(DrainQueue queue, NanoClock clock, @Nullable Thread owner) {
    this.drain = new BufferDrainer(queue.listeners);
    this.queue = queue;
    this.clock = clock;
    this.shared = queue.shared;
    this.withUsage = queue.withUsage;
    this.slots = new CallSlots(FIRST_CAPACITY, shared, withUsage);
    slots.owner = owner;
  }

  public boolean isShared() {
    return shared;
  }

  /** Whether the next entry makes its writer drain, which may allocate. */
  public boolean isFull() {
    return tail == limit;
  }

  /** Adds time, and zero or one call, to an edge of the tree but to no row. */
  public void addTreeTime(Edge edge, int calls, long self, long total) {
    add(edge, 0, 0, calls == 0 ? TREE_TIME : TREE_CALL, self, total, null);
  }

  /** Adds time and the outcome's counters to a row, without counting a call. */
  public void addRowTime(CallOutcome outcome, long nanos) {
    add(outcome, 0, 0, ROW_TIME, nanos, nanos, null);
  }

  public void add(
      Object subject,
      long start,
      long end,
      long duration,
      long self,
      long total,
      long @Nullable [] usage) {
    if (shared) {
      addShared(subject, start, end, duration, self, total);
      return;
    }
    if (isFull()) {
      startOver();
    }
    int slot = tail;
    write(slot, subject, start, end, duration, self, total);
    if (withUsage) {
      for (int i = 0; i < CallSlots.USAGE_WORDS; i++) {
        slots.usageWords[slot * CallSlots.USAGE_WORDS + i] = usage == null ? -1 : usage[i];
      }
    }
    // The release keeps a reader that sees the new tail from seeing the slot's old values.
    TAIL.setRelease(this, slot + 1);
  }

  public void drain() {
    synchronized (lock) {
      drain.run(slots, (int) TAIL.getAcquire(this));
    }
  }

  private void write(
      int slot, Object subject, long start, long end, long duration, long self, long total) {
    RecentCalls.replace(slots.subjects, slot, subject);
    long[] words = slots.words;
    int at = slot * CallSlots.WORDS;
    words[at + CallSlots.TOTAL] = total;
    words[at + CallSlots.SELF] = self;
    words[at + CallSlots.DURATION] = duration;
    words[at + CallSlots.END] = end;
    words[at + CallSlots.START] = start;
  }

  private void addShared(
      Object subject, long start, long end, long duration, long self, long total) {
    Thread writer = Thread.currentThread();
    synchronized (lock) {
      if (isFull()) {
        startOverLocked();
      }
      write(tail, subject, start, end, duration, self, total);
      slots.writers[tail++] = writer;
    }
  }

  private void startOver() {
    synchronized (lock) {
      startOverLocked();
    }
  }

  private void startOverLocked() {
    long now = clock.nanoTime();
    int capacity = slots.subjects.length;
    boolean queued = capacity == CAPACITY && now - emptyAt >= tail * QUEUED_FROM_NS_PER_ENTRY;
    if (queued && tail < CAPACITY) {
      limit = CAPACITY;
      return;
    }
    CallSlots empty = queued ? queue.exchange(slots) : null;
    boolean smallBatches = false;
    if (empty == null) {
      drain.run(slots, tail);
      smallBatches = 2 * slots.plannedBatches > tail;
      empty = capacity < CAPACITY ? new CallSlots(capacity * 4, shared, withUsage) : slots;
      empty.owner = slots.owner;
      empty.head = 0;
    }
    slots = empty;
    limit = smallBatches ? MOST_OWN_BATCHES : empty.subjects.length;
    emptyAt = now;
    tail = 0;
  }
}
