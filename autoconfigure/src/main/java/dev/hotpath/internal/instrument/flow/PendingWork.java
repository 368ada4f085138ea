package dev.hotpath.internal.instrument.flow;

import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.OpenCall;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.Threads;
import dev.hotpath.internal.report.Section;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.StampedLock;
import org.jspecify.annotations.Nullable;

/**
 * Work that has begun and is no measured call, such as a watched future, for the {@code inflight}
 * section. Items are held weakly, so one that nobody could still close is forgotten.
 *
 * <p>They are kept in linked lists, picked by the opening thread: those take an item without
 * hashing it, and unlike a table they shrink again after a burst.
 */
public final class PendingWork {

  private static final int STRIPES = 8;

  private final Recorder recorder;
  private final Runnable onForgotten;
  private final Stripe[] stripes = new Stripe[STRIPES];

  public PendingWork(Recorder recorder) {
    this(recorder, () -> {});
  }

  /** The action runs once for each item that was forgotten without being closed. */
  public PendingWork(Recorder recorder, Runnable onForgotten) {
    this.recorder = recorder;
    this.onForgotten = onForgotten;
    Arrays.setAll(stripes, i -> new Stripe());
  }

  /**
   * Lists work from now on, below the current thread's open call. Whatever will close the item must
   * keep it reachable.
   *
   * @param id the id of its row in that section
   */
  public Item open(Section section, String id) {
    Item item = new Item(section, id, recorder.stack(), recorder.clock().nanoTime());
    add(item);
    return item;
  }

  /** Lists an item that the current thread has made. */
  public void add(Item item) {
    Node node = new Node(item, stripes[(int) Threads.id(item.opener) & (STRIPES - 1)]);
    item.node = node;
    node.stripe.link(node);
  }

  /** The open items. Asking also drops the forgotten ones. */
  public List<Item> items() {
    List<Item> items = new ArrayList<>();
    for (Stripe stripe : stripes) {
      stripe.collect(items, onForgotten);
    }
    return items;
  }

  /** One piece of work. */
  public static class Item {
    private final Section section;
    private final String id;
    private final Thread opener;
    private final @Nullable OpenCall caller;
    private final long start;
    private @Nullable Node node;

    protected Item(Section section, String id, CallStack stack, long start) {
      this.section = section;
      this.id = id;
      this.opener = stack.thread();
      OpenCall innermost = stack.innermost();
      this.caller = innermost == null ? null : innermost.continued().orElse(innermost);
      this.start = start;
    }

    public final Section section() {
      return section;
    }

    public final String id() {
      return id;
    }

    public final Thread opener() {
      return opener;
    }

    /** The measured call that began it, which may have ended since. */
    public final @Nullable OpenCall caller() {
      return caller;
    }

    public final long start() {
      return start;
    }

    /** Takes it off the list, on any thread. A second call does nothing. */
    public final void close() {
      Node listed = node;
      if (listed != null) {
        try {
          listed.stripe.unlink(listed);
        } finally {
          // Or it could be collected, and taken for forgotten, just before it is unlinked.
          Reference.reachabilityFence(this);
        }
      }
    }
  }

  private static final class Node extends WeakReference<Item> {
    final Stripe stripe;
    Node previous = this;
    Node next = this;

    Node(@Nullable Item item, Stripe stripe) {
      super(item);
      this.stripe = stripe;
    }

    void unlink() {
      previous.next = next;
      next.previous = previous;
      previous = this;
      next = this;
    }
  }

  private static final class Stripe {
    private final StampedLock lock = new StampedLock();
    private final Node ends = new Node(null, this);

    void link(Node node) {
      long stamp = lock.writeLock();
      node.previous = ends.previous;
      node.next = ends;
      ends.previous.next = node;
      ends.previous = node;
      lock.unlockWrite(stamp);
    }

    void unlink(Node node) {
      long stamp = lock.writeLock();
      try {
        node.unlink();
      } finally {
        lock.unlockWrite(stamp);
      }
    }

    void collect(List<Item> items, Runnable onForgotten) {
      long stamp = lock.writeLock();
      try {
        for (Node node = ends.next; node != ends; ) {
          Node next = node.next;
          Item item = node.get();
          if (item == null) {
            node.unlink();
            onForgotten.run();
          } else {
            items.add(item);
          }
          node = next;
        }
      } finally {
        lock.unlockWrite(stamp);
      }
    }
  }
}
