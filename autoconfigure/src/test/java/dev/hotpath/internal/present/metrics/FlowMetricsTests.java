package dev.hotpath.internal.present.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.Guard;
import dev.hotpath.Profiler;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestApp;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.junit.jupiter.api.Test;

class FlowMetricsTests {

  private final FakeClock clock = new FakeClock();

  @Test
  void acrossAResetCountersAddUpAndGaugesShowThePresent() throws InterruptedException {
    try (TestApp app = TestApp.plain().with(clock).start()) {
      Profiler profiler = app.bean(Profiler.class);
      BlockingQueue<String> queue =
          profiler.flow().queue("orders", new ArrayBlockingQueue<>(3), String::length);
      Lock lock = profiler.flow().lock("stock", new ReentrantLock());
      for (int round = 0; round < 2; round++) {
        profiler.reset();
        queue.add("order");
        hold(lock);
        runOneTask(profiler);
      }
      try (Guard outer = profiler.guard("outer");
          Guard inner = profiler.guard("inner")) {
        clock.advance(Duration.ofSeconds(31));
        app.bean(MetricsPublisher.class).refresh();
        MeterRegistry meters = app.bean(MeterRegistry.class);

        assertThat(meters.get("hotpath.queue.sent").functionCounter().count()).isEqualTo(2);
        assertThat(meters.get("hotpath.queue.sent.bytes").functionCounter().count()).isEqualTo(10);
        assertThat(meters.get("hotpath.queue.queued").gauge().value()).isEqualTo(2);
        assertThat(meters.get("hotpath.queue.capacity").gauge().value()).isEqualTo(3);
        assertThat(meters.get("hotpath.lock.acquired").functionCounter().count()).isEqualTo(2);
        assertThat(meters.get("hotpath.lock.hold").functionTimer().totalTime(TimeUnit.SECONDS))
            .isEqualTo(2);
        assertThat(
                meters
                    .get("hotpath.executor.completed")
                    .tag("id", "mail")
                    .functionCounter()
                    .count())
            .isEqualTo(2);
        assertThat(meters.get("hotpath.stuck.calls").gauge().value()).isEqualTo(1);
      }
    }
  }

  private void hold(Lock lock) {
    lock.lock();
    try {
      clock.advance(Duration.ofSeconds(1));
    } finally {
      lock.unlock();
    }
  }

  private static void runOneTask(Profiler profiler) throws InterruptedException {
    ExecutorService executor = profiler.flow().executor("mail", Executors.newFixedThreadPool(1));
    executor.execute(() -> {});
    executor.shutdown();
    assertThat(executor.awaitTermination(60, TimeUnit.SECONDS)).isTrue();
  }
}
