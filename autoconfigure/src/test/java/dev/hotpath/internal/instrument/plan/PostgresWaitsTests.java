package dev.hotpath.internal.instrument.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.hotpath.FindingRow;
import dev.hotpath.internal.instrument.sql.MeasuredDataSources;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.database.ConnectionsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.testing.Workers;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.CannotGetJdbcConnectionException;
import org.springframework.jdbc.core.JdbcTemplate;

/** Waits for a row and for a database that is down, for which no statement is to blame. */
@EnabledIfEnvironmentVariable(
    named = WithDatabase.POSTGRES,
    matches = ".+",
    disabledReason = WithDatabase.NO_POSTGRES)
@Tag("slow")
class PostgresWaitsTests extends WithDatabase {

  private static final int CLIENTS = 4;
  private static final Duration PAPERWORK = Duration.ofMillis(8);

  private static final String CLEAR = "update counter set visits = 0 where id = ?";

  private final AtomicInteger clients = new AtomicInteger();

  @Override
  String serverUrl() {
    return System.getenv(POSTGRES);
  }

  @Override
  String url() {
    return serverUrl() + "&currentSchema=" + schema + "&ApplicationName=" + schema;
  }

  /** The table has no index, so that one could be blamed. */
  @Override
  void createTables() {
    admin.execute("set search_path = " + schema);
    admin.execute(
        "create table counter as select n as id, 0 as visits from generate_series(1, 5000) n; analyze counter");
  }

  @Test
  void fourClientsOnOneRowWaitForTheHolderAndNoIndexIsBlamed() {
    AtomicLong waitedNs = new AtomicLong();
    Runnable whileOthersWait =
        () -> {
          Workers.until(() -> blocked() == clients.get() - 1);
          waitedNs.addAndGet((clients.get() - 1) * PAPERWORK.toNanos());
          controls.clock.advance(PAPERWORK);
        };
    fourClients(client -> desk.admit(1, whileOthersWait));

    assertThat(explainNext()).isTrue();
    assertThat(app.report().findings())
        .singleElement()
        .satisfies(
            finding -> {
              assertThat(finding.kind()).isEqualTo("row-lock");
              assertThat(finding.subject()).isEqualTo("Desk.admit");
              assertThat(finding.message())
                  .contains("update counter", "The holder was Desk.admit.");
              assertThat(finding.location()).startsWith("com.example.clinic.Desk.admit(");
              assertThat(finding.remedy()).contains("write last", "spread it over several rows");
              assertThat(finding.lostNs()).isEqualTo(waitedNs.get());
              assertThat(finding.roots()).containsExactly(ROOT);
            });
  }

  /** The waiter gets no processor for 4 ms after the commit, as on a busy machine. */
  @Test
  void waiterThatReturnsLateHasStillWaited() {
    for (int round = 0; round < 8; round++) {
      besideHolder(
          commit -> {
            controls.whileRunning =
                () -> {
                  controls.clock.advance(Duration.ofMillis(20));
                  commit.run();
                  controls.clock.advance(Duration.ofMillis(4));
                };
            request(() -> desk.run(CLEAR, 1));
          });
    }

    assertThat(findings("row-lock")).extracting(FindingRow::lostNs).containsExactly(8 * 20 * MS);
  }

  /** These are the two changes that the remedy names. */
  @Test
  void writingLastOrToSeveralRowsEndsTheWaits() {
    Phaser together =
        new Phaser(CLIENTS) {
          @Override
          protected boolean onAdvance(int phase, int parties) {
            controls.clock.advance(PAPERWORK);
            return false;
          }
        };
    fourClients(client -> desk.admitAfter(together::arriveAndAwaitAdvance, 1));
    fourClients(client -> desk.admit(client, together::arriveAndAwaitAdvance));

    assertThat(app.report().transactions()).hasSize(2);
    assertThat(findings("row-lock")).isEmpty();
  }

  /** Each statement is slow by itself, and one in ten happens to end as the transaction commits. */
  @Test
  void slowStatementsBesideAnotherRowsLockDidNotWait() {
    for (int round = 0; round < 6; round++) {
      besideHolder(
          commit -> {
            controls.statementTime = Duration.ofMillis(25);
            for (int i = 0; i < 10; i++) {
              controls.whileRunning = i < 9 ? () -> {} : commit;
              request(() -> desk.run(CLEAR, 2));
            }
          });
    }

    assertThat(snapshot().rows(Sections.CONNECTIONS))
        .flatMap(source -> source.get(ConnectionsSection.LOCK_WAITS, List.of()))
        .map(waits -> waits.get(Fields.CALLS))
        .containsExactlyInAnyOrder(0L, 6L);
    assertThat(findings("row-lock")).isEmpty();
  }

