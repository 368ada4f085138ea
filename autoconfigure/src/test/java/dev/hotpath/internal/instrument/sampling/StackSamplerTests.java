package dev.hotpath.internal.instrument.sampling;

import static dev.hotpath.internal.instrument.sampling.MadeUpStacks.MILLISECOND;
import static dev.hotpath.internal.instrument.sampling.MadeUpStacks.SLEEP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import dev.hotpath.ActivityRow;
import dev.hotpath.FindingRow;
import dev.hotpath.HotspotRow;
import dev.hotpath.Warning;
import dev.hotpath.internal.instrument.root.CallScope;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingCalls;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.CodeFrame;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.openjdk.jol.info.GraphLayout;

@Tag("slow")
class StackSamplerTests {

  private static final String COMPUTE = "com.acme.Cart.total:41";

  private final MadeUpStacks app = new MadeUpStacks();

  @Test
  void sharesStayRightWhenTheBudgetAllowsFewStacks() {
    app.stackNs = MILLISECOND;
    app.spend(1, COMPUTE);
    long start = app.test.clock.nanoTime();
    app.requests(
        "GET /",
        30_000,
        i -> {
          app.spend(70, COMPUTE);
          app.spend(30, SLEEP, "com.acme.Cart.retry:7");
        });

    long elapsed = app.test.clock.nanoTime() - start;
    assertThat(app.stacksTaken * app.stackNs)
        .isBetween(elapsed / 125, (elapsed + SamplingBudget.SAVED_NS) / 100);
    assertThat(shares().get("application")).isCloseTo(70, within(1.0));
    assertThat(shares().get("sleep")).isCloseTo(30, within(1.0));
  }

  @Test
  void aFewRequestsAfterAQuietSpellAreSampledAtTheFullRate() {
    app.stackNs = MILLISECOND / 2;
    app.requests("GET /", 5, i -> app.spend(200, COMPUTE));

    assertThat(app.stacksTaken).isBetween(90L, 110L);
  }

  @Test
  void timedCallsKeepTheirExactTimeAndSamplesShareTheRest() {
    OutgoingCalls faxes =
        new OutgoingCalls(app.test.recorder, "fax", OutgoingKind.of(new Activity("faxing"), null));
    app.stackNs = 0;
    app.requests(
        "GET /",
        20,
        i -> {
          app.spend(13, COMPUTE);
          OutgoingCall call = faxes.enter("dial");
          app.spend(37, SLEEP, "org.example.Fax.dial", "com.acme.Cart.confirm:9");
          call.end();
        });

    assertThat(app.report().routes().get(0).activities())
        .extracting(ActivityRow::activity, ActivityRow::ns, ActivityRow::sampled)
        .containsExactly(
            tuple("faxing", 740 * MILLISECOND, false),
            tuple("application", 260 * MILLISECOND, true));
    assertThat(app.report().hotspots())
        .extracting(HotspotRow::location, HotspotRow::estimatedNs)
        .containsExactly(
            tuple("com.acme.Cart.confirm(Cart.java:9)", 740 * MILLISECOND),
            tuple("com.acme.Cart.total(Cart.java:41)", 260 * MILLISECOND));
  }

  @Test
  void tooFewSamplesNameNothing() {
    app.requests("GET /", 1, i -> app.spend(30, COMPUTE));

    assertThat(profileOf("GET /").samples()).isPositive();
    assertThat(shares()).containsExactly(Map.entry("unknown", 100.0));
    assertThat(app.report().hotspots()).isEmpty();
  }

  @Test
  void timeInWhichNoThreadWorksForARootIsUnknown() {
    for (int i = 0; i < 50; i++) {
      RootCall root = app.roots.enter(app.roots.named("GET /")).detach();
      try (CallScope scope = root.context().makeCurrent()) {
        app.spend(25, COMPUTE);
      }
      app.spend(75, COMPUTE);
      root.end();
    }

    assertThat(shares().get("application")).isCloseTo(25, within(3.0));
    assertThat(shares().get("unknown")).isCloseTo(75, within(3.0));
  }

