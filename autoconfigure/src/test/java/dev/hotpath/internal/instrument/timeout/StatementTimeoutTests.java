package dev.hotpath.internal.instrument.timeout;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestApp;
import dev.hotpath.testing.Workers;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.support.TransactionTemplate;

/** A statement waits for a row that a connection outside the application has locked. */
@Tag("slow")
class StatementTimeoutTests {

  private static final String POSTGRES = "HOTPATH_TEST_POSTGRES_URL";
  private static final String MARIADB = "HOTPATH_TEST_MARIADB_URL";
  private static final String QUERY_TIMEOUT = "spring.jdbc.template.query-timeout=70s";

  private final String schema = "shop_" + UUID.randomUUID().toString().replaceAll("[^a-f]", "");
  private final String table = schema + ".stock";

  @Test
  @EnabledIfEnvironmentVariable(named = POSTGRES, matches = ".+")
  void theSettingsThatTheWarningNamesGiveAStatementOnPostgresItsTimeout() throws SQLException {
    String url = System.getenv(POSTGRES);
    StuckCall unlimited = blocked(url, "");

    blocked(url, "", unlimited.assertNoTimeout() + "=70s").assertTimeout(70);
    assertThat(unlimited.warning()).contains("spring.transaction.default-timeout");
    // A statement gets what is left of its transaction's time.
    assertThat(blocked(url, "", "spring.transaction.default-timeout=70s").timeoutNs())
        .isBetween(TimeUnit.SECONDS.toNanos(10), TimeUnit.SECONDS.toNanos(70));
    blocked(url, "&socketTimeout=50", QUERY_TIMEOUT).assertTimeout(50);
  }

  @Test
  @EnabledIfEnvironmentVariable(named = POSTGRES, matches = ".+")
  void aConnectionThatAsksPostgresForALimitIsNotSaidToWaitForEver() throws SQLException {
    String url = System.getenv(POSTGRES);

    blocked(url, "&options=-c%20statement_timeout=70s").assertUnknown();
    blocked(url, "", "spring.datasource.hikari.connection-init-sql=set lock_timeout to 70000")
        .assertUnknown();
  }

  @Test
  @EnabledIfEnvironmentVariable(named = MARIADB, matches = ".+")
  void mariaDbShowsTheShorterOfItsDriversTimeouts() throws SQLException {
    String url = System.getenv(MARIADB);

    blocked(url, "").assertUnknown();
    blocked(url, "", QUERY_TIMEOUT).assertTimeout(70);
    blocked(url, "&socketTimeout=50000", QUERY_TIMEOUT).assertTimeout(50);
  }

  /** H2's own getter would run a query, and wait for the session that the statement holds. */
  @Test
  void h2IsReadWithoutWaitingForTheStatement() throws SQLException {
    String url = "jdbc:h2:mem:" + schema + ";USER=sa;LOCK_TIMEOUT=60000";

    blocked(url, "").assertUnknown();
    blocked(url, "", QUERY_TIMEOUT).assertTimeout(70);
  }

  /** The statement must still succeed after it has been looked at. */
  private StuckCall blocked(String url, String parameters, String... properties)
      throws SQLException {
    try (Connection other = DriverManager.getConnection(url);
        Statement holder = other.createStatement();
        TestApp app =
            TestApp.plain()
                .with(new FakeClock())
                .with("test.with=jdbc", "spring.datasource.url=" + url + parameters)
                .with(properties)
                .start();
        Workers workers = new Workers()) {
      holder.execute("create schema " + schema);
      holder.execute("create table " + table + " (id int primary key, amount int)");
      holder.execute("insert into " + table + " values (1, 0)");
      other.setAutoCommit(false);
      holder.execute("update " + table + " set amount = 1");
      JdbcTemplate jdbc = app.bean(JdbcTemplate.class);
      TransactionTemplate transaction = app.bean(TransactionTemplate.class);
      workers.start(
          "waiter",
          () -> {
            Integer changed =
                transaction.execute(
                    status -> jdbc.update("update " + table + " set amount = ?", 2));
            assertThat(changed).isOne();
          });
      try {
        Workers.until(() -> app.report().inflight().toString().contains("set amount = ?"));
        return StuckCall.of(app);
      } finally {
        other.setAutoCommit(true);
        workers.join();
        holder.execute("drop table " + table);
        holder.execute("drop schema " + schema);
      }
    }
  }
}
