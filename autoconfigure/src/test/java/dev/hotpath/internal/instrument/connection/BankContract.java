package dev.hotpath.internal.instrument.connection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.tuple;

import com.example.bank.Account;
import com.example.bank.Accounts;
import com.example.bank.Bank;
import com.example.bank.Partner;
import com.example.bank.Teller;
import dev.hotpath.ConnectionRow;
import dev.hotpath.FindingRow;
import dev.hotpath.OutgoingRow;
import dev.hotpath.Profiler;
import dev.hotpath.Report;
import dev.hotpath.TransactionRow;
import dev.hotpath.internal.present.snapshot.SnapshotDifference;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.database.ConnectionsSection;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.query.TypedReport;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.test.HotpathAssertions;
import dev.hotpath.test.ReportAssert;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.Requests;
import dev.hotpath.testing.TestApp;
import dev.hotpath.testing.Workers;
import jakarta.persistence.EntityManager;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.springframework.dao.DataAccessException;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.support.TransactionTemplate;

/** Transactions, connections and rows with Hikari and Hibernate, whatever the database. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class BankContract {

  private static final int ACCOUNTS = 1500;
  private static final long MS = 1_000_000;

  final FakeClock clock = new FakeClock();
  TestApp app;

  abstract String url();

  /** It has a pool of two, and open-in-view is on, as it is by default. */
  static TestApp start(String url, UnaryOperator<TestApp.Builder> more) {
    TestApp app =
        more.apply(TestApp.mvc(Bank.class, Partner.class))
            .with(
                "test.with=jdbc,jpa",
                "spring.datasource.url=" + url,
                "spring.datasource.hikari.maximum-pool-size=2",
                "spring.jpa.hibernate.ddl-auto=create-drop")
            .start();
    app.bean(JdbcTemplate.class)
        .batchUpdate(
            "insert into account (id, balance) values (?, 0)",
            IntStream.range(0, ACCOUNTS).mapToObj(id -> new Object[] {id}).toList());
    return app;
  }

  @BeforeAll
  void start() {
    app = start(url(), builder -> builder.with(clock));
    // A first request that loads many classes is not judged, and any test may come first.
    List.of("/pay/slowly", "/statement").forEach(path -> get(path, 1));
  }

  @BeforeEach
  void reset() {
    app.bean(Partner.class).setWork(() -> {});
    app.bean(Profiler.class).reset();
  }

  @AfterAll
  void stop() {
    app.close();
  }

  @Test
  void commitThatFlushesADuplicateKeyIsAnError() {
    assertThatExceptionOfType(DataIntegrityViolationException.class)
        .isThrownBy(
            () ->
                app.bean(TransactionTemplate.class)
                    .executeWithoutResult(
                        status -> app.bean(EntityManager.class).persist(new Account())));

    assertThat(app.report().transactions())
        .extracting(TransactionRow::errors, TransactionRow::rollbacks)
        .containsExactly(tuple(1L, 1L));
  }

  @Test
  void eachTransactionHasTheNameOfItsMethodAndItsOwnStatements() {
    app.bean(Accounts.class).count();
    app.bean(Teller.class).withTemplate();
    // The transfer holds one connection while the inner methods take the other.
    app.bean(Teller.class).transfer();

    assertThat(app.report().transactions())
        .extracting(
            TransactionRow::name,
            TransactionRow::calls,
            TransactionRow::rollbacks,
            TransactionRow::sqlCalls)
        .containsExactlyInAnyOrder(
            tuple("SimpleJpaRepository.count", 1L, 0L, 1L),
            tuple("Teller.withTemplate", 1L, 1L, 0L),
            tuple("Teller.transfer", 1L, 0L, 2L),
            tuple("Ledger.audit", 1L, 0L, 1L));
  }

  @Test
  void countsAreExactWithConcurrentClientsFailuresAndResultsClosedEarly() {
    Teller teller = app.bean(Teller.class);
    try (Workers workers = new Workers()) {
      for (int client = 1; client <= 6; client++) {
        long id = client;
        workers.start(
            "client-" + id,
            () -> {
              for (int i = 0; i < 40; i++) {
                teller.deposit(id, false);
                if (i % 4 == 0) {
                  assertThatExceptionOfType(DataAccessException.class)
                      .isThrownBy(() -> teller.deposit(id, true));
                  clock.advance(Duration.ofSeconds(1));
                  app.report();
                }
              }
            });
      }
      workers.join();
    }

    Report report = app.report();
    assertThat(report.transactions())
        .extracting(TransactionRow::calls, TransactionRow::rollbacks, TransactionRow::sqlCalls)
        .containsExactly(tuple(300L, 60L, 660L));
    assertThat(report.sql())
        .filteredOn(row -> !row.name().startsWith("<"))
        .extracting(
            row -> row.name().substring(0, 6),
            OutgoingRow::calls,
            OutgoingRow::errors,
            OutgoingRow::rows,
            OutgoingRow::maxRows)
        .containsExactlyInAnyOrder(
            tuple("update", 300L, 0L, 300L, 1L),
            tuple("select", 300L, 0L, 900L, 3L),
            tuple("insert", 60L, 60L, null, null));
    ConnectionRow pool = pool();
    assertThat(List.of(pool.acquired(), pool.hold().count(), pool.waitTime().count()))
        .containsOnly(300L);
    assertThat(List.of(pool.active(), pool.waiting(), pool.failed())).containsOnly(0L);
    assertThat(pool.holders())
        .extracting(ConnectionRow.Holder::name, ConnectionRow.Holder::acquired)
        .containsExactly(tuple("Teller.deposit", 300L));
  }

  @Test
  void batchCountsTheRowsOfAllItsEntries() {
    app.bean(JdbcTemplate.class)
        .batchUpdate(
            "update account set balance = 0 where id < ?",
            List.of(new Object[] {2}, new Object[] {5}));

    assertThat(app.report().sql())
        .filteredOn(row -> row.name().startsWith("update"))
        .extracting(OutgoingRow::calls, OutgoingRow::rows, OutgoingRow::maxRows)
        .containsExactly(tuple(1L, 7L, 7L));
  }

  @Test
  void connectionThatIsHeldShowsItsHolderAndItsAge() {
    List<ConnectionRow> during = new CopyOnWriteArrayList<>();
    app.bean(Partner.class)
        .setWork(
            () -> {
              clock.advance(7 * MS);
              during.add(pool());
            });

    get("/pay", 1);

    assertThat(during.get(0).active()).isOne();
    assertThat(during.get(0).held())
        .singleElement()
        .satisfies(
            held -> {
              assertThat(held.name()).isEqualTo("Teller.pay in GET /pay");
              assertThat(held.ageNs()).isEqualTo(7 * MS);
              assertThat(held.thread()).contains("exec");
            });
    assertThat(pool().held()).isEmpty();
    assertThat(pool().idleNs()).isEqualTo(7 * MS);
  }

  @Test
  void timedRemoteCallInATransactionIsFound() {
    workTakes(40 * MS);

    get("/pay", 5);

    FindingRow finding = onlyFinding("remote-call-in-transaction");
    assertThat(finding.subject()).isEqualTo("Teller.pay");
    assertThat(finding.lostNs()).isZero();
    assertThat(finding.location()).startsWith("com.example.bank.Bank.askPartner(Bank.java:");
    assertThat(finding.message()).contains("/check", "GET /pay", "for 200 ms");
  }

  @Test
  void evidenceIsSubtractedAndMerged() {
    workTakes(40 * MS);
    get("/pay", 2);
    Snapshot before = snapshot();
    for (int i = 0; i < 3; i++) {
      app.get("/pay");
    }
    Requests.awaitRoute(app, "GET /pay", 5);
    Snapshot later = SnapshotDifference.between(before, snapshot());

    List<Row> twice =
        Sections.CONNECTIONS
            .shape()
            .merge(later.rows(Sections.CONNECTIONS), later.rows(Sections.CONNECTIONS));
    Report report = TypedReport.of(ReportData.of(later, Query.everything(Percentile.DEFAULTS)));

    assertThat(report.findings())
        .singleElement()
        .extracting(FindingRow::message)
        .asString()
        .contains("Teller.pay", "for 120 ms");
    assertThat(report.transactions())
        .extracting(TransactionRow::calls, TransactionRow::sqlCalls)
        .containsExactly(tuple(3L, 3L));
    assertThat(twice.get(0).require(ConnectionsSection.HOLDERS))
        .extracting(holder -> holder.get(ConnectionsSection.HOLD_NANOS))
        .containsExactly(240 * MS);
  }

  @Test
  void sameRemoteCallBeforeTheTransactionDrawsNoFinding() {
    workTakes(40 * MS);

    get("/pay/fixed", 5);

    assertThat(app.report().findings()).isEmpty();
  }

  @Test
  void otherWorkInATransactionIsAnIdleConnection() {
    workTakes(40 * MS);

    get("/pay/slowly", 5);

    FindingRow finding = onlyFinding("idle-connection");
    assertThat(finding.subject()).isEqualTo("Teller.pay");
    assertThat(finding.lostNs()).isZero();
    assertThat(finding.location()).startsWith("com.example.bank.Bank.paySlowly(");
    assertThat(finding.message() + finding.remedy())
        .contains("5 times", "for 40 ms each time")
        .doesNotContain("open-in-view");
  }

  @Test
  void connectionThatOpenInViewKeepsIsBlamedOnThat() {
    workTakes(40 * MS);

    get("/statement", 5);

    FindingRow finding = onlyFinding("idle-connection");
    assertThat(finding.lostNs()).isZero();
    assertThat(finding.location()).startsWith("com.example.bank.Bank.statement(");
    assertThat(finding.message()).contains("Open-in-view", "GET /statement", "for 40 ms each time");
    assertThat(finding.remedy())
        .contains("spring.jpa.open-in-view=false", "LazyInitializationException");
  }

  @Test
  void sameWorkWithoutAConnectionDrawsNoFinding() {
    workTakes(40 * MS);

    get("/statement/fixed", 5);

    assertThat(app.report().findings()).isEmpty();
  }

  @Test
  void largeResultNamesItsRouteItsStatementAndItsLine() {
    workTakes(MS / 10);

    get("/accounts?limit=1500", 2);

    FindingRow finding = onlyFinding("large-result");
    assertThat(finding.subject()).isEqualTo("select id from account order by id limit ?");
    assertThat(finding.roots()).containsExactly("GET /accounts");
    assertThat(finding.lostNs()).isEqualTo(300 * MS);
    assertThat(finding.location()).startsWith("com.example.bank.Bank.accounts(");
    assertThat(finding.message()).contains("1,500 rows", "GET /accounts");
  }

  @Test
  void assertionsThatFailShowTheStatementAndItsLine() {
    workTakes(MS / 10);
    get("/accounts?limit=1500", 1);
    ReportAssert report = HotpathAssertions.assertThat(app.report());

    report.hasSqlCountAtMost(1).hasSqlRowsAtMost(1500).hasNoFinding("pool-exhausted");
    for (ThrowingCallable check :
        List.<ThrowingCallable>of(
            () -> report.hasSqlCountAtMost(0),
            () -> report.hasSqlRowsAtMost(1499),
            () -> report.hasNoFinding("large-result"))) {
      assertThatExceptionOfType(AssertionError.class)
          .isThrownBy(check)
          .withMessageContaining(
              "1 x select id from account order by id limit ?, first at com.example.bank.Bank.accounts(Bank.java:");
    }
    assertThatExceptionOfType(IllegalArgumentException.class)
        .isThrownBy(() -> report.hasNoFinding("large-results"))
        .withMessageContaining("Use one of");
  }

  @Test
  void sameRowsInPagesDrawNoFinding() {
    workTakes(MS / 10);

    get("/accounts?limit=100", 30);

    assertThat(app.report().findings()).isEmpty();
  }

  @Test
  void drainedPoolBlamesTheHolderAndShowsTheOtherRouteAsAVictim() {
    Semaphore answers = new Semaphore(0);
    app.bean(Partner.class).setWork(answers::acquireUninterruptibly);
    try (Workers clients = new Workers()) {
      for (int i = 0; i < 6; i++) {
        clients.start("payer", () -> app.get("/pay"));
      }
      Workers.until(() -> answers.getQueueLength() == 2 && pool().waiting() == 4);
      clients.start("reader", () -> app.get("/balance"));
      Workers.until(() -> pool().waiting() == 5);
      for (int round = 0; round < 3; round++) {
        Workers.until(() -> answers.availablePermits() == 0 && answers.getQueueLength() == 2);
        clock.advance(300 * MS);
        long answered = 2L * (round + 1);
        answers.release(2);
        Requests.awaitRoute(app, "GET /pay", answered);
      }
      clients.join();
    } finally {
      answers.release(6);
    }
    Requests.awaitRoute(app, "GET /balance", 1);

    List<FindingRow> findings = app.report().findings();
    assertThat(findings)
        .extracting(FindingRow::kind, FindingRow::subject)
        .containsExactlyInAnyOrder(
            tuple("pool-exhausted", "Teller.pay"),
            tuple("hotspot", "GET /pay"),
            tuple("remote-call-in-transaction", "Teller.pay"));
    FindingRow drained =
        findings.stream()
            .filter(row -> row.kind().equals("pool-exhausted"))
            .findAny()
            .orElseThrow();
    assertThat(drained.message())
        .contains("Teller.pay in GET /pay held", "GET /balance is only a victim");
    assertThat(drained.location()).startsWith("com.example.bank.Bank.pay(");
    assertThat(drained.lostNs()).isEqualTo(pool().waitTime().totalNs());
    assertThat(pool().waiters())
        .extracting(ConnectionRow.Waiter::root, ConnectionRow.Waiter::calls)
        .containsExactly(tuple("GET /pay", 4L), tuple("GET /balance", 1L));
    for (String format : List.of("table", "html", "json")) {
      assertThat(app.get("/actuator/hotpath?format=" + format).body())
          .contains("Teller.pay in GET /pay", "pool-exhausted");
    }
    assertThat(app.get("/actuator/hotpath/connections?format=csv").body())
        .contains("Teller.pay in GET /pay");
  }

  @Test
  void sameClientsWithTheCallOutsideTheTransactionDrawNoFinding() {
    Semaphore answers = new Semaphore(0);
    app.bean(Partner.class).setWork(answers::acquireUninterruptibly);
    try (Workers clients = new Workers()) {
      for (int i = 0; i < 6; i++) {
        clients.start("payer", () -> app.get("/pay/fixed"));
      }
      Workers.until(() -> answers.getQueueLength() == 6);
      get("/balance", 1);
      clock.advance(40 * MS);
      answers.release(6);
      clients.join();
    } finally {
      answers.release(6);
    }
    Requests.awaitRoute(app, "GET /pay/fixed", 6);

    assertThat(app.report().findings()).isEmpty();
  }

  private Snapshot snapshot() {
    return app.bean(Recorder.class).collector().read(ReadRequest.of(Sections.LISTED, null));
  }

  private void workTakes(long nanos) {
    app.bean(Partner.class).setWork(() -> clock.advance(nanos));
  }

  private void get(String path, int times) {
    for (int i = 1; i <= times; i++) {
      assertThat(app.get(path).statusCode()).isEqualTo(200);
      Requests.awaitRoute(app, "GET " + path.replaceFirst("\\?.*", ""), i);
    }
  }

  private FindingRow onlyFinding(String kind) {
    List<FindingRow> findings = app.report().findings();
    assertThat(findings).extracting(FindingRow::kind).containsExactly(kind);
    return findings.get(0);
  }

  private ConnectionRow pool() {
    return app.report().connections().get(0);
  }
}
