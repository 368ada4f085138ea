package dev.hotpath.internal.instrument.sql;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.hotpath.OutgoingRow;
import dev.hotpath.testing.Observations;
import dev.hotpath.testing.OffAndOn;
import dev.hotpath.testing.TestApp;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.persistence.EntityManagerFactory;
import java.sql.Array;
import java.sql.CallableStatement;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import javax.sql.DataSource;
import org.h2.jdbc.JdbcArray;
import org.h2.jdbc.JdbcConnection;
import org.h2.jdbc.JdbcResultSet;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Primary;
import org.springframework.core.InfrastructureProxy;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** An application sees the same data sources and JDBC objects with profiling off and on. */
@Tag("slow")
class DataSourceOffAndOnTests {

  /** Keeps the raw object of each data source bean, as a configuration with fields does. */
  static class Sources {
    final String url = "jdbc:h2:mem:" + UUID.randomUUID();
    final HikariDataSource pool = new HikariDataSource();
    final Map<String, DataSource> raw = new TreeMap<>();

    @Bean
    @Primary
    HikariDataSource pool() {
      pool.setJdbcUrl(url);
      pool.setPoolName("pool");
      pool.setConnectionTestQuery("select 7");
      return keep("pool", pool);
    }

    /** Starts the pool after its proxy was made, and without a call to the proxy. */
    @Bean
    JdbcTemplate jdbc(HikariDataSource bean) {
      JdbcTemplate jdbc = new JdbcTemplate(pool);
      jdbc.execute("create table t(a int auto_increment primary key)");
      return jdbc;
    }

    @Bean
    DataSource unpooled() {
      return keep("unpooled", new DriverManagerDataSource(url));
    }

    @Bean
    DataSource lazy() {
      return keep("lazy", new LazyConnectionDataSourceProxy(pool));
    }

    @Bean
    DataSource routing() {
      return keep("routing", new Routing(pool));
    }

    @Bean
    DataSource delegating(HikariDataSource bean) {
      return keep("delegating", new DelegatingDataSource(bean));
    }

    @Bean
    DataSource aware() {
      return keep("aware", new TransactionAwareDataSourceProxy(pool));
    }

    @Bean
    DataSource transparent(HikariDataSource bean) {
      return new Transparent(bean);
    }

    private <T extends DataSource> T keep(String name, T source) {
      raw.put(name, source);
      return source;
    }
  }

  static class Routing extends AbstractRoutingDataSource {
    Routing(DataSource only) {
      setTargetDataSources(Map.of("only", only));
    }

    @Override
    protected Object determineCurrentLookupKey() {
      return "only";
    }
  }

  static class Transparent extends DelegatingDataSource implements InfrastructureProxy {
    Transparent(DataSource target) {
      super(target);
    }

    @Override
    public Object getWrappedObject() {
      return obtainTargetDataSource();
    }
  }

  @Test
  void rollbackHoldsWhoeverHoldsTheRawDataSource() {
    List<String> lines =
        sources()
            .assertSame(
                (app, seen) -> {
                  app.bean(Sources.class)
                      .raw
                      .forEach(
                          (name, raw) -> {
                            DataSource bean = source(app, name);
                            seen.value(
                                name,
                                rowsAfterRollback(new DataSourceTransactionManager(bean), raw));
                            seen.value(
                                name,
                                rowsAfterRollback(new DataSourceTransactionManager(raw), bean));
                          });
                  DataSource pool = source(app, "pool");
                  DataSource raw = app.bean(Sources.class).pool;
                  DataSource transparent = source(app, "transparent");
                  seen.value(
                      "transparent",
                      rowsAfterRollback(new DataSourceTransactionManager(transparent), pool));
                  seen.value(
                      "transparent",
                      rowsAfterRollback(new DataSourceTransactionManager(raw), transparent));
                  try (EntityManagerFactory onBean = jpa(pool);
                      EntityManagerFactory onRaw = jpa(raw)) {
                    seen.value("jpa", rowsAfterRollback(new JpaTransactionManager(onBean), raw));
                    seen.value("jpa", rowsAfterRollback(new JpaTransactionManager(onRaw), pool));
                  }
                });

    assertThat(lines).hasSize(16).allMatch(line -> line.endsWith(": 0"));
  }

  @Test
  void poolMetersAndHealthDetailsAreTheSame() {
    List<String> lines =
        OffAndOn.of(
                () ->
                    TestApp.mvc(Sources.class)
                        .with("test.with=jdbc", "management.endpoint.health.show-details=always"))
            .whenOn(DataSourceOffAndOnTests::assertMeasured)
            .assertSame(
                (app, seen) -> {
                  seen.meters(app, "jdbc.");
                  seen.meters(app, "hikaricp.");
                  try (Connection held = source(app, "pool").getConnection()) {
                    app.bean(MeterRegistry.class).find("jdbc.connections.active").gauges().stream()
                        .map(gauge -> gauge.getId().getTag("name") + "=" + gauge.value())
                        .sorted()
                        .forEach(gauge -> seen.value("active", gauge));
                  }
                  seen.value("health", app.get("/actuator/health/db").body());
                });

    assertThat(lines).contains("active: pool=1.0", "active: lazy=1.0", "active: delegating=1.0");
    assertThat(lines.get(lines.size() - 1)).contains("select 7", "\"only\"");
  }

