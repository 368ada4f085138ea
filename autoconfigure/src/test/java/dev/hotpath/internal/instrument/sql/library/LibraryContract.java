package dev.hotpath.internal.instrument.sql.library;

import static dev.hotpath.testing.Requests.awaitRoute;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import com.zaxxer.hikari.HikariDataSource;
import dev.hotpath.OutgoingRow;
import dev.hotpath.Profiler;
import dev.hotpath.RouteRow;
import dev.hotpath.TreeNode;
import dev.hotpath.internal.report.remedy.KnownCauses;
import dev.hotpath.testing.TestApp;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.persistence.EntityManagerFactory;
import java.util.List;
import org.hibernate.SessionFactory;
import org.hibernate.event.internal.DefaultAutoFlushEventListener;
import org.hibernate.stat.Statistics;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** What an application with JPA, Hikari and no annotation shows, whatever its database. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class LibraryContract {

  private static final int AUTHORS = 12;

  TestApp app;

  abstract String url();

  @BeforeAll
  void start() {
    app =
        TestApp.mvc(Library.class)
            .with(
                "test.with=jdbc,jpa",
                "spring.datasource.url=" + url(),
                "spring.jpa.hibernate.ddl-auto=create-drop",
                "spring.jpa.open-in-view=false",
                "spring.jpa.properties.hibernate.generate_statistics=true",
                "management.endpoint.health.show-details=always",
                "logging.level.org.apache.catalina=off")
            .start();
    for (long id = 0; id < AUTHORS; id++) {
      app.bean(Library.class).add(id);
    }
  }

  @BeforeEach
  void reset() {
    app.bean(Profiler.class).reset();
  }

  @AfterAll
  void closingTheContextClosesThePool() {
    HikariDataSource pool = app.bean(HikariDataSource.class);
    app.close();
    assertThat(pool.isClosed()).isTrue();
  }

  @Test
  void readOnlyTransactionDropsWritesAsItsRemedyWarns() {
    TransactionTemplate readOnly =
        new TransactionTemplate(app.bean(PlatformTransactionManager.class));
    readOnly.setReadOnly(true);
    Author author = new Author();
    author.id = AUTHORS;

    readOnly.executeWithoutResult(status -> app.bean(Authors.class).save(author));

    assertThat(app.bean(Authors.class).count()).isEqualTo(AUTHORS);
    assertThat(KnownCauses.find(DefaultAutoFlushEventListener.class.getName() + ".onAutoFlush"))
        .contains("read-only transaction", "silently drops");
  }

  @Test
  void lazyLoadingInALoopShowsItsRouteItsStatementsAndAWarning() {
    assertThat(app.get("/books/slow").body()).isEqualTo("12");

    RouteRow route = awaitRoute(app, "GET /books/slow", 1);
    assertThat(route.sqlPerRequest()).isEqualTo(AUTHORS + 1.0);
    assertThat(route.percentSql()).isStrictlyBetween(0.0, 100.0);
    assertThat(route.percentSql() + route.percentRest()).isCloseTo(100, within(1e-6));
    OutgoingRow books =
        statements().stream().filter(row -> row.calls() == AUTHORS).findAny().orElseThrow();
    assertThat(books.name()).contains("from book", "author_id=?");
    assertThat(books.callers())
        .extracting(OutgoingRow.Caller::name, OutgoingRow.Caller::calls)
        .containsExactly(tuple("GET /books/slow", 12L));
    assertThat(app.report().tree().get(0).children())
        .extracting(TreeNode::name)
        .contains(books.name(), "<connection wait>", "<commit>");
    assertThat(app.report().warnings())
        .singleElement()
        .satisfies(
            warning ->
                assertThat(warning.message())
                    .contains("N+1", "GET /books/slow", books.name(), "12 times")
                    .contains("Library.countOneByOne(Library.java:"));
  }

  @Test
  void joinFetchRaisesNoWarningHoweverOftenItIsRequested() {
    for (int i = 0; i < 11; i++) {
      assertThat(app.get("/books/fast").body()).isEqualTo("12");
    }

    assertThat(awaitRoute(app, "GET /books/fast", 11).sqlPerRequest()).isEqualTo(1.0);
    assertThat(app.report().warnings()).isEmpty();
  }

  @Test
  void countsAgreeWithHibernatesOwn() {
    Statistics hibernate =
        app.bean(EntityManagerFactory.class).unwrap(SessionFactory.class).getStatistics();
    hibernate.clear();

    app.get("/books/slow");
    app.get("/books/fast");
    TestApp.send("POST", app.uri("/authors/3"), "");
    awaitRoute(app, "POST /authors/{id}", 1);

    assertThat(statements().stream().mapToLong(OutgoingRow::calls).sum())
        .isEqualTo(hibernate.getPrepareStatementCount())
        .isEqualTo(app.report().routes().stream().mapToLong(RouteRow::sqlCalls).sum())
        .isGreaterThan(AUTHORS + 2);
    assertThat(calls("<commit>")).isEqualTo(hibernate.getSuccessfulTransactionCount()).isEqualTo(3);
  }

  @Test
  void failingTransactionIsStillRolledBack() {
    assertThat(TestApp.send("POST", app.uri("/authors/-1"), "").statusCode()).isEqualTo(500);

    assertThat(awaitRoute(app, "POST /authors/{id}", 1).errors()).isOne();
    assertThat(calls("<rollback>")).isOne();
    assertThat(app.bean(Authors.class).count()).isEqualTo(AUTHORS);
  }

  @Test
  void literalsThatTheDatabaseAcceptsStayOutOfTheReport() {
    String sql = "select 'it''s ' || $$se'cret$$ as \"a 1\" /* secret */ where 42 in (41, 42)";

    assertThat(app.bean(JdbcTemplate.class).queryForObject(sql, String.class))
        .isEqualTo("it's se'cret");
    assertThat(statements())
        .extracting(OutgoingRow::name)
        .containsExactly("select ? || ? as \"a 1\" where ? in (?)");
  }

  @Test
  void poolKeepsItsMetricsAndItsHealth() {
    MeterRegistry meters = app.bean(MeterRegistry.class);

    assertThat(meters.get("hikaricp.connections.max").gauge().value()).isEqualTo(10);
    assertThat(meters.get("jdbc.connections.max").gauge().value()).isEqualTo(10);
    assertThat(app.get("/actuator/health/db").body()).contains("\"UP\"");
  }

  private List<OutgoingRow> statements() {
    return app.report().sql().stream().filter(row -> !row.name().startsWith("<")).toList();
  }

  private long calls(String name) {
    return app.report().sql().stream()
        .filter(row -> row.name().equals(name))
        .mapToLong(OutgoingRow::calls)
        .sum();
  }
}
