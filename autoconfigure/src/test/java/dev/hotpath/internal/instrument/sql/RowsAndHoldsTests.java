package dev.hotpath.internal.instrument.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.metrics.IMetricsTracker;
import dev.hotpath.ConnectionRow;
import dev.hotpath.OutgoingRow;
import dev.hotpath.Report;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.instrument.transaction.MeasuredTransactionManagers;
import dev.hotpath.internal.record.support.Settings;
import dev.hotpath.internal.report.Window;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestProfiler;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.RowCallbackHandler;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;
import org.springframework.transaction.support.TransactionTemplate;

/** Plain JDBC on Hikari and H2. The database function {@code slow} moves the fake clock. */
public class RowsAndHoldsTests {

  private static final long MS = 1_000_000;
  private static final ThreadLocal<FakeClock> CLOCK = new ThreadLocal<>();

  private final TestProfiler test = new TestProfiler();
  private final MeasuredDataSources sources = new MeasuredDataSources(new SqlCalls(test.recorder));
  private final HikariDataSource pool = new HikariDataSource();
  private final DataSource source = sources.measured(pool, "pool");
  private final JdbcTemplate jdbc = new JdbcTemplate(source);

  public static long slow(long nanos) {
    CLOCK.get().advance(nanos);
    return nanos;
  }

  @BeforeEach
  void open() {
    CLOCK.set(test.clock);
    pool.setJdbcUrl("jdbc:h2:mem:" + UUID.randomUUID() + ";LAZY_QUERY_EXECUTION=1");
    pool.setMaximumPoolSize(2);
    pool.setConnectionTimeout(250);
    new JdbcTemplate(pool)
        .execute(
            "create alias slow for '"
                + getClass().getName()
                + ".slow'; create table t (id int primary key); insert into t values 1, 2, 3");
  }

  @AfterEach
  void close() {
    pool.close();
    CLOCK.remove();
  }

  @ParameterizedTest
  @ValueSource(longs = {500, MS})
  void fetchingCountsAsSqlInTheRowTheRouteTheTreeAndTheTransaction(long nanosPerRow) {
    Roots roots = test.roots();
    DataSourceTransactionManager manager = new DataSourceTransactionManager(source);
    new MeasuredTransactionManagers(test.recorder)
        .postProcessAfterInitialization(manager, "manager");
    RootCall root = roots.enter(roots.named("GET /rows"));
    new TransactionTemplate(manager)
        .executeWithoutResult(
            status ->
                test.profiler.measure(
                    "read",
                    () ->
                        jdbc.query(
                            "select slow(x * 0 + ?) from system_range(1, 1000)",
                            (RowCallbackHandler) row -> test.clock.advance(100),
                            nanosPerRow)));
    root.end();

    Report report = test.profiler.report();
    long sqlNs = statement("select").totalNs();
    // Fast rows are estimated, which may be off by a row at either end.
    assertThat(sqlNs)
        .isCloseTo(1000 * nanosPerRow, within(nanosPerRow == MS ? 0 : 2 * nanosPerRow));
    assertThat(statement("select").calls()).isOne();
    assertThat(statement("select").callers())
        .extracting(OutgoingRow.Caller::totalNs)
        .containsExactly(sqlNs, sqlNs);
    assertThat(report.routes().get(0).sqlNs()).isEqualTo(sqlNs);
    assertThat(report.transactions().get(0).sqlNs()).isEqualTo(sqlNs);
    assertThat(test.row("read").totalNs()).isEqualTo(1000 * (nanosPerRow + 100));
    assertThat(test.row("read").selfNs()).isEqualTo(test.row("read").totalNs() - sqlNs);
    assertThat(connections().idleNs()).isEqualTo(test.row("read").selfNs());
  }

  @Test
  void rowsAreCountedOnceHoweverTheResultIsLeft() throws SQLException {
    try (Connection connection = source.getConnection()) {
      PreparedStatement select = connection.prepareStatement("select id from t");
      ResultSet closedTwice = select.executeQuery();
      closedTwice.next();
      closedTwice.close();
      closedTwice.close();
      select.executeQuery().next();
      select.execute();
      select.getResultSet().next();
      select.getResultSet().next();
      select.close();
      connection.prepareStatement("select id from t").executeQuery().next();
    }

    assertThat(statement("select"))
        .extracting(OutgoingRow::calls, OutgoingRow::rows, OutgoingRow::maxRows)
        .containsExactly(4L, 5L, 2L);
  }

