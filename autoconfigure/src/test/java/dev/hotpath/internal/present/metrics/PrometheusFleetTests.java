package dev.hotpath.internal.present.metrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.jayway.jsonpath.JsonPath;
import dev.hotpath.Profiler;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.SectionSource;
import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.InflightSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.testing.TestApp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real Prometheus scrapes a fast and a slow instance. */
@Tag("slow")
class PrometheusFleetTests {

  private static final Path RULES = Path.of("../docs/monitoring/alerts.yml");
  private static final Path DASHBOARD = Path.of("../docs/monitoring/grafana-dashboard.json");
  private static final String ODD_NAME = "say \"hi\"\n\\ <b> 注文 😀";

  private static final List<TestApp> apps = new ArrayList<>();
  private static final List<Long> durations = new ArrayList<>();
  private static Prometheus prometheus;

  @BeforeAll
  static void scrapeTwoInstances(@TempDir Path folder) throws IOException {
    Prometheus.assumeInstalled();
    start(2_000_000, 9_700, "profiling.precision=3");
    start(400_000_000, 300, "profiling.precision=1");
    prometheus = Prometheus.scraping(apps, RULES, folder);
    await()
        .atMost(Duration.ofSeconds(90))
        .until(() -> prometheus.query("rate(hotpath_queue_sent_total[1m]) > 0").size() == 2);
  }

  private static void start(long medianNs, int calls, String property) {
    TestApp app =
        TestApp.mvc()
            .with("test.with=prometheus", "management.endpoints.web.exposure.include=prometheus")
            .with("profiling.metrics.exclude=GET /actuator*", property)
            .start();
    apps.add(app);
    Profiler profiler = app.bean(Profiler.class);
    Random random = new Random(calls);
    for (int i = 0; i < calls; i++) {
      long nanos = (long) (medianNs * Math.exp(0.5 * random.nextGaussian()));
      durations.add(nanos);
      profiler.record("checkout", Duration.ofNanos(nanos));
      if (i == calls / 2) {
        profiler.reset();
      }
    }
    profiler.record(ODD_NAME, Duration.ofMillis(1));
    app.bean(Recorder.class).collector().add(new BusyEverywhere());
    app.bean(MetricsPublisher.class).refresh();
    // The first scrape loads many classes, which could outlast Prometheus's patience.
    app.get("/actuator/prometheus");
  }

  @AfterAll
  static void stop() {
    if (prometheus != null) {
      prometheus.close();
    }
    apps.forEach(TestApp::close);
  }

  @Test
  void theFleetsP99LiesInTheBucketOfTheTrueOneWhereTheAverageOfP99sDoesNot() {
    long truth = durations.stream().sorted().toList().get(durations.size() * 99 / 100 - 1);
    double low = (Long.highestOneBit(truth) - 1) / 1e9;
    double high = (2 * Long.highestOneBit(truth) - 1) / 1e9;
    String buckets = "hotpath_function_duration_seconds_bucket{id='checkout'}";

    double fleet =
        prometheus.query("histogram_quantile(0.99, sum by (le) (" + buckets + "))").get(0);
    double averaged = prometheus.query("avg(histogram_quantile(0.99, " + buckets + "))").get(0);

    assertThat(fleet).isBetween(low, high);
    assertThat(averaged).isGreaterThan(high);
    assertThat(prometheus.query("sum(hotpath_function_duration_seconds_count{id='checkout'})"))
        .containsExactly(10_000.0);
  }

  @Test
  void everyQueryOfTheDashboardGivesFigures() throws IOException {
    String dashboard = Files.readString(DASHBOARD);
    List<String> queries = new ArrayList<>(JsonPath.<List<String>>read(dashboard, "$..expr"));
    List<String> variables = JsonPath.read(dashboard, "$..list[?(@.type == 'query')].query");
    variables.forEach(
        query ->
            queries.add(query.replaceAll("label_values\\((.*), (\\w+)\\)", "count by ($2) ($1)")));

    assertThat(queries)
        .hasSizeGreaterThan(20)
        .allSatisfy(
            query ->
                assertThat(
                        prometheus.query(
                            query
                                .replaceAll("\\$job|\\$instance", ".*")
                                .replace("$quantile", "0.99")
                                .replace("$__rate_interval", "1m")))
                    .isNotEmpty()
                    .allMatch(Double::isFinite));
  }

  @Test
  void promtoolAcceptsTheOutputAndOddNamesArriveWhole() throws Exception {
    String ours =
        apps.get(0)
            .get("/actuator/prometheus")
            .body()
            .lines()
            .filter(line -> line.matches("(# \\w+ )?hotpath_.*"))
            .collect(Collectors.joining("\n", "", "\n"));

    assertThat(ours).contains("hotpath_lock_hold_seconds_bucket", "hotpath_deadlocks 1");
    Prometheus.promtool(ours, "check", "metrics");
    assertThat(prometheus.get("label/id/values", "$.data")).contains(ODD_NAME);
  }

  @Test
  void promtoolAcceptsTheRulesWhoseMetricsExistAndWhoseAlertsRise() throws Exception {
    Prometheus.promtool("", "check", "rules", RULES.toString());

    assertThat(Pattern.compile("hotpath_\\w+").matcher(Files.readString(RULES)).results())
        .map(MatchResult::group)
        .isSubsetOf(prometheus.get("label/__name__/values", "$.data"));
    await()
        .atMost(Duration.ofSeconds(60))
        .untilAsserted(
            () ->
                assertThat(prometheus.get("alerts", "$..alertname"))
                    .containsAll(prometheus.get("rules", "$..rules[*].name")));
  }

  /** Gives every metric a series that rises, and trouble enough for every alert. */
  private static final class BusyEverywhere implements SectionSource {
    private static final long EACH_NS = 3_000_000_000L;
    private long count;

    @Override
    public void read(Reading reading) {
      count += 1000;
      Buckets buckets = new Buckets.Builder(2).add(EACH_NS, count).build();
      Histogram histogram = new Histogram(count, count * EACH_NS, EACH_NS, EACH_NS, 0, buckets);
      MetricCatalog.OF_ROWS.forEach(
          (section, metrics) -> {
            Row.Builder row = Row.builder().put(Fields.ID, "busy");
            metrics.forEach(m -> row.put(m.field().key(), m.isHistogram() ? histogram : count));
            reading.add(section, row.build());
          });
      reading.add(Sections.DEADLOCKS, Row.builder().build());
      reading.add(Sections.INFLIGHT, Row.builder().put(InflightSection.STUCK, true).build());
    }
  }
}
