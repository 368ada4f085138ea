package dev.hotpath.heap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hotpath.HotspotRow;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.record.SnapshotCollector;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.SectionSource;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.testing.ChildJvm;
import dev.hotpath.testing.TestApp;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.io.TempDir;

/** The application fills its heap to the last byte, holds that for a while, and lets go. */
@EnabledIf(ChildJvm.ONCE_IN_CI)
@Tag("slow")
class FullHeapTests {

  private static final String AFTER = "job after the full heap";
  private static final long FULL_NS = Duration.ofSeconds(3).toNanos();

  private static volatile String currentRoot = "job before";
  private static Object[] ballast;

  @Test
  void samplesWindowsMetricsAndReportsGoOnAfterwards(@TempDir Path folder) throws IOException {
    try (ChildJvm application =
        new ChildJvm(FullHeapTests.class, folder, "-Xmx48m", "-XX:+UseSerialGC")) {
      assertThat(application.awaitLine("Warnings: "))
          .contains("profiler-fault")
          .doesNotContain("profiler-stopped");
    }
  }

  public static void main(String[] args) {
    Path file = Path.of(args[0], "report.txt");
    try (TestApp app =
        TestApp.plain()
            .with("profiling.report.interval=200ms", "profiling.report.file=" + file)
            .start()) {
      startWorker(app.bean(Roots.class));
      waitFor("the first samples", () -> isSampled(app, currentRoot) && Files.exists(file));
      List<Thread> ours = ourThreads();

      fillTheHeap();
      currentRoot = AFTER;

      assertThat(ours).hasSizeGreaterThanOrEqualTo(5).allMatch(Thread::isAlive);
      SnapshotCollector collector = app.bean(SnapshotCollector.class);
      AtomicInteger ticks = countTicks(collector);
      waitFor("housekeeping", () -> ticks.get() > 0);
      waitFor("samples", () -> isSampled(app, AFTER));
      waitFor("a report", () -> Files.readString(file).contains(AFTER));
      waitFor("meters", () -> hasMeter(app.bean(MeterRegistry.class)));
      waitFor("the next ten seconds of a window", () -> periodsOfTheLastMinute(collector) > 1);
      assertThat(app.report().inflight()).allMatch(call -> call.name().equals(AFTER));
      System.out.println("Warnings: " + app.report().warnings());
    }
  }

  private static void startWorker(Roots roots) {
    Thread worker =
        new Thread(
            () -> {
              while (true) {
                try {
                  RootCall call = roots.enter(roots.named(currentRoot));
                  LockSupport.parkNanos(50_000_000);
                  if (call != null) {
                    call.end();
                  }
                } catch (OutOfMemoryError expected) {
                  // The application loses this job, and goes on with the next.
                }
              }
            });
    worker.setDaemon(true);
    worker.start();
  }

  /** Goes on filling, to take what other threads let go of when they fail. */
  private static void fillTheHeap() {
    int size = 1 << 16;
    long fullSince = System.nanoTime();
    while (size > 1 || System.nanoTime() - fullSince < FULL_NS) {
      try {
        Object[] more = new Object[size];
        more[0] = ballast;
        ballast = more;
      } catch (OutOfMemoryError expected) {
        if (size > 1) {
          size /= 16;
          fullSince = System.nanoTime();
        }
      }
    }
    ballast = null;
  }

  private static List<Thread> ourThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().startsWith("hotpath-"))
        .toList();
  }

  private static AtomicInteger countTicks(SnapshotCollector collector) {
    AtomicInteger ticks = new AtomicInteger();
    collector.add(
        new SectionSource() {
          @Override
          public void read(Reading reading) {}

          @Override
          public void tick(long now) {
            ticks.incrementAndGet();
          }
        });
    return ticks;
  }

  private static boolean isSampled(TestApp app, String root) {
    return app.report().hotspots().stream().map(HotspotRow::root).anyMatch(root::equals);
  }

  private static boolean hasMeter(MeterRegistry registry) {
    return registry.getMeters().stream().anyMatch(m -> m.getId().toString().contains(AFTER));
  }

  private static int periodsOfTheLastMinute(SnapshotCollector collector) {
    return collector
        .read(ReadRequest.of(List.of(Sections.CALLS), Window.ONE_MINUTE))
        .rows(Sections.CALLS)
        .stream()
        .filter(row -> AFTER.equals(row.get(Fields.ID)))
        .mapToInt(row -> row.get(CallsSection.HISTORY, List.of()).size())
        .sum();
  }

  private static void waitFor(String what, Callable<Boolean> condition) {
    await(what).dontCatchUncaughtExceptions().atMost(Duration.ofMinutes(1)).until(condition);
  }
}