  @Test
  void measuredCallOutsideAnyRootHasHotspotsAndAnIdleThreadHasNone() {
    app.spend(500, "com.acme.Idle.loop:1");
    assertThat(app.stacksTaken).isZero();
    app.test.profiler.measure("import", () -> app.spend(500, COMPUTE));

    assertThat(app.report().hotspots()).extracting(HotspotRow::root).containsExactly("import");
  }

  @Test
  void samplesObeyWindowsPauseAndReset() {
    app.requests("GET /", 10, i -> app.spend(100, "com.acme.Old.work:1"));
    app.spend(120_000, COMPUTE);
    app.requests("GET /", 10, i -> app.spend(100, COMPUTE));
    assertThat(app.report().hotspots()).hasSize(2);
    assertThat(app.test.report(Window.ONE_MINUTE).hotspots())
        .extracting(HotspotRow::location)
        .containsExactly("com.acme.Cart.total(Cart.java:41)");

    app.test.profiler.reset();
    long taken = app.stacksTaken;
    app.requests(
        "GET /",
        1,
        i -> {
          app.test.recorder.collector().setPaused(true);
          app.spend(500, COMPUTE);
        });
    assertThat(app.stacksTaken).isEqualTo(taken);
    assertThat(app.report().hotspots()).isEmpty();
  }

  @Test
  void aFailureWarnsOnceAndLeavesTheTimingsAlone() {
    app.failure = new SecurityException("no stacks");
    app.requests("GET /", 30, i -> app.spend(100, COMPUTE));

    assertThat(app.report().warnings()).extracting(Warning::kind).containsExactly("profiler-fault");
    assertThat(app.report().routes().get(0).calls()).isEqualTo(30);
  }

  @Test
  void stacksThatNeverRepeatTakeAtMost16MegabytesAndLoseNoTime() {
    Random random = new Random(1);
    SampleStore store =
        new SampleStore(
            app.test.clock, random, new WarmUp(() -> 0), List.of("com.acme"), line -> null, 1);
    KeptFrames kept = new KeptFrames(app.test.recorder.applicationCode(), store::shared);
    long added = 0;
    for (int slice = 0; slice < 100; slice++) {
      for (int request = 0; request < 20; request++) {
        RootCall root = app.roots.enter(app.roots.named("GET /" + random.nextInt(3)));
        // Half of the stacks have new names, and half only a new order of known ones.
        LongStream numbers = request % 2 == 0 ? random.longs(60) : random.longs(150, 0, 50);
        String[] frames =
            numbers.mapToObj(n -> "com.acme.generated.Class" + n + ".run").toArray(String[]::new);
        List<CodeFrame> stack = kept.of(MadeUpStacks.frames(frames));
        store.add(new SampledCall(root), Sample.ofThread(stack, false, false, MILLISECOND), 0);
        added += MILLISECOND;
        app.test.clock.advance(random.nextInt(1_000_000_000));
        root.end();
      }
      store.settle();
      store.seal(new Slices(slice, slice + 1));
    }

    System.setProperty("jol.magicFieldOffset", "true");
    assertThat(GraphLayout.parseInstance(store).totalSize()).isLessThan(14_000_000);
    app.test.recorder.collector().add(store);
    List<Row> trees =
        app.test
            .recorder
            .collector()
            .read(ReadRequest.of(List.of(Sections.STACKS), null))
            .rows(Sections.SAMPLES);
    assertThat(trees.stream().mapToLong(tree -> tree.require(Fields.TOTAL)).sum()).isEqualTo(added);
  }

