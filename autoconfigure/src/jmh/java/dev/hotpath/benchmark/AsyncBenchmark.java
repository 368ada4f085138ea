package dev.hotpath.benchmark;

import dev.hotpath.Measure;
import dev.hotpath.Profiler;
import dev.hotpath.testing.TestApp;
import java.util.concurrent.CompletableFuture;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import reactor.core.publisher.Mono;

/** Empty asynchronous methods and a stopwatch, without and with bytes and CPU time. */
@State(Scope.Benchmark)
public class AsyncBenchmark {

  public static class MeasuredBean {
    @Measure
    public CompletableFuture<Integer> future(CompletableFuture<Integer> result) {
      return result;
    }

    @Measure
    public Mono<Integer> mono() {
      return Mono.just(1);
    }
  }

  @Param({"false", "true"})
  public boolean usage;

  private TestApp app;
  private MeasuredBean measured;
  private Profiler profiler;

  @Setup
  public void start() {
    app =
        TestApp.plain(MeasuredBean.class)
            .with("profiling.allocation.enabled=" + usage, "profiling.cpu.enabled=" + usage)
            .start();
    measured = app.bean(MeasuredBean.class);
    profiler = app.bean(Profiler.class);
  }

  @TearDown
  public void stop() {
    app.close();
  }

  @Benchmark
  public boolean future() {
    return measured.future(new CompletableFuture<>()).complete(1);
  }

  @Benchmark
  public Object mono() {
    return measured.mono().subscribe();
  }

  @Benchmark
  public void stopwatch() {
    profiler.start("phase");
    profiler.stop("phase");
  }
}
