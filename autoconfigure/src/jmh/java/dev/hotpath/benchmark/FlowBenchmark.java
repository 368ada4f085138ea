package dev.hotpath.benchmark;

import dev.hotpath.Flow;
import io.micrometer.core.instrument.binder.jvm.ExecutorServiceMetrics;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Watched queues, locks and executors beside bare ones: what watching adds is the difference. */
public class FlowBenchmark {

  private static final int TASKS = 1000;

  /** A queue and a lock. */
  @State(Scope.Benchmark)
  public static class Things {
    @Param({"bare", "watched"})
    public String kind;

    BlockingQueue<Object> queue = new ArrayBlockingQueue<>(1024);
    Lock lock = new ReentrantLock();

    @Setup
    public void watch() {
      if (kind.equals("watched")) {
        Flow flow = Profilers.profiler(false, false).flow();
        queue = flow.queue("queue", queue);
        lock = flow.lock("lock", lock);
      }
    }
  }

  /** A pool of one thread, and an executor without any, which leaves only the bookkeeping. */
  @State(Scope.Benchmark)
  public static class Pools {
    @Param({"bare", "watched", "micrometer"})
    public String kind;

    ExecutorService pool;
    ExecutorService direct;

    @Setup
    public void start() {
      pool = watch("pool", Executors.newFixedThreadPool(1));
      direct = watch("direct", new Direct());
    }

    @TearDown
    public void stop() {
      pool.shutdownNow();
    }

    private ExecutorService watch(String name, ExecutorService bare) {
      return switch (kind) {
        case "watched" -> Profilers.profiler(false, false).flow().executor(name, bare);
        case "micrometer" -> ExecutorServiceMetrics.monitor(new SimpleMeterRegistry(), bare, name);
        default -> bare;
      };
    }
  }

  @Benchmark
  public Object offerAndPoll(Things things) {
    things.queue.offer(new Object());
    return things.queue.poll();
  }

  @Benchmark
  @SuppressWarnings("LockNotBeforeTry")
  public void lockAndUnlock(Things things) {
    things.lock.lock();
    things.lock.unlock();
  }

  @Benchmark
  public void executeDirectly(Pools pools) {
    pools.direct.execute(() -> {});
  }

  @Benchmark
  @OperationsPerInvocation(TASKS)
  public void executeInPool(Pools pools) throws InterruptedException {
    CountDownLatch done = new CountDownLatch(TASKS);
    Runnable task = done::countDown;
    for (int i = 0; i < TASKS; i++) {
      pools.pool.execute(task);
    }
    done.await();
  }

  private static final class Direct extends AbstractExecutorService {

    /** The task escapes, as it would into a pool, or the compiler would not even allocate it. */
    @SuppressWarnings("UnusedVariable")
    private Runnable latest;

    @Override
    public void execute(Runnable task) {
      latest = task;
      task.run();
    }

    @Override
    public void shutdown() {}

    @Override
    public List<Runnable> shutdownNow() {
      return List.of();
    }

    @Override
    public boolean isShutdown() {
      return false;
    }

    @Override
    public boolean isTerminated() {
      return false;
    }

    @Override
    public boolean awaitTermination(long timeout, TimeUnit unit) {
      return false;
    }
  }
}
