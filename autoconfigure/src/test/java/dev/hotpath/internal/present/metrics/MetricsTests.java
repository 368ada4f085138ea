package dev.hotpath.internal.present.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingCalls;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.record.counter.Counters;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.support.Settings;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.testing.TestProfiler;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MockClock;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.micrometer.core.instrument.config.MeterFilter;
import io.micrometer.core.instrument.simple.SimpleConfig;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MetricsTests {

  private static final String DURATION = "hotpath.function.duration";

  private final MockClock clock = new MockClock();
  private final SimpleMeterRegistry simple = new SimpleMeterRegistry(SimpleConfig.DEFAULT, clock);
  private final PrometheusMeterRegistry prometheus =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT, new PrometheusRegistry(), clock);
  private TestProfiler test = new TestProfiler();
  private RowFilter filter = new RowFilter(List.of(), List.of(), 200);
  private Bounds bounds = Bounds.DEFAULT;
  private MetricsPublisher publisher;

  @AfterEach
  void close() {
    publisher.close();
  }

  @Test
  void newRowGetsMetersInTheNextRoundAndANewFigureWithinSixRounds() {
    Operation row = test.recorder.addSection(Sections.SQL, List.of()).named("select ?");
    publishTo(simple);
    publisher.close();
    publisher.discover();
    test.recorder.record(row, 5);
    publisher.discover();
    assertThat(simple.find("hotpath.sql.duration").meters()).hasSize(1);

    Counters rows = new Counters().add(OutgoingSection.ROWS, 3);
    test.recorder.record(row, 5, false, frame -> frame.count(rows));
    for (int round = 0; round < 6; round++) {
      assertThat(simple.find("hotpath.sql.rows").meters()).isEmpty();
      publisher.discover();
    }
    assertThat(simple.get("hotpath.sql.rows").functionCounter().count()).isEqualTo(3);
  }

  @Test
  void outgoingCallsOfTheSameNameAreToldApartByTheirKind() {
    publishTo(simple, prometheus);
    for (String kind : List.of("redis", "mongodb")) {
      OutgoingCall call =
          new OutgoingCalls(test.recorder, kind, OutgoingKind.of(new Activity(kind), null))
              .enter("ping");
      test.clock.advance(kind.length());
      call.endOnce(kind.equals("redis") ? new IllegalStateException() : null);
    }
    publisher.refresh();

    assertThat(
            simple
                .get("hotpath.outgoing.duration")
                .tags("kind", "mongodb", "id", "ping")
                .functionTimer()
                .totalTime(TimeUnit.NANOSECONDS))
        .isEqualTo(7);
    assertThat(prometheus.scrape())
        .contains(
            "hotpath_outgoing_duration_seconds_count{id=\"ping\",kind=\"redis\"} 1",
            "hotpath_outgoing_errors_total{id=\"ping\",kind=\"redis\"} 1.0",
            "hotpath_outgoing_errors_total{id=\"ping\",kind=\"mongodb\"} 0.0");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void everyBucketCountsExactlyTheCallsUpToItsBoundAtAnyPrecision(int precision) {
    test = new TestProfiler(new Settings("test", precision, 2000, 64, 5000, false, false));
    bounds =
        Bounds.near(List.of(Duration.ofNanos(7), Duration.ofMillis(1), Duration.ofMillis(250)));
    publishTo(simple);
    List<Long> durations = new ArrayList<>();
    new Random(precision).doubles(2000).forEach(x -> durations.add((long) Math.pow(2, 30 * x)));
    for (int i = 0; i < bounds.size(); i++) {
      long bound = bounds.seconds(i).movePointRight(9).longValueExact();
      durations.addAll(List.of(bound - 1, bound, bound + 1));
    }
    durations.forEach(nanos -> test.call("a", nanos));
    publisher.refresh();

    assertThat(simple.get(DURATION + ".bucket").functionCounters())
        .allSatisfy(
            bucket -> {
              double le = Double.parseDouble(bucket.getId().getTag("le").replace("Inf", "1e99"));
              assertThat(bucket.count())
                  .isEqualTo(
                      (double) durations.stream().filter(nanos -> nanos / 1e9 <= le).count());
            })
        .extracting(bucket -> bucket.getId().getTag("le"))
        .containsExactlyInAnyOrder("0.000000007", "0.001015807", "0.251658239", "+Inf");
    assertThat(simple.get(DURATION).functionTimer().totalTime(TimeUnit.NANOSECONDS))
        .isEqualTo((double) durations.stream().mapToLong(Long::longValue).sum());
  }

  @Test
  void resetsThatRaceWithCallsAndScrapesNeverLowerACounterNorLoseACall() {
    publishTo(simple);
    test.call("a", 1);
    publisher.refresh();
    CompletableFuture<Void> work =
        CompletableFuture.runAsync(
            () -> {
              for (int i = 0; i < 500; i++) {
                test.call("a", 1);
                test.profiler.reset();
              }
            });

    List<Double> counts = new ArrayList<>();
    do {
      counts.add(calls("a"));
    } while (!work.isDone());
    work.join();

    assertThat(counts).isSorted();
    assertThat(calls("a")).isEqualTo(501);
  }

  @Test
  void rowsPastTheLimitAddUpInOtherAndResetsMakeNoRoom() {
    filter = new RowFilter(List.of("order*", "skip*"), List.of("*me"), 2);
    publishTo(simple);
    test.call("order-small", 1);
    test.call("order-large", 30);
    test.call("order-medium", 20);
    test.call("skip me", 99);
    test.call("foreign", 99);
    test.profiler.reset();
    for (int i = 0; i < 100; i++) {
      test.call("order-" + i, 99);
    }
    publisher.refresh();

    assertThat(simple.get(DURATION).meters())
        .extracting(meter -> meter.getId().getTag("id"))
        .containsExactlyInAnyOrder("order-large", "order-medium", "<other>");
    assertThat(calls("<other>")).isEqualTo(101);
  }

  @Test
  void aScrapeTakesOneReadingHoweverManyMetersItHas() {
    AtomicInteger readings = new AtomicInteger();
    test.recorder.collector().add(reading -> readings.incrementAndGet());
    test.call("a", 1);
    test.call("b", 1);
    publishTo(simple, prometheus);
    readings.set(0);

    simple.getMeters().stream().map(Meter::measure).forEach(all -> all.forEach(m -> m.getValue()));
    assertThat(readings).hasValue(1);
    prometheus.scrape();
    assertThat(readings).hasValue(2);
    test.call("new", 1);
    assertThat(scrape()).contains("hotpath_function_duration_seconds_count{id=\"new\"} 1");
    assertThat(readings).hasValue(3);
  }

  @Test
  void prometheusHistogramsObeyTheRegistrysTagsAndFilters() {
    prometheus
        .config()
        .commonTags("app", "shop")
        .meterFilter(MeterFilter.deny(id -> "secret".equals(id.getTag("id"))))
        .meterFilter(MeterFilter.replaceTagValues("id", id -> id.replaceAll("\\d", "")))
        .meterFilter(
            MeterFilter.deny(
                id -> id.getName().endsWith(".bucket") && "b".equals(id.getTag("id"))));
    List.of("a1", "a2", "b", "secret").forEach(name -> test.call(name, 1000));
    publishTo(prometheus);

    String text = scrape();

    assertThat(text)
        .contains("# TYPE hotpath_function_duration_seconds histogram")
        .contains("hotpath_function_duration_seconds_count{app=\"shop\",id=\"a\"} 2")
        .contains("_bucket{app=\"shop\",id=\"a\",le=\"0.001048575\"} 2")
        .containsOnlyOnce("_bucket{app=\"shop\",id=\"b\"")
        .doesNotContain("id=\"secret\"} 1", "id=\"secret\",le");
  }

  @Test
  void behindACompositeEachRegistryIsServedOnceInItsOwnWay() {
    test.call("a", 1);
    publishTo(new CompositeMeterRegistry(clock, List.of(simple, prometheus)), simple, prometheus);

    assertThat(calls("a")).isEqualTo(1);
    assertThat(scrape()).containsOnlyOnce("le=\"+Inf\"").doesNotContain("bucket_total");
  }

  @Test
  void longIdsAreCutAndStayApart() {
    String side = "😀".repeat(300);
    test.call(side + "x" + side, 1);
    test.call(side + "y" + side, 1);
    publishTo(simple);

    assertThat(simple.get(DURATION).meters())
        .extracting(meter -> meter.getId().getTag("id"))
        .hasSize(2)
        .allSatisfy(id -> assertThat(id.codePoints().count()).isLessThanOrEqualTo(250));
  }

  @Test
  void whatWasNotMeasuredHasNoMeter() {
    test.call("a", 1);
    publishTo(simple);

    assertThat(simple.find("hotpath.function.allocated").meters()).isEmpty();
    assertThat(simple.find("hotpath.function.process.cpu.time").meters()).isEmpty();
    assertThat(simple.find("hotpath.function.partly.followed").meters()).isEmpty();
    assertThat(simple.get("hotpath.function.errors").functionCounter().count()).isZero();
  }

  @Test
  void aStopwatchPublishesTheProcessCpuTime() {
    test = new TestProfiler(new Settings("test", 2, 2000, 64, 5000, false, true));
    test.profiler.start("phase");
    test.profiler.stop("phase");
    publishTo(simple, prometheus);

    assertThat(prometheus.scrape()).contains("hotpath_function_process_cpu_time_seconds_total{");
  }

  @Test
  void everyMetricNamesAFieldOfItsSection() {
    publishTo();

    MetricCatalog.OF_ROWS.forEach(
        (section, metrics) ->
            assertThat(metrics)
                .allSatisfy(
                    metric -> assertThat(section.shape().fields()).contains(metric.field())));
  }

  private void publishTo(MeterRegistry... registries) {
    Totals totals = Totals.create(test.recorder.collector(), filter, bounds);
    publisher = new MetricsPublisher(totals, () -> List.of(registries));
    publisher.afterSingletonsInstantiated();
    publisher.refresh();
  }

  private double calls(String id) {
    clock.addSeconds(1);
    return simple.get(DURATION).tag("id", id).functionTimer().count();
  }

  private String scrape() {
    clock.addSeconds(1);
    return prometheus.scrape();
  }
}
