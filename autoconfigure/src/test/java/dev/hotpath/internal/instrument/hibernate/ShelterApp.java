package dev.hotpath.internal.instrument.hibernate;

import com.zaxxer.hikari.HikariDataSource;
import dev.hotpath.FindingRow;
import dev.hotpath.Profiler;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestApp;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.sql.DataSource;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Primary;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * The shelter on a real PostgreSQL. Its clock moves only in the driver, by 20 ms for a statement
 * and 1 ms for a row, so that a busy machine changes no finding.
 */
final class ShelterApp implements AutoCloseable {

  static final String VARIABLE = "HOTPATH_TEST_POSTGRES_URL";
  static final Set<String> KINDS =
      Set.of(
          "n-plus-one", "repeated-call", "unbatched-writes", "in-memory-paging", "cartesian-fetch");

  final TestApp app;
  final EntityManager entities;
  final JdbcTemplate jdbc;

  ShelterApp(TestApp app) {
    this.app = app;
    this.entities =
        SharedEntityManagerCreator.createSharedEntityManager(app.bean(EntityManagerFactory.class));
    this.jdbc = new JdbcTemplate(app.bean(DataSource.class));
  }

  static void createSchema() {
    new JdbcTemplate(new DriverManagerDataSource(System.getenv(VARIABLE))).execute(Shelter.SCHEMA);
  }

  static TestApp.Builder configure(TestApp.Builder builder) {
    return builder
        .with(new FakeClock())
        .with(
            "test.with=jdbc,jpa",
            "profiling.sampling.enabled=false",
            "spring.jpa.open-in-view=false",
            "logging.level.dev.hotpath=error",
            "logging.level.org.hibernate=error");
  }

  void inTransaction(Runnable work) {
    new TransactionTemplate(app.bean(PlatformTransactionManager.class))
        .executeWithoutResult(status -> work.run());
  }

  /** The findings on repeats and on the ORM, of one request that runs in one transaction. */
  List<FindingRow> findings(Runnable work) {
    return findingsWithoutTransaction(() -> inTransaction(work));
  }

  List<FindingRow> findingsWithoutTransaction(Runnable work) {
    app.bean(Profiler.class).reset();
    request(work);
    return app.report().findings().stream().filter(row -> KINDS.contains(row.kind())).toList();
  }

  void request(Runnable work) {
    Roots roots = app.context().getBeanProvider(Roots.class).getIfAvailable();
    RootCall root = roots == null ? null : roots.enter(roots.named("GET /shelter"));
    try {
      work.run();
    } finally {
      if (root != null) {
        root.end();
      }
    }
  }

  <T> List<T> all(Class<T> type) {
    return entities.createQuery("from " + type.getSimpleName(), type).getResultList();
  }

  @Override
  public void close() {
    app.close();
  }

  static final class Database {
    @Bean
    @Primary
    Timed dataSource(FakeClock clock) {
      HikariDataSource pool = new HikariDataSource();
      pool.setJdbcUrl(System.getenv(VARIABLE) + "&currentSchema=shelter");
      pool.setMaximumPoolSize(1);
      return new Timed(pool, clock);
    }

    @Bean
    Shards shards(FakeClock clock) {
      Map<Object, Object> targets = new HashMap<>();
      for (int i = 0; i < 10; i++) {
        String url = System.getenv(VARIABLE) + "&currentSchema=shard" + i + ",shelter";
        targets.put(i, new Timed(new DriverManagerDataSource(url), clock));
      }
      Shards shards = new Shards();
      shards.setTargetDataSources(targets);
      return shards;
    }
  }

  static class Shards extends AbstractRoutingDataSource {
    static final ThreadLocal<Integer> CURRENT = ThreadLocal.withInitial(() -> 0);

    @Override
    protected Object determineCurrentLookupKey() {
      return CURRENT.get();
    }
  }

  static class Timed extends DelegatingDataSource implements AutoCloseable {
    private final FakeClock clock;

    Timed(DataSource target, FakeClock clock) {
      super(target);
      this.clock = clock;
    }

    @Override
    public Connection getConnection() throws SQLException {
      return (Connection) timed(super.getConnection(), Connection.class);
    }

    @Override
    public void close() {
      if (getTargetDataSource() instanceof HikariDataSource pool) {
        pool.close();
      }
    }

    private Object timed(Object target, Class<?> type) {
      return Proxy.newProxyInstance(
          getClass().getClassLoader(),
          new Class<?>[] {type},
          (proxy, method, arguments) -> {
            String name = method.getName();
            clock.advance(
                Duration.ofMillis(name.startsWith("execute") ? 20 : name.equals("next") ? 1 : 0));
            try {
              Object result = method.invoke(target, arguments);
              Class<?> returned = method.getReturnType();
              return result != null
                      && (name.equals("executeQuery") || type == Connection.class)
                      && Set.of(Statement.class, PreparedStatement.class, ResultSet.class)
                          .contains(returned)
                  ? timed(result, returned)
                  : result;
            } catch (InvocationTargetException failure) {
              throw failure.getCause();
            }
          });
    }
  }
}
