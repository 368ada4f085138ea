package dev.hotpath.internal.record;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.hotpath.Warning;
import dev.hotpath.internal.present.background.PeriodicTask;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.support.DaemonLoop;
import dev.hotpath.internal.report.live.BackgroundLoop;
import dev.hotpath.testing.TestProfiler;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

/** Our threads outlive whatever is thrown at them. {@code FullHeapTests} uses a real full heap. */
class BackgroundLoopTests {

  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private final TestProfiler test = new TestProfiler();

  @Test
  void aPeriodicTaskGoesOnAfterAnErrorAndTheReportSaysSo() {
    AtomicInteger runs = new AtomicInteger();
    Runnable work =
        () -> {
          if (runs.incrementAndGet() == 1) {
            throw new OutOfMemoryError();
          }
        };
    try (PeriodicTask task = new PeriodicTask(test.recorder.collector(), "hotpath-test", work)) {
      task.start(Duration.ZERO, Duration.ofMillis(1));

      await().atMost(PATIENCE).until(() -> runs.get() > 2);
    }

    assertThat(test.profiler.report().warnings())
        .extracting(Warning::kind, Warning::subject)
        .containsExactly(tuple("profiler-fault", "hotpath-test"));
  }

  @Test
  void aFailureIsToldLaterIfTheListenerRunsOutOfMemoryToo() throws Exception {
    Error planted = new OutOfMemoryError();
    AtomicInteger steps = new AtomicInteger();
    CompletableFuture<Throwable> told = new CompletableFuture<>();
    DaemonLoop.FailureListener listener =
        (thread, cause, stopped) -> {
          if (steps.get() < 3) {
            throw new OutOfMemoryError();
          }
          told.complete(cause);
        };

    try (DaemonLoop loop =
        new DaemonLoop(
            "hotpath-test",
            listener,
            running -> {
              if (steps.incrementAndGet() == 1) {
                throw planted;
              }
              running.park(1_000_000);
            })) {
      assertThat(told.get(1, TimeUnit.MINUTES)).isSameAs(planted);
    }
  }

  @Test
  void workThatKeepsFailingIsReportedAsStoppedUntilItRecovers() {
    AtomicBoolean broken = new AtomicBoolean(true);
    try (BackgroundLoop loop =
        test.recorder
            .collector()
            .startLoop(
                "hotpath-test",
                running -> {
                  if (broken.get()) {
                    throw new NoClassDefFoundError();
                  }
                  running.sleep(1_000_000);
                })) {
      await().atMost(PATIENCE).until(() -> kinds().contains("profiler-stopped"));
      test.profiler.reset();
      assertThat(kinds()).contains("profiler-stopped");

      broken.set(false);

      await().atMost(PATIENCE).until(() -> !kinds().contains("profiler-stopped"));
    }
  }

  @Test
  void sleepEndsEarlyOnlyWhenTheLoopIsClosed() throws Exception {
    CountDownLatch started = new CountDownLatch(1);
    CompletableFuture<Boolean> slept = new CompletableFuture<>();
    try (DaemonLoop loop =
        new DaemonLoop(
            "hotpath-test",
            (thread, cause, stopped) -> {},
            running -> {
              LockSupport.unpark(Thread.currentThread());
              started.countDown();
              slept.complete(running.sleep(Long.MAX_VALUE));
            })) {
      started.await();
    }

    assertThat(slept.get(1, TimeUnit.MINUTES)).isFalse();
  }

  @Test
  void anErrorInOneSectionLeavesTheOthers() {
    test.call("work", 5);
    test.recorder
        .collector()
        .add(
            (Reading reading) -> {
              throw new StackOverflowError();
            });

    assertThat(test.row("work").calls()).isOne();
    assertThat(kinds()).containsExactly("profiler-fault");
  }

  private List<String> kinds() {
    return test.profiler.report().warnings().stream().map(Warning::kind).toList();
  }
}
