package dev.hotpath.benchmark;

import dev.hotpath.Measure;
import dev.hotpath.testing.TestApp;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.util.function.IntUnaryOperator;
import org.aspectj.weaver.loadtime.ClassPreProcessorAgentAdapter;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Threads;

/** An empty method with {@code @Measure}, woven by the AspectJ agent's own transformer. */
@State(Scope.Benchmark)
public class WovenBenchmark {

  /** Named only in a string, so that nothing loads it before it is woven. */
  public static final class Work implements IntUnaryOperator {
    @Measure("woven")
    @Override
    public int applyAsInt(int argument) {
      return argument;
    }
  }

  @State(Scope.Benchmark)
  public static class Profiling {
    private TestApp app;

    @Setup
    public void start() {
      app = TestApp.plain().start();
    }

    @TearDown
    public void stop() {
      try (TestApp ending = app) {
        // Throws if the method was not woven.
        ending.row("woven");
      }
    }
  }

  private IntUnaryOperator work;
  private int argument = 1000;

  @Setup
  public void weave() throws Exception {
    String name = "dev/hotpath/benchmark/WovenBenchmark$Work";
    ClassLoader loader = WovenBenchmark.class.getClassLoader();
    try (InputStream plain = loader.getResourceAsStream(name + ".class")) {
      byte[] woven =
          new ClassPreProcessorAgentAdapter()
              .transform(loader, name, null, null, plain.readAllBytes());
      Class<?> type = MethodHandles.lookup().defineClass(woven);
      work = (IntUnaryOperator) type.getConstructor().newInstance();
    }
  }

  @Benchmark
  public int measure(Profiling profiling) {
    return work.applyAsInt(argument);
  }

  @Benchmark
  @Threads(2)
  public int measureOnTwoThreads(Profiling profiling) {
    return work.applyAsInt(argument);
  }

  @Benchmark
  public int off() {
    return work.applyAsInt(argument);
  }
}
