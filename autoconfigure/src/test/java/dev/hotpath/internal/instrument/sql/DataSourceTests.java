package dev.hotpath.internal.instrument.sql;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.hotpath.OutgoingRow;
import dev.hotpath.Warning;
import dev.hotpath.testing.TestProfiler;
import java.lang.ref.WeakReference;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import javax.sql.DataSource;
import org.awaitility.Awaitility;
import org.h2.jdbc.JdbcConnection;
import org.h2.jdbc.JdbcSQLSyntaxErrorException;
import org.h2.jdbcx.JdbcDataSource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabase;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseBuilder;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseType;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;
import org.springframework.transaction.support.TransactionTemplate;

class DataSourceTests {

  private static final Map<String, Long> ONE_TRANSACTION =
      Map.of("<connection wait>", 1L, "select ?", 1L, "<commit>", 1L);

  private final TestProfiler test = new TestProfiler();
  private final SqlCalls sql = new SqlCalls(test.recorder);
  private final MeasuredDataSources sources = new MeasuredDataSources(sql);
  private final HikariDataSource pool = new HikariDataSource();

  static class Routing extends AbstractRoutingDataSource {
    Routing(DataSource only) {
      setTargetDataSources(Map.of("only", only));
      afterPropertiesSet();
    }

    @Override
    protected Object determineCurrentLookupKey() {
      return "only";
    }
  }

  DataSourceTests() {
    pool.setJdbcUrl("jdbc:h2:mem:");
    pool.setMaximumPoolSize(1);
  }

  @AfterEach
  void close() {
    pool.close();
  }

  @Test
  void poolAndItsConnectionsBehaveAsTheBareOnes() throws SQLException {
    HikariDataSource bean = bean(pool);
    Connection connection = bean.getConnection();
    Statement statement = connection.createStatement();

    assertThat(bean.unwrap(HikariDataSource.class).getMaximumPoolSize()).isOne();
    assertThat(connection.unwrap(Connection.class)).isInstanceOf(JdbcConnection.class);
    assertThat(statement.getConnection()).isSameAs(connection).isNotEqualTo(statement);
    Connection physical = connection.unwrap(Connection.class);
    bean.evictConnection(connection);
    Awaitility.await().pollInterval(Duration.ofMillis(5)).until(physical::isClosed);
  }

  @Test
  void failedStatementThrowsTheDriversExceptionAndCountsAsAnError() throws SQLException {
    try (Connection connection = bean(pool).getConnection()) {
      assertThatThrownBy(() -> connection.createStatement().execute("select from from 'x'"))
          .isExactlyInstanceOf(JdbcSQLSyntaxErrorException.class);
    }

    assertThat(row("select from from ?").errors()).isOne();
  }

  @Test
  void batchIsOneCallAndAnUnusedStatementNone() throws SQLException {
    try (Connection connection = bean(pool).getConnection()) {
      Statement plain = connection.createStatement();
      plain.addBatch("create table t(a int)");
      plain.addBatch("insert into t values (1)");
      plain.executeBatch();
      plain.executeBatch();
      plain.addBatch("delete from t where a = 1");
      plain.addBatch("delete from t where a = 2");
      plain.executeLargeBatch();
      connection.prepareStatement("select a from t").close();
      PreparedStatement insert = connection.prepareStatement("insert into t values (?)");
      for (int i = 0; i < 3; i++) {
        insert.setInt(1, i);
        insert.addBatch();
      }
      assertThat(insert.executeBatch()).containsExactly(1, 1, 1);
      connection.prepareCall("call abs(-1)").execute();
    }

    assertThat(calls())
        .isEqualTo(
            Map.of(
                "<connection wait>", 1L,
                "<mixed batch>", 1L,
                "delete from t where a = ?", 1L,
                "insert into t values (?)", 1L,
                "call abs(?)", 1L));
  }

  @Test
  void waitForAConnectionHasItsOwnRowAndItsCaller() {
    DataSource slow =
        new DelegatingDataSource(pool) {
          @Override
          public Connection getConnection() throws SQLException {
            test.clock.advance(700);
            return super.getConnection();
          }
        };
    JdbcTemplate jdbc = new JdbcTemplate(bean(slow));

    test.profiler.measure("load", () -> jdbc.execute("select 1"));

    assertThat(row("<connection wait>").totalNs()).isEqualTo(700);
    assertThat(row("<connection wait>").percentTotal()).isEqualTo(100);
    assertThat(row("select ?").callers()).extracting(OutgoingRow.Caller::name).containsOnly("load");
    assertThat(test.row("load").selfNs()).isZero();
  }

