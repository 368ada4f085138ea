package dev.hotpath.internal.record;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.hotpath.FunctionRow;
import dev.hotpath.Guard;
import dev.hotpath.Profiler;
import dev.hotpath.internal.record.support.Settings;
import dev.hotpath.internal.record.support.Trace;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestProfiler;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.springframework.test.util.ReflectionTestUtils;

/** The profiler's own work is in no call's figures. */
class OwnTimeTests {

  @Test
  void turningAValueIntoTextIsNotTheCallersTime() {
    TestProfiler test = new TestProfiler();
    Object slowToPrint =
        new Object() {
          @Override
          public String toString() {
            test.clock.advance(1000);
            return "printed";
          }
        };

    try (Guard caller = test.profiler.guard("caller")) {
      test.clock.advance(5);
      test.profiler.checkpoint("step", slowToPrint);
    }

    assertThat(test.row("caller").totalNs()).isEqualTo(5);
  }

  @Test
  void lookingUpACalleesTraceIsNotTheCallersTime() {
    FakeClock clock = new FakeClock();
    Trace.Lookup slowLookup =
        () -> {
          clock.advance(1000);
          return null;
        };
    Profiler profiler = TestProfiler.on(new Recorder(TestProfiler.DEFAULTS, clock, slowLookup));

    profiler.measure("caller", () -> profiler.measure("callee", () -> clock.advance(60_000)));

    assertThat(profiler.report().functions())
        .extracting(FunctionRow::totalNs)
        .containsOnly(60_000L);
  }

  @Test
  void readingCpuTimeAndAllocationIsNotTheCallersSelfTime() {
    FakeClock clock = new FakeClock();
    Settings metered = new Settings("test", 2, 2000, 64, 5000, true, true);
    Recorder recorder = new Recorder(metered, clock, Trace.Lookup.NONE);
    Profiler profiler = TestProfiler.on(recorder);
    AtomicInteger readings = new AtomicInteger();
    Object slowToRead =
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {ThreadMXBean.class},
            (proxy, method, arguments) -> {
              clock.advance(1000);
              return (long) readings.incrementAndGet();
            });
    ReflectionTestUtils.setField(recorder.stack().meter, "threads", slowToRead);

    try (Guard caller = profiler.guard("caller")) {
      clock.advance(5);
      for (int i = 0; i < 10; i++) {
        profiler.measure("callee", () -> clock.advance(4000));
      }
    }

    assertThat(readings).hasValueGreaterThanOrEqualTo(40);
    FunctionRow caller = profiler.report().function("caller").orElseThrow();
    assertThat(caller.selfNs()).isEqualTo(5);
    assertThat(caller.totalNs()).isEqualTo(40_005);
  }

  @Test
  void timesOfDayFollowTheWallClockWhenTheMachineSleeps() {
    TestProfiler test = new TestProfiler();
    Instant before = test.clock.instant();
    test.call("row", 1);
    test.pass(Duration.ofSeconds(2));
    test.clock.sleep(Duration.ofHours(8));
    test.clock.advance(5);
    Instant after = test.clock.instant();
    test.call("row", 1);

    assertThat(test.details("row", null).require(CallsSection.RECENT))
        .extracting(call -> Instant.parse(call.require(Fields.AT)))
        .containsExactly(after, before);
  }
}