  @Test
  void aVeryDeepStackKeepsItsEndsAndTheApplicationsFramesBetweenThem() {
    List<String> frames = new ArrayList<>(List.of(SLEEP));
    IntStream.range(0, 600)
        .forEach(i -> frames.add(i == 300 ? COMPUTE : "org.example.Step" + i + ".next"));

    app.requests("GET /", 5, i -> app.spend(100, frames.toArray(String[]::new)));

    assertThat(app.report().hotspots())
        .extracting(HotspotRow::activity, HotspotRow::location)
        .containsExactly(tuple("sleep", "com.acme.Cart.total(Cart.java:41)"));
  }

  @Test
  void oneRequestSoonAfterStartUpIsSampledAtTheFullRate() {
    app.stackNs = MILLISECOND / 2;
    app.requests(RoutesSection.START_UP, 1, i -> app.spend(20_000, COMPUTE));
    app.requests(RoutesSection.RUNNERS, 1, i -> app.spend(5_000, COMPUTE));
    app.pass(200);

    app.requests("GET /", 1, i -> app.spend(544, COMPUTE));

    assertThat(hotspotOf("GET /").samples()).isGreaterThanOrEqualTo(50);
  }

  @Test
  void aSteadyRouteHasNoSlowTailFromTheSamplersOwnPauses() {
    Random noise = new Random(1);
    app.stackNs = MILLISECOND / 2;

    app.requests("GET /", 60_000, i -> app.spend(2 + noise.nextDouble() / 20, SLEEP, COMPUTE));

    long samples = hotspotOf("GET /").samples();
    assertThat(samples).isGreaterThan(2000);
    RootProfile root = profileOf("GET /");
    assertThat(root.hotspots().get(0).time().slowSamples()).isLessThan(samples / 10.0);
    assertThat(app.report().findings()).extracting(FindingRow::kind).doesNotContain("slow-tail");
  }

  @Test
  void denseSamplingUsesATenthOfTheTimeAndEndsByItself() {
    app.stackNs = MILLISECOND / 2;
    app.requests("GET /", 600, i -> app.spend(100, COMPUTE));
    long before = app.stacksTaken;

    assertThat(app.test.recorder.collector().sampleDensely(Duration.ofSeconds(30))).isTrue();
    app.requests("GET /", 100, i -> app.spend(100, COMPUTE));
    assertThat(app.stacksTaken - before).isBetween(1900L, 2300L);
    assertThat(app.report().warnings()).extracting(Warning::kind).containsExactly("dense-sampling");

    app.requests("GET /", 200, i -> app.spend(100, COMPUTE));
    before = app.stacksTaken;
    app.requests("GET /", 100, i -> app.spend(100, COMPUTE));
    assertThat(app.stacksTaken - before).isBetween(180L, 220L);
    assertThat(app.report().warnings()).isEmpty();
  }

  @Test
  void withoutTheApplicationOnAnyStackTheReportSuggestsItsPackage() {
    app.requests(
        "GET /",
        20,
        i ->
            app.spend(
                50,
                "com.github.benmanes.caffeine.cache.Cache.get",
                "org.other.billing.Invoices.total",
                "org.springframework.web.method.support.InvocableHandlerMethod.doInvoke"));

    assertThat(app.report().hotspots()).extracting(HotspotRow::location).containsOnlyNulls();
    assertThat(app.report().warnings())
        .singleElement()
        .extracting(Warning::message)
        .asString()
        .contains("set profiling.packages=org.other.");

    app.requests("GET /", 1, i -> app.spend(50, COMPUTE));
    assertThat(app.report().warnings()).isEmpty();
  }

  private HotspotRow hotspotOf(String root) {
    return app.report().hotspots().stream()
        .filter(hotspot -> hotspot.root().equals(root))
        .findFirst()
        .orElseThrow();
  }

  private RootProfile profileOf(String root) {
    Snapshot snapshot = app.test.recorder.collector().read(ReadRequest.of(Sections.LISTED, null));
    return RootProfile.allOf(new Presentation(snapshot)).get(root);
  }

  private Map<String, Double> shares() {
    return app.report().routes().get(0).activities().stream()
        .collect(Collectors.toMap(ActivityRow::activity, ActivityRow::percent));
  }
}
