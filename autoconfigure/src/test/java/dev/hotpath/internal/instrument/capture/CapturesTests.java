package dev.hotpath.internal.instrument.capture;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingCalls;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.LiveProfile.CaptureRequests;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.capture.CaptureEvents;
import dev.hotpath.internal.report.capture.CapturesSection;
import dev.hotpath.internal.report.query.CaptureRows;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.SampleNodes;
import dev.hotpath.testing.TestProfiler;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Which calls are captured and what is kept of them, on a fake clock and without a sampler. */
class CapturesTests {

  private static final long MS = 1_000_000;
  private static final String ROOT = "GET /orders";

  private final TestProfiler test = new TestProfiler();
  private final Roots roots = test.roots();
  private final OutgoingCalls redis =
      new OutgoingCalls(test.recorder, "redis", OutgoingKind.of(Activity.REDIS, "Use MGET."));
  private Captures captures = new Captures(roots, false, Stream::empty);

  @Test
  void eventsKeepTheirOrderTheirCallersAndTheirExactTimes() {
    captures.captureNext(ROOT, 1);

    request(
        () -> {
          test.clock.advance(MS);
          test.profiler.measure(
              "load", () -> List.of("GET", "HGET").forEach(name -> call(name, 2 * MS)));
          test.call("render", 5 * MS);
        });

    Row capture = only();
    assertThat(capture.get(CapturesSection.DURATION)).isEqualTo(10 * MS);
    assertThat(capture.require(CapturesSection.EVENTS))
        .extracting(CapturesTests::describe)
        .containsExactly("load 1+4 in null", "GET 1+2 in 0", "HGET 3+2 in 0", "render 5+5 in null");
    assertThat(capture.require(CapturesSection.EVENTS))
        .allMatch(event -> event.get(CaptureEvents.LOCATION) == null);
    assertThat(capture.get(SampleNodes.SAMPLES)).isZero();
    assertThat(capture.get(CaptureRows.HOTSPOTS)).isEmpty();
  }

  @Test
  void capturingChangesNoFigure() {
    Runnable work = () -> test.profiler.measure("load", () -> call("GET", 2 * MS));
    request(work);
    List<Row> plain = test.read(ReadRequest.of(Sections.LISTED, null)).rows(Sections.TREE);
    test.profiler.reset();

    captures.captureNext(ROOT, 1);
    request(work);

    assertThat(all()).hasSize(1);
    assertThat(test.read(ReadRequest.of(Sections.LISTED, null)).rows(Sections.TREE))
        .isEqualTo(plain);
  }

  @Test
  void hundredThousandCallsAreFoldedAndLeaveRoomForWhatFollows() {
    captures.captureNext("*", 1);

    request(
        () -> {
          for (int i = 0; i < 100_000; i++) {
            test.profiler.measure("line", () -> call("GET", 1000));
          }
          call("SET", MS);
        });

    Row capture = only();
    assertThat(capture.require(CapturesSection.EVENTS)).hasSize(2 * EventLog.MOST_ALIKE + 3);
    assertThat(capture.require(CaptureRows.WATERFALL))
        .extracting(
            bar ->
                "%s %s x %s %s"
                    .formatted(
                        bar.get(CaptureEvents.DEPTH),
                        bar.get(CaptureEvents.CALLS),
                        bar.get(Fields.NAME),
                        bar.require(CaptureEvents.DURATION) / MS))
        .containsExactly("0 100000 x line 100", "1 100000 x GET 100", "0 1 x SET 1");
    assertThat(capture.require(CaptureRows.NOTES))
        .singleElement()
        .asString()
        .startsWith("199800 repeated calls were folded");
    assertThat(capture.require(CaptureRows.FINDINGS))
        .extracting(finding -> finding.get(FindingsSection.KIND))
        .containsExactly("n-plus-one");
  }

  @Test
  void callsBeyondTheLimitAreCounted() {
    captures.captureNext("*", 1);

    request(() -> IntStream.range(0, 700).forEach(i -> test.call("step " + i, 1000)));

    assertThat(only().require(CapturesSection.EVENTS)).hasSize(EventLog.MOST_EVENTS);
    assertThat(only().get(CapturesSection.OMITTED)).isEqualTo(200);
    assertThat(only().require(CaptureRows.NOTES).toString())
        .contains("200 more calls were left out");
  }

