package com.example.shop.dashboard;

import static com.example.shop.dashboard.Browser.eventually;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

@EnabledIfEnvironmentVariable(named = "HOTPATH_REQUIRE_TOOLS", matches = ".+")
class TrafficViewTests extends WithManualClock {

  @Test
  void chartsAndSlowestRootsHaveOnlyTheTraffic() {
    request("<start-up>", ofSeconds(20));
    request("<runners>", ofSeconds(5));
    request("GET /books", ofMillis(8));
    open("");

    assertChartReads("Latency", "8.00 ms", "8.00 ms");
    assertThat(browser.texts("[aria-label='Slowest roots'] .name")).containsExactly("GET /books");
    assertNames("GET /books");
    assertThat(browser.texts("[aria-label=Start-up] .name"))
        .containsExactly("<start-up>", "<runners>");
  }

  @Test
  void rootsThatWereBusyInDifferentPartsOfAMinuteAddUpToOnePoint() {
    for (int slice = 0; slice < 6; slice++) {
      for (int call = 0; call < 10; call++) {
        request("GET /steady", Duration.ZERO);
      }
      for (int call = 0; slice == 5 && call < 30; call++) {
        request("GET /burst", Duration.ZERO);
      }
      profiler.report();
      clock.advance(ofSeconds(10));
      profiler.report();
    }
    clock.advance(Duration.ofMinutes(2));

    open("");

    assertChartReads("Traffic", "1.5");
  }

  private static void assertChartReads(String label, String... values) {
    String chart = "[aria-label=" + label + "]";
    eventually(
        () -> {
          browser.actions().moveToElement(browser.find(chart + " .u-over")).perform();
          assertThat(browser.texts(chart + " .u-series:not(:first-child) .u-value"))
              .containsExactly(values);
        });
  }
}
