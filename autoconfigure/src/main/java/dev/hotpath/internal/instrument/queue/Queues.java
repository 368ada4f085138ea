package dev.hotpath.internal.instrument.queue;

import dev.hotpath.internal.instrument.flow.FlowRows;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.Sections;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Puts queues under watch. */
public final class Queues {

  private final FlowRows<QueueFigures> rows;

  public Queues(Recorder recorder) {
    rows = FlowRows.register(recorder, Sections.QUEUES, id -> new QueueFigures(recorder, id));
  }

  /** The result is a blocking queue if the argument is one. */
  public <E> Queue<E> watch(
      String name, Queue<E> queue, @Nullable ToLongFunction<? super E> sizeOf, boolean logged) {
    if (queue == null || queue instanceof WatchedQueue) {
      return queue;
    }
    Traffic<E> traffic = rows.acquire(name).watch(queue, sizeOf);
    return queue instanceof BlockingQueue<E> blocking
        ? new WatchedBlockingQueue<>(blocking, traffic, logged)
        : new WatchedQueue<>(queue, traffic, logged);
  }
}