  @Test
  void requestForACaptureExpires() {
    captures.captureNext(ROOT, 1);
    test.clock.advance(CaptureRequests.LONGEST_WAIT);

    request(() -> {});

    assertThat(all()).isEmpty();
  }

  @Test
  void everyRequestKeepsTheLastHundredNewestFirst() {
    captures = new Captures(roots, true, Stream::empty);

    for (long millis = 1; millis <= 130; millis++) {
      long nanos = millis * MS;
      request(() -> test.clock.advance(nanos));
    }

    assertThat(all()).hasSize(100);
    assertThat(all().get(0).get(CapturesSection.DURATION)).isEqualTo(130 * MS);
    assertThat(all().get(99).get(CapturesSection.DURATION)).isEqualTo(31 * MS);
    test.profiler.reset();
    assertThat(all()).isEmpty();
  }

  @Test
  void whatRanBeforeARequestHadItsNameIsIncluded() {
    captures.captureNext(ROOT, 1);

    for (String name : List.of("GET /other", ROOT)) {
      RootCall root = roots.enter(roots.declared("<filters>"));
      call("GET", MS);
      root.rename(roots.named(name));
      root.end();
    }

    assertThat(only().get(CapturesSection.ROOT)).isEqualTo(ROOT);
    assertThat(only().require(CapturesSection.EVENTS))
        .extracting(CapturesTests::describe)
        .containsExactly("GET 0+1 in null");
  }

  @Test
  void farSlowerCallIsCapturedFromTheMomentWhenThatIsKnown() {
    IntStream.range(0, 20).forEach(i -> request(() -> call("GET", 30 * MS)));
    test.pass(Duration.ofSeconds(1));
    request(() -> call("GET", 140 * MS));
    assertThat(all()).isEmpty();

    request(
        () -> {
          call("EARLY", MS);
          test.profiler.measure("load", () -> call("GET", 900 * MS));
          call("SET", MS);
        });

    assertThat(only().get(CapturesSection.USUAL)).isBetween(30 * MS, 40 * MS);
    assertThat(only().get(CapturesSection.FROM)).isEqualTo(901 * MS);
    assertThat(only().require(CapturesSection.EVENTS))
        .extracting(CapturesTests::describe)
        .containsExactly("load 1+900 in null", "GET 1+900 in 0", "SET 901+1 in null");
  }

  @Test
  void callThatHangsIsShownAfterAMinute() {
    captures.captureNext(ROOT, 1);

    request(() -> test.profiler.measure("hang", () -> test.pass(Duration.ofSeconds(90))));

    assertThat(only().get(CapturesSection.OPEN)).isTrue();
    Row event = only().require(CapturesSection.EVENTS).get(0);
    assertThat(describe(event)).isEqualTo("hang 0+60000 in null");
    assertThat(event.get(CapturesSection.OPEN)).isTrue();
  }

  @Test
  void callsOfAnotherRootOnTheSameThreadStayOut() {
    captures.captureNext(ROOT, 1);

    request(
        () -> {
          RootCall inner = roots.enter(roots.named("@Scheduled Job.run"));
          call("DEL", 7 * MS);
          inner.end();
          call("GET", MS);
        });
    test.call("afterwards", MS);

    assertThat(only().require(CapturesSection.EVENTS))
        .extracting(CapturesTests::describe)
        .containsExactly("GET 0+1 in null");
  }

  private void request(Runnable work) {
    RootCall root = roots.enter(roots.named(ROOT));
    work.run();
    root.end();
  }

  private void call(String name, long nanos) {
    OutgoingCall call = redis.enter(name);
    test.clock.advance(nanos);
    call.end();
  }

  private List<Row> all() {
    return test.read(ReadRequest.of(List.of(Sections.CAPTURES), null))
        .page(Sections.CAPTURES)
        .rows();
  }

  private Row only() {
    assertThat(all()).hasSize(1);
    return all().get(0);
  }

  private static String describe(Row event) {
    return "%s %s+%s in %s"
        .formatted(
            event.get(Fields.NAME),
            event.require(CaptureEvents.START) / MS,
            event.require(CaptureEvents.DURATION) / MS,
            event.get(CaptureEvents.PARENT));
  }
}
