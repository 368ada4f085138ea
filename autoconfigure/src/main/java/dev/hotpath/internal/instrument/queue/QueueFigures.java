package dev.hotpath.internal.instrument.queue;

import dev.hotpath.internal.instrument.flow.Awaited;
import dev.hotpath.internal.instrument.flow.DepthHistory;
import dev.hotpath.internal.instrument.flow.FlowRow;
import dev.hotpath.internal.instrument.flow.Instances;
import dev.hotpath.internal.instrument.flow.Instances.Live;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.QueuesSection;
import io.micrometer.core.instrument.Counter;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** The row of the queues that share a name. */
final class QueueFigures extends FlowRow {

  private static final int FULL_SECONDS = 10;

  final Counter sent = counter(QueuesSection.SENT);
  final Counter sentBytes = counter(QueuesSection.SENT_BYTES, () -> this.hasSizeFunction);
  final Counter received = counter(QueuesSection.RECEIVED);
  final Counter removed = counter(QueuesSection.REMOVED);
  final Counter rejected = counter(QueuesSection.REJECTED);
  final Durations delay = durations(QueuesSection.DELAY);
  final Durations blocked = durations(QueuesSection.BLOCKED);
  final DepthHistory depths = new DepthHistory();
  final AtomicInteger blockedProducers = new AtomicInteger();
  final Awaited awaitedSpace = () -> "queue '" + id() + "' (full)";
  final Awaited awaitedElement = () -> "queue '" + id() + "' (nothing to take)";

  private final Instances<Queue<?>, QueueState> queues = new Instances<>(this);
  private final BacklogTrend growth = new BacklogTrend();
  private volatile String type = "";
  private volatile boolean hasSizeFunction;
  private long receivedAtLastTick;
  private int secondsFull;
  private long rejectedBeforeFull;

  /** The tracker is held weakly, because it refers to the queue and its elements. */
  private record QueueState(
      @Nullable Long capacity, AtomicReference<@Nullable WeakReference<QueueTracker<?>>> shared) {

    @Nullable QueueTracker<?> tracker() {
      WeakReference<QueueTracker<?>> known = shared.get();
      return known == null ? null : known.get();
    }
  }

  QueueFigures(Recorder recorder, String id) {
    super(recorder, id);
  }

  /** All wrappers of one queue share a tracker, so that one may send and another receive. */
  @SuppressWarnings("unchecked") // The tracker was created for this queue.
  <E> QueueTracker<E> watch(Queue<E> queue, @Nullable ToLongFunction<? super E> sizeOf) {
    type = typeOf(queue.getClass());
    Long capacity = capacityOf(queue);
    QueueState state =
        queues.register(queue, () -> new QueueState(capacity, new AtomicReference<>()));
    while (true) {
      WeakReference<QueueTracker<?>> known = state.shared().get();
      QueueTracker<E> tracker = known == null ? null : (QueueTracker<E>) known.get();
      if (tracker != null) {
        return tracker;
      }
      tracker = new QueueTracker<>(recorder, this, queue, sizeOf);
      if (state.shared().compareAndSet(known, new WeakReference<>(tracker))) {
        if (sizeOf != null) {
          hasSizeFunction = true;
        }
        return tracker;
      }
    }
  }

  /** Whether nothing has been received since the last tick, and no producer waits. */
  boolean isIdle() {
    return received.total() == receivedAtLastTick && blockedProducers.get() == 0;
  }

  void sizeFunctionFailed(Throwable failure) {
    warn(
        "size-function-failed",
        "The size function of the queue '%s' threw %s. Such elements count as 0 bytes."
            .formatted(id(), failure.getClass().getName()));
  }

