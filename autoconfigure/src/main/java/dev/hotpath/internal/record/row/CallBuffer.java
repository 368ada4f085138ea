package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.support.CallOutcome;
import dev.hotpath.internal.record.support.Handles;
import dev.hotpath.internal.record.support.NanoClock;
import dev.hotpath.internal.record.support.Padded;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * The log of ended calls that have not been added to their operations yet.
 *
 * <p>An owned buffer has one writer, which appends without a lock and publishes {@code tail}. Any
 * thread may drain up to {@code tail} under the lock. When the chunk is full, the writer hands it
 * to the {@link DrainQueue} or drains it itself, and starts over, so nothing is dropped. Virtual
 * threads are too many to own a buffer: they share a few, and append under the lock.
 */
public final class CallBuffer extends Padded {
  private static final int FIRST_CAPACITY = 16 * LogEntry.WORDS;
  private static final int CAPACITY = 256 * LogEntry.WORDS;

  /** A writer that drains for itself waits for each batch, so it lets only 64 build up. */
  private static final int WORDS_OF_SMALL_BATCHES = 64 * LogEntry.WORDS;

  /** If entries come faster, their rows are still in the cache, and would soon fill the queue. */
  private static final long QUEUED_FROM_NS_PER_WORD = 2000 / LogEntry.WORDS;

  private static final VarHandle TAIL = Handles.of(MethodHandles.lookup(), "tail", int.class);

  private final Object lock = new Object();
  private final BufferDrainer drain;
  private final DrainQueue queue;
  private final NanoClock clock;
  private final boolean shared;

  private LogChunk chunk;

  // These repeat the chunk's, so that an ordinary call does not touch it.
  private long[] words;
  private @Nullable EdgeTable table;

  private int tail;
  private int limit = FIRST_CAPACITY;
  private long emptyAt;

  /** Creates a buffer. The owner is null if the queue is that of the shared ones. */
  public CallBuffer(DrainQueue queue, NanoClock clock, @Nullable Thread owner) {
    this.drain = new BufferDrainer(queue.listeners);
    this.queue = queue;
    this.clock = clock;
    this.shared = queue.shared;
    this.chunk = new LogChunk(FIRST_CAPACITY, shared);
    this.words = chunk.words;
    chunk.owner = owner;
  }

  public boolean isShared() {
    return shared;
  }

  /** Whether an ordinary call fits without making its writer drain, which may allocate. */
  public boolean hasRoom(EdgeTable edges) {
    return table == edges && tail + LogEntry.WORDS <= limit;
  }

  /** Appends a call that has nothing but its times. */
  public void addCall(EdgeTable edges, int edge, long start, long end, long duration, long self) {
    if (shared) {
      addSharedCall(edges, edge, start, end, duration, self);
      return;
    }
    if (!hasRoom(edges)) {
      startOver(edges, LogEntry.WORDS);
    }
    int at = tail;
    write(at, edge, start, end, duration, self);
    // The release keeps a reader that sees the new tail from seeing the old words.
    TAIL.setRelease(this, at + LogEntry.WORDS);
  }

  void add(EdgeTable edges, long[] entry, int length, @Nullable CallOutcome outcome) {
    if (shared) {
      synchronized (lock) {
        append(edges, entry, length, outcome);
      }
    } else {
      append(edges, entry, length, outcome);
    }
  }

  public void drain() {
    synchronized (lock) {
      drain.run(chunk, (int) TAIL.getAcquire(this));
    }
  }

  private void write(int at, int edge, long start, long end, long duration, long self) {
    long[] log = words;
    log[at + LogEntry.TOTAL] = duration;
    log[at + LogEntry.SELF] = self;
    log[at + LogEntry.DURATION] = duration;
    log[at + LogEntry.END] = end;
    log[at + LogEntry.START] = start;
    log[at] = LogEntry.IN_ROW | LogEntry.IS_CALL | edge;
  }

  private void addSharedCall(
      EdgeTable edges, int edge, long start, long end, long duration, long self) {
    Thread writer = Thread.currentThread();
    synchronized (lock) {
      if (!hasRoom(edges)) {
        startOver(edges, LogEntry.WORDS);
      }
      write(tail, edge, start, end, duration, self);
      chunk.writers[tail / LogEntry.WORDS] = writer;
      tail += LogEntry.WORDS;
    }
  }

  private void append(EdgeTable edges, long[] entry, int length, @Nullable CallOutcome outcome) {
    if (table != edges || tail + length > limit) {
      startOver(edges, length);
    }
    int at = tail;
    System.arraycopy(entry, 0, words, at, length);
    if (outcome != null) {
      chunk.setOutcome(at, outcome);
    }
    if (shared) {
      chunk.writers[at / LogEntry.WORDS] = Thread.currentThread();
    }
    TAIL.setRelease(this, at + length);
  }

  /** Makes room for an entry of this length with an edge of this table. */
  private void startOver(EdgeTable edges, int length) {
    synchronized (lock) {
      long now = clock.nanoTime();
      int capacity = words.length;
      boolean queued =
          table == edges
              && capacity == CAPACITY
              && length <= CAPACITY
              && now - emptyAt >= tail * QUEUED_FROM_NS_PER_WORD;
      if (queued && tail + length <= CAPACITY) {
        limit = CAPACITY;
        return;
      }
      LogChunk empty = queued ? queue.exchange(chunk, tail) : null;
      boolean smallBatches = false;
      if (empty == null) {
        drain.run(chunk, tail);
        smallBatches = 2 * LogEntry.WORDS * chunk.plannedBatches > tail;
        int needed = Math.max(length, table == edges ? Math.min(CAPACITY, capacity * 4) : 0);
        empty = needed > capacity ? new LogChunk(needed, shared) : chunk;
        empty.owner = chunk.owner;
        empty.head = 0;
      }
      empty.table = edges;
      chunk = empty;
      words = empty.words;
      table = edges;
      limit =
          smallBatches && length <= WORDS_OF_SMALL_BATCHES && words.length > WORDS_OF_SMALL_BATCHES
              ? WORDS_OF_SMALL_BATCHES
              : words.length;
      emptyAt = now;
      tail = 0;
    }
  }
}
