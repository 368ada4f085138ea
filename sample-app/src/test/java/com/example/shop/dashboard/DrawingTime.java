package com.example.shop.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.springframework.web.client.RestClient;

/**
 * Measures the page with 2,000 rows. Its name keeps it out of the tests: {@code mvn -q -Dquick -pl
 * sample-app -am test -Dtest=DrawingTime -Dsurefire.failIfNoSpecifiedTests=false}
 */
class DrawingTime extends InBrowser {

  private static final int ROWS = 2000;
  private static final int RUNS = 5;

  /** Does the step, then gives the milliseconds from the start until the condition is painted. */
  private static final String STOPWATCH =
      """
      const names = () => [...document.querySelectorAll("main tbody th .name")];
      const foot = () => document.querySelector("main .foot").textContent;
      const press = (text) => [...document.querySelectorAll("button")].find((b) => b.textContent === text).click();
      const start = %s;
      %s;
      return new Promise((done) => {
        const look = () => (%s) ? setTimeout(() => done(Math.round(performance.now() - start))) : requestAnimationFrame(look);
        requestAnimationFrame(look);
      });
      """;

  @Test
  void measure() {
    Random random = new Random(1);
    for (int i = 0; i < ROWS * 100; i++) {
      profiler.record("Service.method" + i % ROWS, Duration.ofNanos(random.nextInt(50_000_000)));
    }
    List<List<Long>> runs = new ArrayList<>();
    for (int run = 0; run < RUNS; run++) {
      open("view=functions");
      runs.add(
          List.of(
              time("0", "", "names().length === 200"),
              step("press('Name')", "names()[2].textContent === 'Service.method10'"),
              step("press('Next')", "foot().includes('201 to 400')"),
              step("press('Name')", "names()[0].textContent === 'Service.method999'")));
      assertThat(browser.text("main .foot span")).isEqualTo("Rows 1 to 200 of 2,000");
    }
    List<String> steps = List.of("open", "sort", "next page", "reverse");
    for (int i = 0; i < steps.size(); i++) {
      int step = i;
      System.out.println(steps.get(i) + ", ms: " + runs.stream().map(r -> r.get(step)).toList());
    }
    String saved =
        RestClient.create().get().uri(endpoint() + "?format=html").retrieve().body(String.class);
    System.out.println("saved report, KB: " + saved.length() / 1000);
  }

  private static long step(String action, String condition) {
    return time("performance.now()", action, condition);
  }

  private static long time(String start, String action, String condition) {
    return (Long) browser.run(STOPWATCH.formatted(start, action, condition));
  }
}
