package com.example.shop.dashboard;

import static com.example.shop.dashboard.Browser.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.test.context.TestPropertySource;

@EnabledIfEnvironmentVariable(named = "HOTPATH_REQUIRE_TOOLS", matches = ".+")
@TestPropertySource(properties = "profiling.sql.explain=true")
class StatementViewTests extends InBrowser {

  @Autowired JdbcTemplate jdbc;

  @Test
  void statementsPageShowsItsPlanItsMissingIndexAndItsCallers() {
    jdbc.execute("create table parcel as select x as id, x as code from system_range(1, 50000)");
    try {
      long start = System.nanoTime();
      // Each code is another, because H2 would answer the same one from its cache.
      for (int code = 1; code < 5 || System.nanoTime() - start < 500_000_000; code++) {
        int wanted = code;
        profiler.measure(
            "track", () -> jdbc.queryForList("select id from parcel where code = ?", wanted));
      }

      open("view=plans");
      assertShows("main tbody", "PARCEL (CODE)");
      browser.click("main tbody th a", "from parcel");

      assertShows("aside [aria-label=Plan]", "PUBLIC.PARCEL.tableScan");
      assertShows("aside [aria-label='Missing indexes']", "create index \"parcel_code_idx\" on");
      eventually(() -> assertThat(browser.text("aside [aria-label=Callers]")).contains("track"));
    } finally {
      jdbc.execute("drop table parcel");
    }
  }
}
