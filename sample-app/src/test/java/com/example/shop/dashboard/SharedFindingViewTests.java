package com.example.shop.dashboard;

import static com.example.shop.dashboard.Browser.eventually;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.hotpath.internal.instrument.root.RootCall;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.springframework.beans.factory.annotation.Autowired;

@EnabledIfEnvironmentVariable(named = "HOTPATH_REQUIRE_TOOLS", matches = ".+")
class SharedFindingViewTests extends WithManualClock {

  private static final List<String> VICTIMS =
      List.of("GET /a", "GET /b", "GET /c", "GET /d", "GET /e");

  @Autowired DataSource dataSource;

  /** The victims begin to wait a second apart, so they lose 5, 4, 3, 2 and 1 seconds. */
  @BeforeEach
  void drainThePool() throws Exception {
    HikariDataSource pool = dataSource.unwrap(HikariDataSource.class);
    List<Connection> held = new ArrayList<>();
    List<Thread> waiting = new ArrayList<>();
    RootCall export = roots.enter(roots.named("GET /export"));
    while (held.size() < pool.getMaximumPoolSize()) {
      held.add(dataSource.getConnection());
    }
    for (String victim : VICTIMS) {
      Thread thread = new Thread(() -> borrow(victim));
      waiting.add(thread);
      thread.start();
      eventually(
          () ->
              assertThat(pool.getHikariPoolMXBean().getThreadsAwaitingConnection())
                  .isEqualTo(waiting.size()));
      clock.advance(ofSeconds(1));
    }
    for (Connection connection : held) {
      connection.close();
    }
    export.end();
    for (Thread thread : waiting) {
      thread.join();
    }
  }

  @Test
  void rootsPageShowsItsOwnPartOfTheLoss() {
    open("view=root&root=GET+/d");

    eventually(() -> assertThat(browser.texts(".lost strong")).containsExactly("2.00 s"));
    assertShows(".findings", "100.0% of this root", "2.00 s of the 15.0 s");
  }

  @Test
  void everyVictimAndHolderCanBeOpened() {
    open("view=findings&filter=pool-exhausted");

    browser.click("button", "and 2 more");

    eventually(
        () -> assertThat(browser.texts("[aria-label='Affected roots'] a")).isEqualTo(VICTIMS));
    assertThat(browser.texts("[aria-label='Affected roots'] tbody tr:last-child td"))
        .containsExactly("1.00 s", "yes");
    browser.click("[aria-label=Holders] a");
    assertShows("h1", "GET /export");
    assertShows(".findings", "pool-exhausted", "0 ns of the 15.0 s");
  }

  private void borrow(String root) {
    RootCall call = roots.enter(roots.named(root));
    try {
      dataSource.getConnection().close();
    } catch (SQLException failure) {
      call.fail(failure);
    }
    call.end();
  }
}
