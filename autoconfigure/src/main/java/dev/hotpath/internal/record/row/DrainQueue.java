package dev.hotpath.internal.record.row;

import org.jspecify.annotations.Nullable;

/**
 * Full chunks that wait for the housekeeper or a reader to drain them.
 *
 * <p>Between the calls of a real application, the rows leave the processor's cache, and loading
 * them again is most of the cost of a drain. Draining many buffers in a row pays for that once, and
 * on another thread. The queue is bounded, and a writer that finds it full drains for itself.
 */
public final class DrainQueue {

  private static final int CAPACITY = 256;

  final CallListeners listeners;
  final boolean shared;

  /** It guards the lists, which are linked through the chunks so that a change calls no method. */
  private final Object changing = new Object();

  /** Held for a whole drain. No writer takes it. */
  private final Object draining = new Object();

  private final BufferDrainer drainer;
  private @Nullable LogChunk first;
  private @Nullable LogChunk last;
  private @Nullable LogChunk spare;
  private int size;

  /** Creates the queue for all buffers of one form, so that they can reuse each other's chunks. */
  public DrainQueue(CallListeners listeners, boolean shared) {
    this.listeners = listeners;
    this.shared = shared;
    this.drainer = new BufferDrainer(listeners);
  }

  /** Takes a full chunk and returns an empty one, or returns null if there is no room. */
  @Nullable LogChunk exchange(LogChunk full, int end) {
    synchronized (changing) {
      if (size == CAPACITY) {
        return null;
      }
      LogChunk empty = spare != null ? spare : new LogChunk(full.words.length, shared);
      spare = empty.nextInQueue;
      empty.nextInQueue = null;
      empty.owner = full.owner;
      full.end = end;
      if (last == null) {
        first = full;
      } else {
        last.nextInQueue = full;
      }
      last = full;
      size++;
      return empty;
    }
  }

  /** Drains the chunks that are waiting now, the oldest first. */
  public void drain() {
    synchronized (draining) {
      int waiting;
      LogChunk chunk;
      synchronized (changing) {
        waiting = size;
        chunk = first;
      }
      for (; waiting > 0 && chunk != null; waiting--) {
        drainer.run(chunk, chunk.end);
        chunk = removeFirst(chunk);
      }
    }
  }

  /** Frees the empty chunks that no writer has needed. */
  public void dropSpares() {
    synchronized (changing) {
      spare = null;
    }
  }

  private @Nullable LogChunk removeFirst(LogChunk drained) {
    synchronized (changing) {
      first = drained.nextInQueue;
      last = first == null ? null : last;
      size--;
      drained.head = 0;
      drained.owner = null;
      drained.table = null;
      drained.nextInQueue = spare;
      spare = drained;
      return first;
    }
  }
}
