package com.example.shop.dashboard;

import static com.example.shop.dashboard.Browser.eventually;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.saturation.ResourceMeter;
import dev.hotpath.internal.report.saturation.LimitedResource;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.annotation.DirtiesContext;

/** The server and the database pool are real and idle. Two HTTP pools are made up. */
@EnabledIfEnvironmentVariable(named = "HOTPATH_REQUIRE_TOOLS", matches = ".+")
@DirtiesContext // Once polled, the section would show in the pages of the other tests.
class SaturationViewTests extends WithManualClock {

  private static final String POOL = ".resources [aria-label='HTTP pool']";

  @Autowired Recorder recorder;

  private final AtomicInteger callers = new AtomicInteger();

  @Test
  void overviewTellsWhatIsSaturatedNowAndWhatWasEarlier() {
    watch("idle", ns -> ResourceMeter.ofPool(ns, 5, 0, 0));
    watch(HOSTILE, ns -> ResourceMeter.ofPool(ns, 2, callers.get(), callers.get() - 2));
    request("GET /a", ofSeconds(1));
    pass(30, 0);
    pass(30, 12);
    open("view=overview");

    assertShows(POOL + ".bad", "Saturated", "50% of 2 in use, work waited 50.0% of the time");
    assertThat(browser.text(POOL + " .name")).contains("<img src=x", "and 1 more");
    assertThat(browser.texts(POOL + " i.bad")).hasSizeBetween(3, 4);
    assertShows(".resources [aria-label='Server threads']", "Not saturated", "Tomcat", "of 200");

    pass(30, 0);
    browser.leave();
    open("view=overview");

    assertShows(POOL + ".earlier", "Saturated earlier");
    browser.click(".link", "All figures");
    eventually(
        () ->
            assertThat(browser.text("main tbody"))
                .contains("server-threads", "http-pool", "Tomcat"));
  }

  private void watch(String name, ResourceMeter meter) {
    recorder.saturation().watch(LimitedResource.HTTP_POOL, name, meter);
  }

  private void pass(int seconds, int demand) {
    callers.set(demand);
    recorder.saturation().poll();
    for (int i = 0; i < seconds; i++) {
      clock.advance(ofSeconds(1));
      recorder.saturation().poll();
    }
  }
}