  @Test
  void routingSourceOverABeanCountsOnce() {
    assertThat(oneTransactionOn(bean(new Routing(bean(pool))))).isEqualTo(ONE_TRANSACTION);
  }

  @Test
  void lazySourceOverARoutingOneCountsOnce() {
    assertThat(oneTransactionOn(bean(lazy(bean(new Routing(bean(pool)))))))
        .isEqualTo(ONE_TRANSACTION);
  }

  @Test
  void transactionAwareSourceOverABeanCountsOnce() {
    assertThat(oneTransactionOn(bean(new TransactionAwareDataSourceProxy(bean(pool)))))
        .isEqualTo(ONE_TRANSACTION);
  }

  @Test
  void lazySourceOverAPoolThatIsNoBeanCountsOnlyWhatReachesThePool() {
    DataSource lazy = bean(lazy(pool));
    new TransactionTemplate(new DataSourceTransactionManager(lazy)).execute(unused -> null);

    assertThat(oneTransactionOn(lazy)).isEqualTo(ONE_TRANSACTION);
  }

  @Test
  void beanUnderASecondNameStaysTheSameObject() {
    DataSource first = bean(pool);

    assertThat(bean(first)).isSameAs(first);
  }

  @Test
  void finalClassIsLeftAsItIsWithAWarning() {
    JdbcDataSource unpooled = new JdbcDataSource();

    assertThat(bean(unpooled)).isSameAs(unpooled);
    assertThat(test.profiler.report().warnings())
        .extracting(Warning::message)
        .singleElement()
        .asString()
        .contains("'dataSource'", "final", "DelegatingDataSource");
  }

  @Test
  void embeddedDatabaseIsMeasured() {
    EmbeddedDatabase database =
        bean(
            new EmbeddedDatabaseBuilder()
                .setType(EmbeddedDatabaseType.H2)
                .generateUniqueName(true)
                .build());

    assertThat(oneTransactionOn(database)).isEqualTo(ONE_TRANSACTION);
    database.shutdown();
  }

  @Test
  void textWithALiteralIsNotKeptAlive() {
    String text = String.join(" ", "select", "'secret'");
    WeakReference<String> reference = new WeakReference<>(text);

    assertThat(sql.textOf(text, null).row.id()).isEqualTo("select ?");
    text = null;
    System.gc();
    assertThat(reference.get()).isNull();
  }

  @Test
  void textIsLexedOnceAlsoBeyondTheLimitOfNamesUntilAResetMakesRoom() {
    List<String> texts =
        IntStream.range(0, 3000).mapToObj(i -> "select a" + i + " from t").toList();
    List<SqlCalls.Text> first = texts.stream().map(text -> sql.textOf(text, null)).toList();

    assertThat(first.get(2999).row.id()).isEqualTo("<other>");
    // A few texts have to share their slots with others.
    assertThat(IntStream.range(0, 3000).filter(i -> sql.textOf(texts.get(i), null) != first.get(i)))
        .hasSizeLessThan(30);
    test.profiler.reset();
    assertThat(sql.textOf(texts.get(2999), null).row.id()).isEqualTo(texts.get(2999));
  }

  @Test
  void statementKeepsCountingAfterAResetAndNotWhilePaused() {
    JdbcTemplate jdbc = new JdbcTemplate(bean(pool));
    jdbc.execute("select 1");
    test.profiler.reset();
    jdbc.execute("select 1");
    test.profiler.pause();
    jdbc.execute("select 1");

    assertThat(row("select ?").calls()).isOne();
  }

  @SuppressWarnings("unchecked") // That the type is kept is what the tests show.
  private <T extends DataSource> T bean(T source) {
    return (T) sources.postProcessAfterInitialization(source, "dataSource");
  }

  private static DataSource lazy(DataSource target) {
    LazyConnectionDataSourceProxy lazy = new LazyConnectionDataSourceProxy(target);
    lazy.setDefaultAutoCommit(true);
    lazy.setDefaultTransactionIsolation(Connection.TRANSACTION_READ_COMMITTED);
    return lazy;
  }

  private Map<String, Long> oneTransactionOn(DataSource source) {
    new TransactionTemplate(new DataSourceTransactionManager(source))
        .executeWithoutResult(unused -> new JdbcTemplate(source).execute("select 1"));
    return calls();
  }

  private Map<String, Long> calls() {
    return test.profiler.report().sql().stream()
        .collect(toMap(OutgoingRow::name, OutgoingRow::calls));
  }

  private OutgoingRow row(String name) {
    return test.profiler.report().sql().stream()
        .filter(row -> row.name().equals(name))
        .findAny()
        .orElseThrow();
  }
}
