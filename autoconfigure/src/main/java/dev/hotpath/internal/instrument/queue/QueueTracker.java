package dev.hotpath.internal.instrument.queue;

import dev.hotpath.internal.instrument.queue.QueuedElement.Phase;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.support.NanoClock;
import dev.hotpath.internal.record.support.OwnWork;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedTransferQueue;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Tracks the elements of one queue for its wrappers. Code that runs after the queue's own method
 * must not throw, because the caller would then lose an element.
 */
final class QueueTracker<E> {

  /** Entries are checked against the queue after this many sends, as well as on each tick. */
  private static final int RECONCILE_EVERY = 1 << 16;

  /** Roughly how many elements may be in the middle of an offer or a take at once. */
  private static final int MAX_IN_TRANSIT = 64;

  final QueueFigures row;
  final Recorder recorder;
  final NanoClock clock;
  final boolean keepsOrder;

  private final Queue<E> queue;
  private final @Nullable ToLongFunction<? super E> sizeOf;
  private final QueuedElements entries = new QueuedElements();
  private final boolean sizeWalksTheQueue;
  private long addedAtLastTick;

  QueueTracker(
      Recorder recorder,
      QueueFigures row,
      Queue<E> queue,
      @Nullable ToLongFunction<? super E> sizeOf) {
    this.recorder = recorder;
    this.clock = recorder.clock();
    this.row = row;
    this.queue = queue;
    this.sizeOf = sizeOf;
    this.keepsOrder = Queues.keepsOrder(queue);
    this.sizeWalksTheQueue =
        queue instanceof ConcurrentLinkedQueue
            || queue instanceof ConcurrentLinkedDeque
            || queue instanceof LinkedTransferQueue;
    try {
      queue.forEach(
          element -> entries.add(new QueuedElement(element, bytesOf(element), Phase.FOUND)));
    } catch (UnsupportedOperationException notIterable) {
      // Reactor's queues cannot be iterated. Their existing elements get no entries.
    }
    row.depths.record(entries.count());
  }

  /**
   * Call this before the offer, because a consumer may take the element before the offer returns.
   */
  QueuedElement offering(@Nullable E element, Phase phase, boolean logged) {
    try (OwnWork own = recorder.ownWork()) {
      QueuedElement entry = new QueuedElement(element, bytesOf(element), phase);
      entry.logged = logged ? row.values().describe(element, clock.nanoTime()) : null;
      entry.sentAt = clock.nanoTime();
      if (entries.add(entry) % RECONCILE_EVERY == 0) {
        reconcile(false);
      }
      return entry;
    }
  }

  void accepted(QueuedElement entry) {
    try {
      entry.phase = Phase.ACCEPTED;
      row.sent.increment();
      if (entry.bytes > 0) {
        row.sentBytes.add(entry.bytes);
      }
      if (entry.logged != null) {
        row.values().add(entry.logged);
      }
      int atMost = entries.count();
      if (row.depths.isNewPeak(atMost)) {
        row.depths.record(sizeWalksTheQueue ? atMost : queue.size());
      }
    } catch (Throwable fault) {
      recorder.warnings().fault(fault);
    }
  }

  /** Records that the producer has stopped waiting, so the element's time in the queue starts. */
  void unblocked(QueuedElement entry, long now) {
    row.blocked.add(entry.sentAt, now);
    entry.sentAt = now;
    if (entry.logged != null && entry.isListed()) {
      entry.logged.sent(now);
    }
  }

  void refused(QueuedElement entry, boolean queueFull) {
    guarded(() -> entries.withdraw(entry));
    if (queueFull) {
      row.rejected.increment();
    }
  }

  /** Handles a failed {@code addAll}, where the queue does not say which elements it accepted. */
  void partlyAccepted(QueuedElement[] offered, boolean queueFull) {
    guarded(
        () -> {
          for (QueuedElement entry : offered) {
            entry.phase = Phase.ACCEPTED;
          }
          int left = Math.min(offered.length, entries.prune(this::contents));
          row.sent.add(offered.length - left);
          // Queues add in order, so the refused elements are the last ones.
          row.sentBytes.add(
              Arrays.stream(offered, 0, offered.length - left)
                  .mapToLong(entry -> entry.bytes)
                  .sum());
          row.rejected.add(queueFull ? left : 0);
          row.depths.record(queue.size());
        });
  }

  void received(E element) {
    try {
      long now = clock.nanoTime();
      QueuedElement entry = entries.take(element);
      if (entry != null || !entries.claimPresumedRemoved()) {
        row.received.increment();
      }
      if (entry != null && entry.phase != Phase.FOUND) {
        long sentAt = entry.phase == Phase.BLOCKED ? now : entry.sentAt;
        row.delay.add(sentAt, now);
        if (entry.logged != null) {
          entry.logged.sent(sentAt);
          entry.logged.received(now);
        }
      }
    } catch (Throwable fault) {
      recorder.warnings().fault(fault);
    }
  }

  void removedEqual(Object element) {
    row.removed.increment();
    guarded(
        () -> {
          // Of several equal elements, a heap need not remove the oldest.
          if (keepsOrder || entries.count(element::equals) == 1) {
            entries.removeFirst(element::equals);
          } else {
            row.removed.add(Math.max(0, entries.prune(this::contents) - 1));
          }
        });
  }

  /** An iterator may remove what a consumer has taken already, which does nothing. */
  void removedIfPresent(@Nullable E element) {
    guarded(() -> row.removed.add(entries.take(element) == null ? 0 : 1));
  }

  /** Records that an unknown number of elements was removed. */
  void removedSome() {
    guarded(() -> row.removed.add(entries.prune(this::contents)));
  }

  /** Returns null if there is no size function. */
  @Nullable Long bytes() {
    return sizeOf == null ? null : entries.bytes();
  }

  void tick() {
    long added = entries.expireClaims();
    reconcile(added == addedAtLastTick && row.isIdle());
    addedAtLastTick = added;
  }

  /** Drops the entries of elements that were taken directly from the unwrapped queue. */
  private void reconcile(boolean idle) {
    guarded(
        () -> {
          int size = queue.size();
          if (entries.count() - size > (idle ? 0 : MAX_IN_TRANSIT + size)) {
            removedSome();
          }
        });
  }

  /** A queue that cannot be iterated can still be cleared. */
  private Object[] contents() {
    return queue.isEmpty() ? new Object[0] : queue.toArray();
  }

  private long bytesOf(@Nullable E element) {
    try {
      return sizeOf == null || element == null ? 0 : Math.max(0, sizeOf.applyAsLong(element));
    } catch (Throwable failure) {
      row.sizeFunctionFailed(failure);
      return 0;
    }
  }

  private void guarded(Runnable step) {
    try {
      step.run();
    } catch (Throwable fault) {
      recorder.warnings().fault(fault);
    }
  }
}
