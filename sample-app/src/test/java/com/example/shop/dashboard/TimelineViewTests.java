package com.example.shop.dashboard;

import static com.example.shop.dashboard.Browser.eventually;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.report.LiveProfile;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.springframework.beans.factory.annotation.Autowired;

@EnabledIfEnvironmentVariable(named = "HOTPATH_REQUIRE_TOOLS", matches = ".+")
@Tag("slow")
class TimelineViewTests extends WithManualClock {

  @Autowired LiveProfile figures;

  @Test
  void recordingThatHasEndedSaysSoAndLeadsBackToTheRecentCalls() {
    record();
    call("during", ofMillis(5));
    clock.advance(ofMinutes(2));
    call("afterwards", ofMillis(5));

    assertShows(".heading p", "has ended", "It holds 1 call.");
    assertNames("during");
    browser.click("button", "1m");
    assertShows("main", "The window of 1m leaves out 1", "Choose a longer window");

    browser.click("button", "Recent calls");
    assertNames("afterwards");
  }

  @Test
  void someoneElsesRecordingDoesNotHideTheRecentCallsLiveOrHeld() {
    figures.recordTimeline(ofSeconds(1));
    clock.advance(ofSeconds(5));
    call("afterwards", ofMillis(5));

    open("view=timeline");
    assertNames("afterwards");
    browser.click("button", "Live");
    assertShows(".pulse", "Held");
    browser.click("[aria-label=Calls] button:last-child");
    assertShows("main", "No call was recorded");
    browser.click("button", "Recent calls");
    assertNames("afterwards");
  }

  @Test
  void nothingCanBeRecordedWhilePaused() {
    profiler.pause();

    open("view=timeline");

    eventually(
        () -> assertThat(browser.text("main button:disabled")).isEqualTo("Resume to record"));
  }

  @Test
  void fullRecordingSaysHowManyCallsItLeftOut() {
    record();

    IntStream.range(0, 20_123).forEach(i -> call("tick", Duration.ofNanos(1000)));

    assertShows("main", "only the first 20000 calls", "123 more");
  }

  @Test
  void searchLeadsToTheCallsOutsideTheRange() {
    call("early", ofMillis(5));
    clock.advance(ofSeconds(30));
    call("late", ofMillis(5));

    open("view=timeline&filter=early");

    assertShows("main", "1 outside this range", "No call in this range");
    browser.click("button", "Show all matches");
    assertNames("early");
  }

  @Test
  void anyonesResetEndsTheZoomAndRemovesItsCalls() {
    call("before", ofMillis(5));
    open("view=timeline");
    browser.click("button", "Zoom to");
    assertShows("main", "until you choose Latest");

    browser.click("button", "Reset");
    browser.click("button", "Reset figures");

    assertShows("main", "Nothing here");
    assertThat(browser.url()).doesNotContain("zoom");

    call("between", ofMillis(5));
    browser.click("button", "Zoom to");
    assertShows("main", "until you choose Latest");
    profiler.reset();
    clock.advance(ofSeconds(1));
    call("after", ofMillis(5));

    assertNames("after");
  }

  private void record() {
    open("view=timeline");
    browser.click("button", "Record 10 s");
    assertShows("main button:disabled", "Recording…");
  }
}