  @Test
  void statementThatIsAsSlowAloneDidNotWaitThoughItEndsWithEachCommit() {
    runSlowly(CLEAR, 2);
    for (int round = 0; round < 8; round++) {
      besideHolder(
          commit -> {
            controls.statementTime = Duration.ofMillis(60);
            controls.whileRunning = commit;
            request(() -> desk.run(CLEAR, 2));
          });
    }

    assertThat(app.report().findings())
        .extracting(FindingRow::kind)
        .containsExactly("slow-statement", "idle-connection");
    FindingRow idle = findings("idle-connection").get(0);
    assertThat(idle.message()).doesNotContain(idle.location());
  }

  @Test
  void waitThatTheDatabaseEndsCountsEvenIfAnotherApplicationHoldsTheRow() {
    admin.execute("begin; update counter set visits = 0 where id = 1");
    try (SlowedPool impatient = new SlowedPool(url(), controls)) {
      impatient.setConnectionInitSql("set lock_timeout = '10ms'");
      JdbcTemplate jdbc = measured(impatient, "impatient");
      runSlowly(
          () ->
              assertThatExceptionOfType(DataAccessException.class)
                  .isThrownBy(() -> jdbc.update("delete from counter where id = 1")));
    } finally {
      admin.execute("rollback");
    }

    assertThat(app.report().findings()).extracting(FindingRow::kind).containsExactly("row-lock");
    assertThat(findings("row-lock").get(0).message())
        .contains("ended 3 of the waits", "The holder is not known");
  }

  @Test
  void databaseThatGivesNoConnectionsIsNotBlamedOnAHolder() {
    admin.execute("create database " + schema);
    String url = serverUrl().replaceFirst("/\\w*\\?", "/" + schema + "?");
    try (SlowedPool reports = new SlowedPool(url, controls)) {
      // Otherwise the pool could be opening a connection just as the database closes.
      reports.setMinimumIdle(0);
      JdbcTemplate jdbc = measured(reports, "reports");
      runSlowly(() -> jdbc.execute("select 1"));
      assertThat(findings("pool-exhausted")).isEmpty();

      admin.execute("alter database " + schema + " allow_connections false");
      Workers.until(
          () -> {
            reports.getHikariPoolMXBean().softEvictConnections();
            return reports.getHikariPoolMXBean().getTotalConnections() == 0
                && sessions("datname = ?") == 0;
          });
      reports.setConnectionTimeout(250);
      try (Workers workers = new Workers()) {
        for (int client = 0; client < 6; client++) {
          workers.start(
              "client",
              () ->
                  assertThatExceptionOfType(CannotGetJdbcConnectionException.class)
                      .isThrownBy(() -> request(() -> jdbc.execute("select 1"))));
        }
        workers.join();
      }

      assertThat(findings("pool-exhausted"))
          .singleElement()
          .satisfies(
              finding -> {
                assertThat(finding.message()).contains("'reports' could not be opened", "6 times");
                assertThat(finding.remedy()).startsWith("Check that the database is up");
              });
    } finally {
      admin.execute("drop database " + schema + " with (force)");
    }
  }

  /** Runs the work while a transaction holds row 1. The work is given what commits that. */
  private void besideHolder(Consumer<Runnable> work) {
    Phaser steps = new Phaser(2);
    Runnable holdOn =
        () -> {
          steps.arriveAndAwaitAdvance();
          steps.arriveAndAwaitAdvance();
        };
    try (Workers workers = new Workers()) {
      workers.start("holder", () -> request(() -> desk.admit(1, holdOn)));
      steps.arriveAndAwaitAdvance();
      try {
        work.accept(
            () -> {
              steps.arrive();
              workers.join();
            });
      } finally {
        steps.forceTermination();
        controls.whileRunning = () -> {};
        controls.statementTime = Duration.ZERO;
      }
    }
  }

  private JdbcTemplate measured(SlowedPool pool, String name) {
    return new JdbcTemplate(app.bean(MeasuredDataSources.class).measured(pool, name));
  }

  private void fourClients(IntConsumer work) {
    clients.set(CLIENTS);
    try (Workers workers = new Workers()) {
      for (int i = 1; i <= CLIENTS; i++) {
        int client = i;
        workers.start(
            "client-" + client,
            () -> {
              for (int call = 0; call < 8; call++) {
                request(() -> work.accept(client));
              }
              clients.decrementAndGet();
            });
      }
      workers.join();
    }
  }

  private int blocked() {
    return sessions("application_name = ? and cardinality(pg_blocking_pids(pid)) > 0");
  }

  private int sessions(String condition) {
    return admin.queryForObject(
        "select count(*) from pg_stat_activity where " + condition, Integer.class, schema);
  }
}
