package dev.hotpath.internal.record;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.FunctionRow;
import dev.hotpath.Guard;
import dev.hotpath.Profiler;
import dev.hotpath.Report;
import dev.hotpath.internal.record.support.NanoClock;
import dev.hotpath.internal.record.support.Trace;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.testing.TestProfiler;
import dev.hotpath.testing.VirtualThreads;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;

@Tag("slow")
class ConcurrencyTests {

  private final Recorder recorder =
      new Recorder(TestProfiler.DEFAULTS, NanoClock.SYSTEM, Trace.Lookup.NONE);
  private final Profiler profiler = TestProfiler.on(recorder);

  @Test
  void eightWritersBesideAReaderLoseNoCall() throws InterruptedException {
    List<Thread> writers = startWriters(8, 100_000);
    long seen = 0;
    while (writers.stream().anyMatch(Thread::isAlive)) {
      long now = calls("inner");
      assertThat(now).isGreaterThanOrEqualTo(seen);
      seen = now;
      recorder.collector().tick();
      writers.get(0).join(1);
    }

    assertThat(List.of(calls("outer"), calls("inner"))).containsOnly(800_000L);
    Report report = profiler.report();
    assertThat(report.tree().get(0).totalNs())
        .isEqualTo(report.function("outer").orElseThrow().totalNs());
    assertThat(report.warnings()).isEmpty();
  }

  @Test
  void everyCallIsInExactlyOneResetOrInTheLastReport() {
    AtomicLong removed = new AtomicLong();
    recorder
        .collector()
        .onReset(
            snapshot ->
                snapshot
                    .rows(Sections.FUNCTIONS)
                    .forEach(row -> removed.addAndGet(row.require(TimingFields.DURATION).count())));
    List<Thread> writers = startWriters(4, 100_000);
    while (writers.stream().anyMatch(Thread::isAlive)) {
      profiler.reset();
    }

    assertThat(removed.get() + calls("outer") + calls("inner")).isEqualTo(800_000);
    assertThat(profiler.report().warnings()).isEmpty();
  }

  @Test
  void twentyThousandShortLivedThreadsLoseNoCallAndAreLetGo() throws InterruptedException {
    for (int batch = 0; batch < 1_000; batch++) {
      for (Thread writer : startWriters(20, 1)) {
        writer.join();
      }
    }

    assertThat(recorder.stacks()).hasSizeLessThan(1_000);
    assertThat(calls("inner")).isEqualTo(20_000);
    recorder.collector().tick();
    assertThat(recorder.stacks()).isEmpty();
  }

  @Test
  void callOfAnIdleThreadIsInTheNextReport() throws Exception {
    ExecutorService idle = Executors.newSingleThreadExecutor();
    idle.submit(() -> profiler.guard("once").close()).get();

    assertThat(calls("once")).isOne();
    idle.shutdown();
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void millionVirtualThreadsLoseNoCall() throws InterruptedException {
    ExecutorService threads = VirtualThreads.executor();
    Semaphore running = new Semaphore(10_000);
    for (int i = 0; i < 1_000_000; i++) {
      running.acquire();
      threads.execute(
          () -> {
            call();
            running.release();
          });
    }
    running.acquire(10_000);

    assertThat(List.of(calls("outer"), calls("inner"))).containsOnly(1_000_000L);
    assertThat(recorder.stacks()).hasSizeLessThan(100_000);
  }

  private List<Thread> startWriters(int count, int calls) {
    List<Thread> writers =
        Stream.generate(() -> new Thread(() -> IntStream.range(0, calls).forEach(i -> call())))
            .limit(count)
            .toList();
    writers.forEach(Thread::start);
    return writers;
  }

  private void call() {
    try (Guard outer = profiler.guard("outer")) {
      profiler.measure("inner", () -> {});
    }
  }

  private long calls(String name) {
    return profiler.report().function(name).map(FunctionRow::calls).orElse(0L);
  }
}
