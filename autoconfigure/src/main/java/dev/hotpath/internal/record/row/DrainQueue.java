package dev.hotpath.internal.record.row;

import org.jspecify.annotations.Nullable;

/**
 * Full buffers that wait for the housekeeper or a reader to drain them.
 *
 * <p>Between the calls of a real application, the rows leave the processor's cache, and loading
 * them again is most of the cost of a drain. Draining many buffers in a row pays for that once, and
 * on another thread. The queue is bounded, and a writer that finds it full drains for itself.
 */
public final class DrainQueue {

  private static final int CAPACITY = 256;

  final CallListeners listeners;
  final boolean shared;
  final boolean withUsage;

  /** It guards the lists, which are linked through the slots so that a change calls no method. */
  private final Object changing = new Object();

  /** Held for a whole drain. No writer takes it. */
  private final Object draining = new Object();

  private final BufferDrainer drainer;
  private @Nullable CallSlots first;
  private @Nullable CallSlots last;
  private @Nullable CallSlots spare;
  private int size;

  /** Creates the queue for all buffers of one form, so that they can reuse each other's slots. */
  public DrainQueue(CallListeners listeners, boolean shared, boolean withUsage) {
    this.listeners = listeners;
    this.shared = shared;
    this.withUsage = withUsage;
    this.drainer = new BufferDrainer(listeners);
  }

  /** Takes full slots and returns empty ones, or returns null if there is no room. */
  @Nullable CallSlots exchange(CallSlots full) {
    synchronized (changing) {
      if (size == CAPACITY) {
        return null;
      }
      CallSlots empty =
          spare != null ? spare : new CallSlots(full.subjects.length, shared, withUsage);
      spare = empty.nextInQueue;
      empty.nextInQueue = null;
      empty.owner = full.owner;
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

  /** Drains the slots that are waiting now, the oldest first. */
  public void drain() {
    synchronized (draining) {
      int waiting;
      CallSlots slots;
      synchronized (changing) {
        waiting = size;
        slots = first;
      }
      for (; waiting > 0 && slots != null; waiting--) {
        drainer.run(slots, slots.subjects.length);
        slots = removeFirst(slots);
      }
    }
  }

  /** Frees the empty slots that no writer has needed. */
  public void dropSpares() {
    synchronized (changing) {
      spare = null;
    }
  }

  private @Nullable CallSlots removeFirst(CallSlots drained) {
    synchronized (changing) {
      first = drained.nextInQueue;
      last = first == null ? null : last;
      size--;
      drained.head = 0;
      drained.owner = null;
      drained.nextInQueue = spare;
      spare = drained;
      return first;
    }
  }
}
