package dev.hotpath.internal.instrument.flow;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.Flow;
import dev.hotpath.QueueRow;
import dev.hotpath.Warning;
import dev.hotpath.internal.instrument.manual.NoopProfiler;
import dev.hotpath.internal.record.support.Settings;
import dev.hotpath.testing.TestProfiler;
import dev.hotpath.testing.Workers;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class FlowRowsTests {

  private final TestProfiler test =
      new TestProfiler(new Settings("test", 2, 3, 64, 5000, false, false));
  private final Flow flow = test.profiler.flow();

  @Test
  void anUnnamedThingIsNamedAfterItsFileAndLine() {
    int line = new Throwable().getStackTrace()[0].getLineNumber();
    flow.logged().queue(new LinkedBlockingQueue<>());
    flow.lock(new ReentrantLock());

    assertThat(test.profiler.report().queues().get(0).name())
        .isEqualTo("FlowRowsTests.java:" + (line + 1));
    assertThat(test.profiler.report().locks().get(0).name())
        .isEqualTo("FlowRowsTests.java:" + (line + 2));
  }

  @Test
  void withProfilingOffEachThingComesBackAsItIs() {
    Flow off = NoopProfiler.INSTANCE.flow().logged();
    BlockingQueue<String> queue = new LinkedBlockingQueue<>();
    ExecutorService executor = ForkJoinPool.commonPool();
    Lock lock = new ReentrantLock();
    ReadWriteLock both = new ReentrantReadWriteLock();

    assertThat(off.queue("q", queue, String::length)).isSameAs(queue);
    assertThat(off.executor(executor)).isSameAs(executor);
    assertThat(off.lock(lock)).isSameAs(lock);
    assertThat(off.readWriteLock(both)).isSameAs(both);
  }

  @Test
  void namesPastTheLimitAddUpInOneRowUntilAResetFreesThoseThatAreGone() {
    Queue<Integer> kept = flow.queue("kept", new ConcurrentLinkedQueue<>());
    for (int order = 0; order < 100; order++) {
      flow.queue("order-" + order, new ConcurrentLinkedQueue<Integer>()).add(order);
    }
    assertThat(test.profiler.report().queues())
        .extracting(row -> row.name() + " " + row.sent())
        .containsExactlyInAnyOrder("kept 0", "order-0 1", "order-1 1", "<other> 98");
    assertThat(test.profiler.report().warnings())
        .extracting(Warning::kind)
        .containsExactly("too-many-names");

    Workers.until(
        () -> {
          System.gc();
          test.profiler.reset();
          return test.profiler.report().queues().size() == 1;
        });
    flow.queue("new", new ConcurrentLinkedQueue<Integer>());
    kept.add(1);
    assertThat(test.profiler.report().queues())
        .extracting(row -> row.name() + " " + row.sent())
        .containsExactlyInAnyOrder("kept 1", "new 0");
  }

  @Test
  void aMillionShortLivedQueuesLeaveNothingBehind() {
    long before = Heap.retainedBytes();
    WeakReference<Object> leftInAQueue = null;
    for (int i = 0; i < 1_000_000; i++) {
      Queue<Object> queue = flow.queue("per-request", new ConcurrentLinkedQueue<>());
      // The element refers to its queue, which must not keep either alive.
      queue.add(queue);
      leftInAQueue = i == 0 ? new WeakReference<>(queue) : leftInAQueue;
    }
    for (int i = 0; i < 50_000; i++) {
      flow.lock("per-request", new ReentrantLock()).lock();
    }

    // One byte for each queue would be a megabyte.
    Workers.until(
        () -> {
          test.pass(Duration.ofSeconds(1));
          return Heap.retainedBytes() - before < 1_000_000;
        });
    QueueRow row = test.profiler.report().queues().get(0);
    assertThat(row.state()).isEqualTo("gone");
    assertThat(row.sent()).isEqualTo(1_000_000);
    assertThat(row.queued()).isZero();
    assertThat(leftInAQueue.get()).isNull();
  }
}
