package com.example.shop.dashboard;

import static com.example.shop.dashboard.Browser.eventually;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

@EnabledIfEnvironmentVariable(named = "HOTPATH_REQUIRE_TOOLS", matches = ".+")
class SlowestCallsViewTests extends WithManualClock {

  @Test
  void windowShowsItsTenSlowestCallsAndSetsThoseOfOtherPeriodsApart() {
    IntStream.range(0, 10).forEach(i -> request("GET /books", ofSeconds(5)));
    clock.advance(ofMinutes(2));
    profiler.report();
    IntStream.rangeClosed(101, 112).forEach(millis -> request("GET /books", ofMillis(millis)));
    profiler.report();
    clock.advance(ofSeconds(10));
    profiler.report();
    request("GET /books", ofMillis(3));
    List<String> slowest = IntStream.range(0, 10).mapToObj(i -> (112 - i) + " ms").toList();

    open("view=root&root=GET+/books&window=1m&section=routes&id=GET+/books");

    for (String part : List.of("main", ".details")) {
      eventually(
          () ->
              assertThat(browser.texts(part + " [aria-label='Slowest calls'] summary strong"))
                  .isEqualTo(slowest));
    }
    assertThat(browser.texts("[aria-label$='other period'] summary strong"))
        .containsExactly("3.00 ms");
  }
}