  @Test
  void everyWayBackLeadsToTheSameObject() {
    List<String> lines =
        sources()
            .assertSame(
                (app, seen) -> {
                  for (String name : app.bean(Sources.class).raw.keySet()) {
                    DataSource source = source(app, name);
                    seen.value(name, source.unwrap(DataSource.class) == source);
                    seen.value("wraps a pool", source.isWrapperFor(HikariDataSource.class));
                    try (Connection connection = source.getConnection()) {
                      observeStatements(connection, seen);
                      observeOtherObjects(connection, seen);
                    }
                  }
                });

    assertThat(lines)
        .contains("query: true", "metadata: true", "unwrapped: true", "unwrapped: false")
        .doesNotContain("query: false");
  }

  private static void observeStatements(Connection connection, Observations seen)
      throws SQLException {
    Statement plain = connection.createStatement();
    ResultSet rows = plain.executeQuery("select 1");
    seen.value("query", rows.getStatement() == plain);
    ResultSet current = plain.getResultSet();
    seen.value("current", current == rows);
    seen.value("twice", plain.getResultSet() == current);
    seen.value("connection", rows.getStatement().getConnection() == connection);
    seen.value("unwrapped", rows.unwrap(ResultSet.class) == rows);
    seen.value("driver's", rows.unwrap(JdbcResultSet.class).getClass());
    seen.outcome("wrong type", () -> plain.isWrapperFor(ResultSet.class));
    PreparedStatement insert =
        connection.prepareStatement("insert into t values (default)", new String[] {"a"});
    insert.executeUpdate();
    seen.value("keys", insert.getGeneratedKeys().getStatement() == insert);
    seen.value("no rows", insert.getResultSet());
    CallableStatement call = connection.prepareCall("call 1");
    seen.value("query", call.executeQuery().getStatement() == call);
    plain.close();
    seen.outcome("closed", () -> rows.getStatement() == plain);
  }

  private static void observeOtherObjects(Connection connection, Observations seen)
      throws SQLException {
    DatabaseMetaData metadata = connection.getMetaData();
    seen.value("metadata", metadata.getConnection() == connection);
    Statement ofTables = metadata.getTables(null, null, "T", null).getStatement();
    seen.value("tables", ofTables == null ? null : ofTables.getConnection() == connection);
    seen.value("unwrapped", connection.unwrap(Connection.class) == connection);
    seen.value("driver's", connection.unwrap(JdbcConnection.class).getClass());
    PreparedStatement select =
        connection.prepareStatement("select cast(? as int array), row(1, 2)");
    select.setArray(1, connection.createArrayOf("int", new Object[] {4, 5}));
    ResultSet rows = select.executeQuery();
    rows.next();
    Array array = rows.getArray(1);
    seen.value("array", List.of((Object[]) array.getArray()));
    seen.value("array's statement", array.getResultSet().getStatement() == select);
    seen.value("row's statement", ((ResultSet) rows.getObject(2)).getStatement() == select);
    if (connection.unwrap(Connection.class) != connection && select.getConnection() == connection) {
      seen.value("driver's array under a pool", array instanceof JdbcArray);
    }
  }

  private static OffAndOn sources() {
    return OffAndOn.of(() -> TestApp.plain(Sources.class))
        .whenOn(DataSourceOffAndOnTests::assertMeasured);
  }

  private static void assertMeasured(TestApp app) {
    assertThat(app.report().sql()).extracting(OutgoingRow::name).contains("<connection wait>");
    assertThat(app.report().warnings()).isEmpty();
  }

  private static DataSource source(TestApp app, String name) {
    return app.context().getBean(name, DataSource.class);
  }

  private static EntityManagerFactory jpa(DataSource source) {
    LocalContainerEntityManagerFactoryBean factory = new LocalContainerEntityManagerFactoryBean();
    factory.setDataSource(source);
    factory.setJpaVendorAdapter(new HibernateJpaVendorAdapter());
    factory.setPackagesToScan("no.entities");
    factory.afterPropertiesSet();
    return factory.getObject();
  }

  private static int rowsAfterRollback(PlatformTransactionManager manager, DataSource source) {
    JdbcTemplate jdbc = new JdbcTemplate(source);
    new TransactionTemplate(manager)
        .executeWithoutResult(
            status -> {
              jdbc.update("insert into t values (default)");
              status.setRollbackOnly();
            });
    return jdbc.update("delete from t");
  }
}
