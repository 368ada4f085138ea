package com.example.shop.dashboard;

import static com.example.shop.dashboard.Browser.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.test.context.TestPropertySource;

@EnabledIfEnvironmentVariable(named = "HOTPATH_REQUIRE_TOOLS", matches = ".+")
@TestPropertySource(properties = "profiling.sql.explain=true")
class StatementViewTests extends InBrowser {

  @Autowired JdbcTemplate jdbc;
  @Autowired Roots roots;

  @Test
  void statementsPageShowsItsPlanItsMissingIndexAndItsCallers() {
    jdbc.execute("create table parcel as select x as id, x as code from system_range(1, 50000)");
    try {
      // Each code is another, because H2 would answer the same one from its cache.
      for (int code = 1;
          profiler.report().findings().stream()
              .noneMatch(row -> row.kind().equals("missing-index"));
          code++) {
        assertThat(code).isLessThan(20_000);
        RootCall call = roots.enter(roots.named("GET /track"));
        jdbc.queryForList("select id from parcel where code = ?", code);
        call.end();
      }

      open("view=plans");
      assertShows("main tbody", "PARCEL (CODE)");
      browser.click("main tbody a[title*='from parcel where']");

      assertShows("aside [aria-label=Plan]", "PUBLIC.PARCEL.tableScan");
      assertShows("aside [aria-label='Missing indexes']", "create index \"parcel_code_idx\" on");
      eventually(() -> assertThat(browser.text("aside [aria-label=Callers]")).contains("track"));

      browser.leave();
      open("view=findings&filter=missing-index");
      browser.click(".findings a", "Show statement");
      assertShows("aside [aria-label=Plan]", "PUBLIC.PARCEL.tableScan");
    } finally {
      jdbc.execute("drop table parcel");
    }
  }
}
