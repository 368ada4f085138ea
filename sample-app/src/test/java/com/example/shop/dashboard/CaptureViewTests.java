package com.example.shop.dashboard;

import static com.example.shop.dashboard.Browser.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.springframework.web.client.RestClient;

/** From the button to what one request did. */
@EnabledIfEnvironmentVariable(named = "HOTPATH_REQUIRE_TOOLS", matches = ".+")
class CaptureViewTests extends InBrowser {

  @Test
  void buttonLeadsToTheNPlusOneOfOneRequestWhichCanBeCompared() {
    open("view=overview");
    capture("/orders");

    assertShows(".findings", "n-plus-one", "OrderBook.java");
    assertShows(".waterfall .repeats", "×");
    assertShows(".waterfall .location", "OrderBook.java");
    assertShows(".flame .frame", "GET /orders");
    capture("/orders/fetched");
    assertShows(".captures [aria-current=true]", "GET /orders/fetched");
    browser.click(".captures button:enabled");

    assertShows("[aria-label=Comparison] h3", "Before: GET /orders", "After: GET /orders/fetched");
    assertShows("[aria-label='Findings only before']", "n-plus-one");
    assertShows("[aria-label='Compared events']", "Calls before", "Calls after", "select");
  }

  private void capture(String path) {
    browser.click("button", "Capture the next call");
    assertShows(".notice", "The next call of any root will be captured");
    RestClient.create().get().uri(shop() + path).retrieve().toBodilessEntity();
    eventually(() -> assertThat(browser.texts(".notice")).isEmpty());
  }
}
