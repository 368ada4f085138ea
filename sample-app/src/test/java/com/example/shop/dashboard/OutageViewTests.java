package com.example.shop.dashboard;

import static com.example.shop.dashboard.Browser.eventually;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

@EnabledIfEnvironmentVariable(named = "HOTPATH_REQUIRE_TOOLS", matches = ".+")
class OutageViewTests extends WithManualClock {

  @AfterEach
  void reconnect() {
    browser.setOffline(false);
    forgiveFailedRequests();
  }

  @Test
  void lastFiguresStayThroughChangesOfViewAndOrder() {
    call("alpha", ofMillis(1));
    call("bravo", ofMillis(9));
    open("");
    assertNames("bravo", "alpha");
    browser.find(".groups a[href*=functions]");
    browser.setOffline(true);

    go("Code", "Functions");
    assertShows(".notice", "cannot be reached", "These figures are from");
    browser.click("thead button", "Name");
    assertNames("alpha", "bravo");
    go("Code", "Call tree");
    assertShows("main", "had not been read");
    assertThat(browser.text(".notice")).doesNotContain("These figures");
    browser.click(".groups a", "Overview");
    assertNames("bravo", "alpha");
  }

  @Test
  void figuresOfOneWindowAreNotShownAsThoseOfAnother() {
    call("alpha", ofMillis(1));
    open("view=functions");
    assertNames("alpha");
    browser.setOffline(true);

    browser.click("button", "1m");
    assertShows("main", "had not been read");
    browser.click("button", "All");
    assertNames("alpha");
  }

  @Test
  void errorOfAnActionGoesWhenTheApplicationIsBack() {
    open("view=functions");
    assertShows("main", "Nothing here");
    browser.setOffline(true);
    browser.click("button", "Pause");
    assertShows(".notice", "Could not pause", "Trying again");

    browser.setOffline(false);

    eventually(() -> assertThat(browser.texts(".notice")).isEmpty());
    assertThat(browser.text(".pulse")).isEqualTo("Live");
  }
}
