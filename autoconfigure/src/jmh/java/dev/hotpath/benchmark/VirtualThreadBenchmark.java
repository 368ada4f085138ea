package dev.hotpath.benchmark;

import dev.hotpath.Probe;
import dev.hotpath.testing.VirtualThreads;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Calls on virtual threads, which share buffers. Needs Java 21 or later. */
@State(Scope.Benchmark)
public class VirtualThreadBenchmark {

  private static final int CALLS = 100_000;
  private static final int THREADS = 1_000;

  private final Probe probe = Profilers.profiler(false, false).probe("call");
  private final ExecutorService threads = VirtualThreads.executor();

  @Benchmark
  @OperationsPerInvocation(CALLS)
  public void probeOnOneThread() throws ExecutionException, InterruptedException {
    threads
        .submit(
            () -> {
              for (int i = 0; i < CALLS; i++) {
                probe.start().close();
              }
            })
        .get();
  }

  @Benchmark
  @OperationsPerInvocation(THREADS)
  public void newThreadWithOneCall() throws InterruptedException {
    onNewThreads(() -> probe.start().close());
  }

  @Benchmark
  @OperationsPerInvocation(THREADS)
  public void newThreadWithNoCall() throws InterruptedException {
    onNewThreads(() -> {});
  }

  private void onNewThreads(Runnable work) throws InterruptedException {
    CountDownLatch done = new CountDownLatch(THREADS);
    for (int i = 0; i < THREADS; i++) {
      threads.execute(
          () -> {
            work.run();
            done.countDown();
          });
    }
    done.await();
  }
}
