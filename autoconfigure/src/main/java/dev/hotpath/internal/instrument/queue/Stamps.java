package dev.hotpath.internal.instrument.queue;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The stamps of one queue's elements. They are kept beside the queue, because an envelope around
 * each element would break comparators, delays and whoever holds the bare queue.
 *
 * <p>Stamps form a list, the oldest first, so a first-in first-out queue finds its stamp at the
 * head. Those that a search passes over, as in a priority queue, enter an index by identity, so
 * none is passed twice. The lock is never held while the queue is called. It is a monitor, because
 * running out of stack can leave any other lock held for good.
 */
final class Stamps {

  private final Stamp ends = new Stamp(null, 0, Stamp.Phase.OFFERED);

  /** Holds the stamps from the head up to {@link #lastIndexed}. Null when there are none. */
  private @Nullable IdentityHashMap<@Nullable Object, Deque<Stamp>> index;

  private Stamp lastIndexed = ends;
  private int count;
  private long bytes;
  private long added;

  /** Stamps that were given up for lost, though a consumer may just have taken their elements. */
  private int writtenOff;

  /** Returns how many were ever added. */
  synchronized long add(Stamp stamp) {
    stamp.previous = ends.previous;
    stamp.next = ends;
    ends.previous.next = stamp;
    ends.previous = stamp;
    count++;
    bytes += stamp.bytes;
    return ++added;
  }

  /** Removes the oldest stamp of this very element. */
  synchronized @Nullable Stamp take(@Nullable Object element) {
    Stamp head = ends.next;
    Stamp found = head.element == element && head != ends ? head : search(element);
    if (found != null) {
      unlink(found);
    }
    return found;
  }

  /** Its element was refused. If a twin's consumer has taken the stamp, the twin's goes. */
  synchronized void withdraw(Stamp stamp) {
    Stamp found = stamp.isListed() ? stamp : search(stamp.element);
    if (found != null) {
      unlink(found);
    }
  }

  /** Removes the oldest stamp whose element matches. */
  synchronized void removeFirst(Predicate<@Nullable Object> matches) {
    for (Stamp stamp = ends.next; stamp != ends; stamp = stamp.next) {
      if (matches.test(stamp.element)) {
        unlink(stamp);
        return;
      }
    }
  }

  /** Removes the stamps whose elements have left the queue unseen, and returns their number. */
  int prune(Supplier<Object[]> queueContents) {
    // Before the contents are read, or an element that came in between would look lost.
    List<Stamp> latestFirst = inQueue();
    IdentityHashMap<@Nullable Object, Integer> present = new IdentityHashMap<>();
    for (Object element : queueContents.get()) {
      present.merge(element, 1, Integer::sum);
    }
    latestFirst.removeIf(stamp -> present.merge(stamp.element, -1, Integer::sum) >= 0);
    synchronized (this) {
      latestFirst.removeIf(stamp -> !stamp.isListed());
      latestFirst.forEach(this::unlink);
      writtenOff += latestFirst.size();
    }
    return latestFirst.size();
  }

  /** Whether an element without a stamp may be one that has been counted as removed. */
  synchronized boolean claimWrittenOff() {
    boolean any = writtenOff > 0;
    writtenOff -= any ? 1 : 0;
    return any;
  }

  /** Ends the time for such claims. Returns how many stamps were ever added. */
  synchronized long settle() {
    writtenOff = 0;
    return added;
  }

  /** As of a moment ago, and with the elements that are being offered or taken. */
  int count() {
    return count;
  }

  synchronized int count(Predicate<@Nullable Object> matches) {
    int found = 0;
    for (Stamp stamp = ends.next; stamp != ends; stamp = stamp.next) {
      found += matches.test(stamp.element) ? 1 : 0;
    }
    return found;
  }

  synchronized long bytes() {
    return bytes;
  }

  private synchronized List<Stamp> inQueue() {
    List<Stamp> stamps = new ArrayList<>();
    for (Stamp stamp = ends.previous; stamp != ends; stamp = stamp.previous) {
      if (stamp.phase == Stamp.Phase.ACCEPTED || stamp.phase == Stamp.Phase.FOUND) {
        stamps.add(stamp);
      }
    }
    return stamps;
  }

  private @Nullable Stamp search(@Nullable Object element) {
    Deque<Stamp> known = index == null ? null : index.get(element);
    if (known != null) {
      return known.getFirst();
    }
    for (Stamp stamp = lastIndexed.next; stamp != ends; stamp = stamp.next) {
      if (stamp.element == element) {
        return stamp;
      }
      if (index == null) {
        index = new IdentityHashMap<>(4);
      }
      index.computeIfAbsent(stamp.element, first -> new ArrayDeque<>(1)).addLast(stamp);
      stamp.indexed = true;
      lastIndexed = stamp;
    }
    return null;
  }

  private void unlink(Stamp stamp) {
    if (stamp.indexed) {
      unindex(stamp);
    }
    stamp.previous.next = stamp.next;
    stamp.next.previous = stamp.previous;
    stamp.previous = stamp;
    stamp.next = stamp;
    count--;
    bytes -= stamp.bytes;
  }

  private void unindex(Stamp stamp) {
    IdentityHashMap<@Nullable Object, Deque<Stamp>> all = Objects.requireNonNull(index);
    Deque<Stamp> twins = Objects.requireNonNull(all.get(stamp.element));
    twins.remove(stamp);
    if (twins.isEmpty()) {
      all.remove(stamp.element);
    }
    if (lastIndexed == stamp) {
      lastIndexed = stamp.previous;
    }
    if (all.isEmpty()) {
      index = null;
    }
  }
}
