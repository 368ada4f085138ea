package dev.hotpath.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.Hotpath;
import dev.hotpath.Measure;
import dev.hotpath.Probe;
import dev.hotpath.Profiler;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.LiveProfile;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.testing.TestApp;
import dev.hotpath.testing.Workers;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.slf4j.MDC;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

@ExtendWith(OutputCaptureExtension.class)
@Tag("slow")
class LifecycleTests {

  private static final Probe STATIC = Hotpath.profiler().probe("static");

  static class Service {
    @Measure
    public void work() {
      STATIC.start().close();
    }
  }

  @ImportAutoConfiguration({HotpathAutoConfiguration.class, HotpathMethodsAutoConfiguration.class})
  static class Core {}

  @Test
  void hundredRestartsLeaveNoThreadAndNoRecorderBehind() throws InterruptedException {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    List<WeakReference<Recorder>> recorders = new ArrayList<>();
    for (int i = 0; i < 100; i++) {
      recorders.add(runOnce());
    }

    assertThat(Thread.getAllStackTraces().keySet())
        .filteredOn(thread -> thread.getName().startsWith("hotpath"))
        .isSubsetOf(before);
    // A thread that is just ending, or the compiler, can hold the last one for a moment.
    Workers.until(
        () -> {
          System.gc();
          return recorders.stream().allMatch(recorder -> recorder.get() == null);
        });
  }

  @Test
  void traceLoggerPrintsEachCallOffTheCallersThread(CapturedOutput output) {
    try (TestApp app =
        TestApp.plain()
            .with("logging.level.dev.hotpath.calls=trace", "logging.pattern.console=%t %m%n")
            .start()) {
      app.bean(Profiler.class).record("forged\nline", Duration.ofNanos(12));
    } finally {
      ((ch.qos.logback.classic.Logger) org.slf4j.LoggerFactory.getLogger("dev.hotpath.calls"))
          .setLevel(null);
    }

    assertThat(output.getOut())
        .containsPattern(
            "housekeeper.*forged\\?line took 12 ns on " + Thread.currentThread().getName());
  }

  @Test
  void slowCallHasTheTraceIdOfTheLoggingContext() {
    try (TestApp app = TestApp.plain(Service.class).start();
        MDC.MDCCloseable trace = MDC.putCloseable("traceId", "4bf92f35")) {
      app.bean(Service.class).work();

      Snapshot details =
          app.bean(LiveProfile.class)
              .read(new ReadRequest(Set.of(Sections.CALLS), null, "static"::equals));
      assertThat(
              details
                  .rows(Sections.CALLS)
                  .get(0)
                  .require(CallsSection.SLOWEST)
                  .get(0)
                  .get(CallsSection.TRACE_ID))
          .isEqualTo("4bf92f35");
    }
  }

  private static WeakReference<Recorder> runOnce() {
    try (var context = new AnnotationConfigApplicationContext()) {
      TestPropertyValues.of("profiling.enabled=true").applyTo(context);
      context.register(Service.class, Core.class);
      context.refresh();
      context.getBean(Service.class).work();
      assertThat(context.getBean(Profiler.class).report().functions()).hasSize(2);
      return new WeakReference<>(context.getBean(Recorder.class));
    }
  }
}