  @Test
  void closingAConnectionCountsTheRowsOfAllItsOpenResults() throws SQLException {
    try (Connection connection = source.getConnection()) {
      ResultSet first = connection.prepareStatement("select id from t").executeQuery();
      connection.prepareStatement("select id from t").executeQuery().next();
      first.next();
      first.close();
      connection.prepareStatement("select id from t").executeQuery().next();
      connection.prepareStatement("select id from t").executeQuery().next();
    }

    assertThat(statement("select").rows()).isEqualTo(4);
  }

  @Test
  void changedRowsAreCountedOnceAndGeneratedKeysAreNoRows() throws SQLException {
    try (Connection connection = source.getConnection();
        Statement statement = connection.createStatement()) {
      statement.executeUpdate("insert into t values (4)", Statement.RETURN_GENERATED_KEYS);
      statement.getUpdateCount();
      statement.getGeneratedKeys().next();
      statement.execute("update t set id = id");
      statement.getUpdateCount();
      statement.getLargeUpdateCount();
      statement.execute("delete from t");
    }

    assertThat(statement("insert").rows()).isOne();
    assertThat(statement("update").rows()).isEqualTo(4);
    assertThat(statement("delete").rows()).as("a count that nobody asked for").isNull();
  }

  @Test
  void batchThatFailsCountsTheEntriesThatSucceeded() {
    assertThatExceptionOfType(DataAccessException.class)
        .isThrownBy(
            () ->
                jdbc.batchUpdate(
                    "insert into t values (?)",
                    List.of(new Object[] {7}, new Object[] {8}, new Object[] {1})));

    assertThat(statement("insert"))
        .extracting(OutgoingRow::errors, OutgoingRow::rows)
        .containsExactly(1L, 2L);
  }

  @Test
  void rowsThatAreReadInALaterSliceOrAfterAResetMakeNoCall() throws SQLException {
    try (Connection connection = source.getConnection()) {
      ResultSet early = connection.createStatement().executeQuery("select id from t");
      ResultSet late = connection.createStatement().executeQuery("select id from t");
      test.pass(Duration.ofMinutes(2));
      early.next();
      early.close();
      assertThat(statement("select").rows()).isOne();
      assertThat(test.report(Window.ONE_MINUTE).sql()).isEmpty();
      test.profiler.reset();
      late.next();
    }

    assertThat(test.profiler.report().sql()).isEmpty();
  }

  @Test
  void leakedConnectionsAreBlamedForATimeoutAndOutlastAReset() throws SQLException {
    Roots roots = test.roots();
    RootCall leaking = roots.enter(roots.named("GET /leak"));
    try (Connection first = source.getConnection();
        Connection second = source.getConnection()) {
      leaking.end();
      test.profiler.reset();
      test.clock.advance(Duration.ofSeconds(5));
      RootCall victim = roots.enter(roots.named("GET /victim"));
      // The pool reports its timeout during the wait, which lets the fake time pass there.
      pool.setMetricsTrackerFactory(
          (name, stats) ->
              new IMetricsTracker() {
                @Override
                public void recordConnectionTimeout() {
                  test.clock.advance(250 * MS);
                }
              });
      assertThatExceptionOfType(SQLException.class).isThrownBy(source::getConnection);
      victim.end();

      assertThat(connections())
          .extracting(ConnectionRow::active, ConnectionRow::failed, ConnectionRow::waiting)
          .containsExactly(2L, 1L, 0L);
      assertThat(connections().held())
          .extracting(ConnectionRow.Held::root, ConnectionRow.Held::ageNs)
          .containsOnly(tuple("GET /leak", 5250 * MS));
      assertThat(test.profiler.report().findings())
          .singleElement()
          .satisfies(
              finding -> {
                assertThat(finding.subject()).isEqualTo("GET /leak");
                assertThat(finding.roots()).containsExactly("GET /victim");
                assertThat(finding.message()).contains("still holds 2");
              });
    }
  }

