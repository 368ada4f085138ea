package dev.hotpath.internal.instrument.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.instrument.capture.Captures;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.capture.CaptureEvents;
import dev.hotpath.internal.report.capture.CapturesSection;
import dev.hotpath.internal.report.query.CaptureRows;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.SampleNodes;
import dev.hotpath.testing.TestProfiler;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The rate and the budget of captures, with made-up stacks that each take half a millisecond. */
class CaptureSamplerTests {

  private static final long MS = 1_000_000;
  private static final long STACK_NS = MS / 2;
  private static final String ROOT = "GET /orders";

  private final TestProfiler test = TestProfiler.of("com.acme");
  private final Roots roots = test.roots();
  private final Captures captures = new Captures(roots, false, Stream::empty);
  private long stacks;
  private int line = 1;

  private final CaptureSampler sampler =
      new CaptureSampler(
          test.recorder,
          captures,
          0.01,
          new ThreadStack.Source() {
            @Override
            public ThreadStack stackOf(Thread thread) {
              stacks++;
              test.clock.advance(STACK_NS);
              StackTraceElement sleep =
                  new StackTraceElement("java.lang.Thread", "sleep", null, -2);
              return new ThreadStack(
                  new StackTraceElement[] {
                    sleep, new StackTraceElement("com.acme.Shop", "run", "Shop.java", line)
                  },
                  false);
            }

            @Override
            public long loadedClasses() {
              return 0;
            }
          },
          new Random(1),
          () -> {});

  @Test
  void requestOf150MsHasAtLeast50SamplesAndItsWaitsInOrder() {
    captures.captureNext(ROOT, 1);

    request(100, 50);

    Row capture = all().get(0);
    assertThat(capture.get(SampleNodes.SAMPLES)).isGreaterThanOrEqualTo(50);
    assertThat(capture.require(CaptureRows.HOTSPOTS).get(0).get(HotspotsSection.PERCENT))
        .isBetween(63.0, 70.0);
    List<Row> waits = capture.require(CapturesSection.EVENTS);
    assertThat(waits)
        .extracting(wait -> wait.get(Fields.NAME) + " " + wait.get(CaptureEvents.LOCATION))
        .containsExactly(
            "sleep com.acme.Shop.run(Shop.java:1)", "sleep com.acme.Shop.run(Shop.java:2)");
    assertThat(waits.get(1).get(CaptureEvents.START)).isBetween(97 * MS, 103 * MS);
    assertThat(capture.require(CaptureRows.FINDINGS)).isNotEmpty();
  }

  @Test
  void longCallFallsToATenthOfTheTime() {
    captures.captureNext(ROOT, 1);

    request(50_000);

    assertThat(stacks * STACK_NS).isBetween(4_500 * MS, 5_500 * MS);
  }

  @Test
  void slowCallIsFoundAndItsEarlierTimeStaysUnknown() {
    IntStream.range(0, 20).forEach(i -> request(40));
    test.pass(Duration.ofSeconds(1));
    assertThat(stacks).isZero();

    request(150, 350);

    Row capture = all().get(0);
    assertThat(capture.get(CapturesSection.FROM)).isBetween(200 * MS, 230 * MS);
    assertThat(capture.require(CaptureRows.ACTIVITIES))
        .extracting(part -> part.get(RoutesSection.ACTIVITY))
        .containsExactly("sleep", "unknown");
    assertThat(capture.require(CaptureRows.HOTSPOTS))
        .singleElement()
        .satisfies(
            hotspot ->
                assertThat(hotspot.get(HotspotsSection.ESTIMATED)).isBetween(260 * MS, 300 * MS));
  }

  @Test
  void slowCallsStayWithinAQuarterOfTheBudgetAndLeaveWhatWasAskedFor() {
    captures.captureNext(ROOT, 1);
    request(1);
    sampler.step();
    long start = test.clock.nanoTime();

    for (int round = 0; round < 600; round++) {
      IntStream.range(0, 30).forEach(i -> request(1));
      test.pass(Duration.ofSeconds(1));
      request(500);
    }

    double allowedNs = 0.0025 * (double) (test.clock.nanoTime() - start + SamplingBudget.SAVED_NS);
    assertThat((double) sampler.drainSlowUsedNs()).isBetween(allowedNs / 2, allowedNs);
    assertThat(all())
        .hasSize(21)
        .filteredOn(capture -> capture.get(CapturesSection.USUAL) == null)
        .hasSize(1);
  }

  /** A call that sleeps for these times on one line after another. */
  private void request(long... millis) {
    RootCall root = roots.enter(roots.named(ROOT));
    for (line = 1; line <= millis.length; line++) {
      long end = test.clock.nanoTime() + millis[line - 1] * MS;
      while (end - test.clock.nanoTime() > 0) {
        long waitNs = Math.min(10 * MS, sampler.step());
        test.clock.advance(Math.max(0, Math.min(waitNs, end - test.clock.nanoTime())));
      }
    }
    root.end();
  }

  private List<Row> all() {
    return test.read(ReadRequest.of(List.of(Sections.CAPTURES), null))
        .page(Sections.CAPTURES)
        .rows();
  }
}