  @Override
  protected void addLevels(Reading reading, Row.Builder row) {
    List<Live<Queue<?>, QueueState>> live = queues.live();
    long depth = depthOf(live);
    row.put(QueuesSection.TYPE, type)
        .put(QueuesSection.STATE, live.isEmpty() ? "gone" : isFull(live) ? "full" : "active")
        .put(QueuesSection.CAPACITY, capacityOfAll(live))
        .put(QueuesSection.QUEUED, depth)
        .put(QueuesSection.MAX_QUEUED, depths.read(reading, depth))
        .put(QueuesSection.QUEUED_BYTES, bytesOf(live));
  }

  @Override
  protected List<Row> history(Reading reading) {
    return depths.history(reading);
  }

  @Override
  protected void seal(Slices slices) {
    super.seal(slices);
    depths.seal(slices, depthOf(queues.live()));
  }

  @Override
  protected void tick(long now) {
    List<Live<Queue<?>, QueueState>> live = queues.live();
    trackers(live).forEach(QueueTracker::tick);
    receivedAtLastTick = received.total();
    long depth = depthOf(live);
    depths.record(depth);
    if (growth.keepsGrowing(depth)) {
      warn(
          "queue-growing",
          ("The queue '%s' kept growing for half a minute, to %s elements: its consumers"
                  + " are slower than its producers. Add consumers, speed them up, or slow the"
                  + " producers. Several consumers do not keep the elements' order.")
              .formatted(id(), depth));
    }
    secondsFull = isFull(live) ? secondsFull + 1 : 0;
    if (secondsFull == 0) {
      rejectedBeforeFull = rejected.total();
    }
    // A pool of spare objects is full when it is idle, so being full is not enough to warn.
    boolean delaysProducers = blockedProducers.get() > 0 || rejected.total() > rejectedBeforeFull;
    if (secondsFull >= FULL_SECONDS && delaysProducers) {
      warn(
          "queue-full",
          ("The queue '%s' stayed full for %s seconds, so producers wait or are refused."
                  + " Add consumers or speed them up; a larger queue only adds delay. Several"
                  + " consumers do not keep the elements' order.")
              .formatted(id(), FULL_SECONDS));
    }
  }

  /** A queue with no capacity counts as full only while a producer waits. */
  private boolean isFull(List<Live<Queue<?>, QueueState>> live) {
    return live.stream()
        .anyMatch(
            one ->
                one.instance() instanceof BlockingQueue<?> queue
                    && queue.remainingCapacity() == 0
                    && (!queue.isEmpty() || blockedProducers.get() > 0));
  }

  private static long depthOf(List<Live<Queue<?>, QueueState>> live) {
    return live.stream().mapToLong(one -> one.instance().size()).sum();
  }

  private static @Nullable Long capacityOfAll(List<Live<Queue<?>, QueueState>> live) {
    return sumIfAllKnown(live.stream().<@Nullable Long>map(one -> one.state().capacity()));
  }

  private static @Nullable Long bytesOf(List<Live<Queue<?>, QueueState>> live) {
    return trackers(live).stream()
        .map(QueueTracker::bytes)
        .filter(Objects::nonNull)
        .reduce(Long::sum)
        .orElse(null);
  }

  private static List<QueueTracker<?>> trackers(List<Live<Queue<?>, QueueState>> live) {
    return live.stream()
        .<QueueTracker<?>>map(one -> one.state().tracker())
        .filter(Objects::nonNull)
        .toList();
  }

  private static @Nullable Long capacityOf(Queue<?> queue) {
    int remaining =
        queue instanceof BlockingQueue<?> bounded ? bounded.remainingCapacity() : Integer.MAX_VALUE;
    return isBounded(remaining) ? Long.valueOf((long) remaining + queue.size()) : null;
  }

  /** An unbounded linked queue reports the largest int, minus its size, as its capacity. */
  static boolean isBounded(int remainingCapacity) {
    return remainingCapacity <= Integer.MAX_VALUE / 2;
  }

  private static String typeOf(Class<?> type) {
    return type.isAnonymousClass() ? typeOf(type.getSuperclass()) : type.getSimpleName();
  }
}
