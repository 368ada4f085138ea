package dev.hotpath.internal.instrument.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.example.planted.SlowPages;
import dev.hotpath.ActivityRow;
import dev.hotpath.FindingRow;
import dev.hotpath.HotspotRow;
import dev.hotpath.Report;
import dev.hotpath.RouteRow;
import dev.hotpath.testing.ChildJvm;
import dev.hotpath.testing.SampledTraffic;
import dev.hotpath.testing.TestApp;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The real sampler on a real server, with virtual threads where Java has them. Traffic goes on
 * until there are enough samples, so that a busy machine only makes the tests longer. With {@code
 * -Dplanted.seconds=4}, each route instead gets that much traffic at the default settings.
 */
@Tag("slow")
class PlantedCausesTests {

  private static final Long SECONDS = Long.getLong("planted.seconds");
  private static TestApp app;

  @BeforeAll
  static void start() {
    app =
        TestApp.mvc(SlowPages.class)
            .with("profiling.packages=com.example.planted")
            .with("spring.threads.virtual.enabled=" + (Runtime.version().feature() >= 21))
            .with(SECONDS != null ? new String[0] : SampledTraffic.properties())
            .start();
    app.get("/healthy");
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  @ParameterizedTest
  @CsvSource({
    "/compute, application, SlowPages.countPrimes, ",
    "/sleep, sleep, SlowPages.sleep, java.lang.Thread.sleep",
    "/monitor, lock-wait, SlowPages.monitor, ",
    "/lock, lock-wait, SlowPages.lock, java.util.concurrent.locks.ReentrantLock.lock",
    "/future, future-wait, SlowPages.future, java.util.concurrent.CompletableFuture.join",
    "/socket, network, SlowPages.socket, java.net.Socket$SocketInputStream.read",
    "/file, file, SlowPages.file, java.io.FileInputStream.read",
    "/json, serialization, SlowPages.json, com.fasterxml.jackson.databind.ObjectMapper.write",
    "/template, template, SlowPages.template, ",
    "/logging, logging, SlowPages.logging, ch.qos.logback.classic.Logger.info",
    "/regex, application, SlowPages.regex, java.util.regex.Pattern.compile",
    "/filter, application, SlowFilter.checkLicence, "
  })
  void topHotspotNamesTheCause(String path, String activity, String method, String call) {
    Report report = traffic(path, 60);

    HotspotRow top = report.hotspots().get(0);
    assertThat(top.root()).isEqualTo("GET " + path);
    assertThat(top.activity()).as("%s", report.hotspots()).isEqualTo(activity);
    assertThat(top.location()).matches(".*\\Q" + method + "\\E\\(SlowPages\\.java:\\d+\\)");
    if (call != null) {
      assertThat(top.call()).startsWith(call);
    }
    RouteRow route = report.routes().get(0);
    assertThat(route.activities().stream().mapToLong(ActivityRow::ns).sum())
        .isEqualTo(route.totalNs());
  }

  /** The route times its own phases, so a pause of the machine changes both figures alike. */
  @Test
  void sharesOfComputingAndSleepingAgreeWithTheRoutesOwnTiming() {
    SlowPages pages = app.bean(SlowPages.class);
    app.get("/mixed");
    pages.takeShareAsleep();

    RouteRow route = traffic("/mixed", 1200).routes().get(0);

    assertThat(shareAsleep(route, "application"))
        .as("%s", route)
        .isCloseTo(pages.takeShareAsleep(), within(0.05));
  }

  @Test
  void aCauseInOneRequestOfFortyIsASlowTail() {
    Report report = traffic("/tail", 800);

    assertThat(report.findings())
        .filteredOn(finding -> finding.kind().equals("slow-tail"))
        .extracting(FindingRow::location)
        .singleElement()
        .asString()
        .contains("SlowPages.tail(");
    assertThat(report.routes().get(0).slowActivities().get(0).activity()).isEqualTo("sleep");
  }

  /** The task belongs to the request too, so its sleep must not take the place of the wait. */
  @Test
  void aWaitForATaskCountsLikeTheSleepAfterIt() {
    SlowPages pages = app.bean(SlowPages.class);
    app.get("/task");
    pages.takeShareAsleep();

    RouteRow route = traffic("/task", 1000).routes().get(0);

    assertThat(shareAsleep(route, "future-wait"))
        .as("%s", route)
        .isCloseTo(pages.takeShareAsleep(), within(0.05));
  }

  /** With ticks further apart than a task lasts, none sees the same task twice. */
  @Test
  @EnabledIf(ChildJvm.ONCE_IN_CI)
  void aWaitForATaskAlsoCountsWhenSamplesAreSparse() {
    try (TestApp sparse =
        TestApp.mvc(SlowPages.class)
            .with(SampledTraffic.properties())
            .with("profiling.sampling.interval=25ms")
            .start()) {
      SlowPages pages = sparse.bean(SlowPages.class);
      sparse.get("/task");
      pages.takeShareAsleep();

      RouteRow route = SampledTraffic.get(sparse, "/task", 450).routes().get(0);

      assertThat(shareAsleep(route, "future-wait"))
          .as("%s", route)
          .isCloseTo(pages.takeShareAsleep(), within(0.12));
    }
  }

  @Test
  void aLookupThatFailsOnEveryRequestIsAFindingWithItsLine() {
    Report report = traffic("/lookup", 400);

    assertThat(report.findings())
        .filteredOn(finding -> finding.message().contains("Class.forName"))
        .extracting(FindingRow::location)
        .singleElement()
        .asString()
        .contains("SlowPages.lookUp(SlowPages.java:");
  }

  @Test
  void aHealthyRouteHasNoFinding() {
    assertThat(traffic("/healthy", 200).findings()).isEmpty();
  }

  private static double shareAsleep(RouteRow route, String otherActivity) {
    Map<String, Long> times =
        route.activities().stream()
            .collect(Collectors.toMap(ActivityRow::activity, ActivityRow::ns));
    assertThat(times).containsKeys("sleep", otherActivity);
    return times.get("sleep") / (double) (times.get("sleep") + times.get(otherActivity));
  }

  private static Report traffic(String path, int samples) {
    if (SECONDS == null) {
      return SampledTraffic.get(app, path, samples);
    }
    SampledTraffic.get(app, path, 1);
    long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(SECONDS);
    while (System.nanoTime() - end < 0) {
      assertThat(app.get(path).statusCode()).isEqualTo(200);
    }
    System.out.println(app.get("/actuator/hotpath?format=table").body());
    return app.report();
  }
}
