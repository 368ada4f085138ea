package com.example.shop.dashboard;

import static com.example.shop.dashboard.Browser.eventually;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.web.client.RestClient;

@EnabledIfEnvironmentVariable(named = "HOTPATH_REQUIRE_TOOLS", matches = ".+")
class ReadableNamesTests extends WithManualClock {

  @Autowired JdbcTemplate database;

  @AfterEach
  void restoreWidth() {
    browser.emulateWidth(0);
  }

  @Test
  void slowCallsBreakdownLeavesRoomForNamesOnALaptop() {
    RestClient.create().get().uri(shop() + "/products/1").retrieve().toBodilessEntity();
    browser.emulateWidth(1280);
    open("view=routes&section=routes&id=GET+/products/{id}");

    browser.click(".details [aria-label='Slowest calls'] summary");

    assertThat(browser.texts(".details [open] tbody .tag")).contains("SQL");
    List<?> widths =
        (List<?>)
            browser.run(
                "return [...document.querySelectorAll('.details [open] tbody .name')]"
                    + ".map(name => name.offsetWidth)");
    assertThat(widths).allSatisfy(width -> assertThat((Long) width).isGreaterThan(100));
  }

  @Test
  void statementsOnAPhoneShowWhereTheyDiffer() {
    String select =
        "select t.table_catalog, t.table_schema, t.table_name, t.table_type, t.remarks"
            + " from information_schema.tables t join information_schema.columns c"
            + " on c.table_schema = t.table_schema and c.table_name = t.table_name"
            + " where t.table_schema = 'none' and c.";
    List<String> conditions = List.of("column_name", "data_type", "is_nullable");
    conditions.forEach(column -> database.queryForList(select + column + " = 'none'"));
    browser.emulateWidth(360);

    open("view=sql&filter=information_schema");

    eventually(() -> assertThat(browser.texts(NAMES)).hasSize(3));
    assertThat(browser.text(NAMES)).contains(conditions).contains("from information_schema.tables");
    Object anyIsClipped =
        browser.run(
            "return [...document.querySelectorAll(arguments[0])]"
                + ".some(name => name.scrollHeight > name.clientHeight + 1)",
            NAMES);
    assertThat(anyIsClipped).isEqualTo(false);
  }

  @Test
  void spacesAroundAFilterDoNotCount() {
    call("alpha", ofMillis(1));
    call("bravo", ofMillis(9));

    for (String view : List.of("functions", "tree", "timeline")) {
      open("view=" + view + "&filter=+alpha+");
      assertNames("alpha");
    }
    open("view=flame&filter=alpha+");
    assertShows(".frame.match", "alpha");
  }
}
