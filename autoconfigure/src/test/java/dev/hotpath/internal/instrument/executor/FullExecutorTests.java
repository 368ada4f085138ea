package dev.hotpath.internal.instrument.executor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.FindingRow;
import dev.hotpath.Warning;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestApp;
import dev.hotpath.testing.TestProfiler;
import dev.hotpath.testing.VirtualThreads;
import dev.hotpath.testing.Workers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.support.ExecutorServiceAdapter;
import org.springframework.scheduling.annotation.EnableScheduling;

/** When an executor counts as full, and which setting its owner is told to raise. */
class FullExecutorTests {

  private final TestProfiler test = new TestProfiler();
  private final CompletableFuture<Boolean> gate = new CompletableFuture<>();

  @AfterEach
  void openGate() {
    gate.complete(true);
  }

  @ParameterizedTest
  @CsvSource({
    "taskScheduler, spring.task.scheduling.pool.size",
    "applicationTaskExecutor, spring.task.execution.pool.core-size"
  })
  void remedyNamesThePropertyThatSizesThatExecutor(String bean, String property) throws Exception {
    FakeClock clock = new FakeClock();
    try (TestApp app = TestApp.plain(Scheduling.class).with(clock).with(property + "=2").start()) {
      AsyncTaskExecutor executor = app.context().getBean(bean, AsyncTaskExecutor.class);
      List<Future<?>> tasks = new ArrayList<>();
      for (int i = 0; i < 12; i++) {
        tasks.add(executor.submit(gate::join));
      }
      clock.advance(Duration.ofSeconds(1));
      gate.complete(true);
      for (Future<?> task : tasks) {
        task.get();
      }
      Workers.until(() -> app.report().executors().stream().anyMatch(row -> row.completed() == 12));

      FindingRow finding = app.report().findings().get(0);
      assertThat(finding.message()).contains("It has 2 threads.");
      assertThat(finding.remedy()).containsOnlyOnce("spring.").contains(property);
    }
  }

  @Test
  void executorThatStartsAThreadForEachTaskIsNeverFull() {
    SimpleAsyncTaskExecutor executor = watched(new SimpleAsyncTaskExecutor());
    occupy(executor);
    // This thread is slow to start, as a virtual one is while every carrier is busy.
    executor.setThreadFactory(
        task ->
            new Thread(
                () -> {
                  gate.join();
                  task.run();
                }));
    executor.execute(() -> {});

    test.pass(Duration.ofSeconds(15));

    assertThat(test.profiler.report().executors().get(0).queued()).isOne();
    assertThat(test.profiler.report().warnings()).isEmpty();
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void executorOfVirtualThreadsIsNeverFull() {
    ExecutorService virtual = VirtualThreads.executor();
    AtomicBoolean first = new AtomicBoolean(true);
    ExecutorService slowToStart =
        new ExecutorServiceAdapter(
            task -> {
              boolean late = !first.getAndSet(false);
              virtual.execute(
                  () -> {
                    if (late) {
                      gate.join();
                    }
                    task.run();
                  });
            });
    ExecutorService executor = test.profiler.flow().executor("virtual", slowToStart);
    occupy(executor);
    executor.execute(() -> {});

    test.pass(Duration.ofSeconds(15));

    assertThat(test.profiler.report().executors().get(0).queued()).isOne();
    assertThat(test.profiler.report().warnings()).isEmpty();
    virtual.shutdown();
  }

  @Test
  void concurrencyLimitIsNamedInsteadOfThreads() {
    SimpleAsyncTaskExecutor executor = watched(new SimpleAsyncTaskExecutor());
    executor.setConcurrencyLimit(1);
    occupy(executor);
    new Thread(() -> executor.execute(() -> {})).start();
    Workers.until(() -> test.profiler.report().executors().get(0).queued() == 1);

    test.pass(Duration.ofSeconds(10));

    assertThat(test.profiler.report().warnings())
        .extracting(Warning::message)
        .singleElement()
        .asString()
        .contains("at its concurrency limit", "spring.task.execution.simple.concurrency-limit");
  }

  private SimpleAsyncTaskExecutor watched(SimpleAsyncTaskExecutor executor) {
    WatchingDecorator.install(executor, "applicationTaskExecutor", new Executors(test.recorder));
    return executor;
  }

  private void occupy(Executor executor) {
    executor.execute(gate::join);
    Workers.until(() -> test.profiler.report().executors().get(0).active() == 1);
  }

  @EnableScheduling
  static class Scheduling {}
}