  @Test
  void numberedSavepointsAreOneRowAndNoNPlusOne() throws SQLException {
    Roots roots = test.roots();
    RootCall root = roots.enter(roots.named("POST /import"));
    try (Connection connection = source.getConnection();
        Statement statement = connection.createStatement()) {
      connection.setAutoCommit(false);
      for (int i = 0; i < 2500; i++) {
        statement.execute("savepoint sp_" + i);
      }
      statement.execute("select id from t");
    }
    root.end();

    assertThat(test.profiler.report().sql())
        .extracting(OutgoingRow::name, OutgoingRow::calls)
        .contains(tuple("savepoint ?", 2500L), tuple("select id from t", 1L));
    assertThat(test.profiler.report().warnings()).isEmpty();
  }

  @Test
  void firstHoldsThatLoadClassesAreNoIdleConnection() throws SQLException {
    try (Connection first = source.getConnection();
        Connection second = source.getConnection()) {
      for (int i = 0; i < 100; i++) {
        Proxy.newProxyInstance(
            new ClassLoader() {},
            new Class<?>[] {Runnable.class},
            (proxy, method, arguments) -> null);
      }
      test.clock.advance(Duration.ofSeconds(6));
    }
    assertThat(test.profiler.report().findings()).isEmpty();

    try (Connection later = source.getConnection()) {
      test.clock.advance(Duration.ofSeconds(6));
    }
    assertThat(test.profiler.report().findings())
        .singleElement()
        .matches(finding -> finding.kind().equals("idle-connection"))
        .matches(
            finding ->
                finding.message().contains("1 times without running a statement, for 6.0 s"));
  }

  @Test
  void holdThatAPauseCutsCountsNoIdleTime() throws SQLException {
    try (Connection connection = source.getConnection()) {
      test.recorder.collector().setPaused(true);
      connection.createStatement().executeQuery("select slow(1000)").next();
      test.recorder.collector().setPaused(false);
    }

    assertThat(connections())
        .extracting(ConnectionRow::idleNs, ConnectionRow::active)
        .containsOnly(0L);
  }

  @Test
  void holdersFollowWindowsAndStayWithinTheLimitOnNames() {
    TestProfiler small = new TestProfiler(new Settings("test", 2, 3, 64, 5000, false, false));
    JdbcTemplate measured =
        new JdbcTemplate(
            new MeasuredDataSources(new SqlCalls(small.recorder)).measured(pool, "pool"));
    Roots roots = small.roots();
    for (int i = 0; i < 10; i++) {
      RootCall root = roots.enter(roots.declared("job " + i));
      measured.queryForList("select id from t");
      root.end();
    }
    small.pass(Duration.ofMinutes(2));

    assertThat(small.profiler.report().connections().get(0).holders())
        .extracting(ConnectionRow.Holder::root, ConnectionRow.Holder::acquired)
        .hasSize(4)
        .contains(tuple("<other>", 7L));
    assertThat(small.report(Window.ONE_MINUTE).connections().get(0).holders()).isEmpty();
  }

  @Test
  void dataSourceInFrontOfAMeasuredOneCountsNothingTwice() {
    AbstractRoutingDataSource routing = new Routing();
    routing.setTargetDataSources(Map.of());
    routing.setDefaultTargetDataSource(source);
    routing.afterPropertiesSet();

    new JdbcTemplate(sources.measured(routing, "routing")).queryForList("select id from t");

    assertThat(statement("select").rows()).isEqualTo(3);
    assertThat(test.profiler.report().connections())
        .extracting(
            ConnectionRow::name,
            ConnectionRow::acquired,
            ConnectionRow::active,
            ConnectionRow::waiting)
        .containsExactlyInAnyOrder(tuple("pool", 1L, 0L, 0L), tuple("routing", 0L, 0L, 0L));
  }

  private OutgoingRow statement(String verb) {
    return test.profiler.report().sql().stream()
        .filter(row -> row.name().startsWith(verb))
        .findAny()
        .orElseThrow();
  }

  private ConnectionRow connections() {
    return test.profiler.report().connections().get(0);
  }

  static class Routing extends AbstractRoutingDataSource {
    @Override
    protected Object determineCurrentLookupKey() {
      return null;
    }
  }
}
