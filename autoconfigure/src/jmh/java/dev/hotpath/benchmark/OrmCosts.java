package dev.hotpath.benchmark;

import com.zaxxer.hikari.HikariDataSource;
import dev.hotpath.VoidBlock;
import dev.hotpath.internal.instrument.hibernate.SessionFactories;
import dev.hotpath.internal.instrument.root.RepeatedCalls;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.instrument.sql.MeasuredDataSources;
import dev.hotpath.internal.instrument.sql.SqlCalls;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.section.Sections;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import javax.sql.DataSource;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.cfg.Configuration;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;

/**
 * What hashing adds to a bound value, and what our listeners add to a loaded entity. These are
 * small differences of large times, so all variants take turns in one JVM, and each one's best
 * round counts.
 */
public final class OrmCosts {

  private static final int VALUES = 24;
  private static final int ENTITIES = 1000;
  private static final int STATEMENTS = 200;
  private static final long RUN_NS = 12_000_000_000L;

  /** The entity that is loaded. */
  @Entity(name = "Item")
  public static class Item {
    @Id long id;
    String name;
  }

  private OrmCosts() {}

  public static void main(String[] arguments) throws SQLException {
    Recorder recorder = Profilers.recorder(false, false);
    Roots roots =
        new Roots(recorder, new RepeatedCalls(recorder, STATEMENTS + 1), List.of(Sections.SQL));
    SqlCalls calls = new SqlCalls(recorder);
    try (HikariDataSource pool = new HikariDataSource()) {
      pool.setJdbcUrl("jdbc:h2:mem:costs");
      DataSource measured = new MeasuredDataSources(calls).measured(pool, "pool");
      new JdbcTemplate(pool)
          .execute(
              "create table Item as select x id, 'item' || x name from system_range(1, %d); create table empty (n bigint, s varchar)"
                  .formatted(ENTITIES));
      try (Connection bare = pool.getConnection();
          Connection ours = measured.getConnection()) {
        for (String column : List.of("n", "s")) {
          long[] ns =
              bestRounds(
                  roots,
                  List.of(
                      bind(ours, column, VALUES),
                      bind(ours, column, 1),
                      bind(bare, column, VALUES),
                      bind(bare, column, 1)));
          print(
              column.equals("n") ? "A bound number" : "A bound string of 12 characters",
              (ns[0] - ns[1] - ns[2] + ns[3]) / (double) (STATEMENTS * (VALUES - 1)));
        }
      }
      try (SessionFactory plain = factory(measured);
          SessionFactory hooked = factory(measured)) {
        SessionFactories hook = new SessionFactories(recorder, calls);
        hook.hook(hooked, "hooked");
        hook.onApplicationEvent(new ContextRefreshedEvent(new GenericApplicationContext()));
        long[] ns = bestRounds(roots, List.of(() -> load(hooked), () -> load(plain)));
        print("A loaded entity", (ns[0] - ns[1]) / (double) ENTITIES);
      }
    }
  }

  private static long[] bestRounds(Roots roots, List<VoidBlock<SQLException>> variants)
      throws SQLException {
    long[] best = new long[variants.size()];
    Arrays.fill(best, Long.MAX_VALUE);
    for (long begin = System.nanoTime(); System.nanoTime() - begin < RUN_NS; ) {
      for (int i = 0; i < best.length; i++) {
        RootCall root = roots.enter(roots.named("GET /"));
        long start = System.nanoTime();
        variants.get(i).run();
        best[i] = Math.min(best[i], System.nanoTime() - start);
        root.end();
      }
    }
    return best;
  }

  private static VoidBlock<SQLException> bind(Connection connection, String column, int values) {
    String sql =
        "select n from empty where "
            + String.join(" and ", Collections.nCopies(values, column + " <> ?"));
    String[] texts =
        IntStream.range(0, STATEMENTS).mapToObj("customer-%03d"::formatted).toArray(String[]::new);
    boolean numbers = column.equals("n");
    return () -> {
      for (int run = 0; run < STATEMENTS; run++) {
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
          for (int i = 1; i <= values; i++) {
            if (numbers) {
              statement.setLong(i, run);
            } else {
              statement.setString(i, texts[run]);
            }
          }
          try (ResultSet rows = statement.executeQuery()) {
            rows.next();
          }
        }
      }
    };
  }

  private static SessionFactory factory(DataSource source) {
    Configuration configuration = new Configuration().addAnnotatedClass(Item.class);
    configuration.getProperties().put("jakarta.persistence.nonJtaDataSource", source);
    return configuration.buildSessionFactory();
  }

  private static void load(SessionFactory factory) {
    try (Session session = factory.openSession()) {
      if (session.createQuery("from Item", Item.class).list().size() != ENTITIES) {
        throw new IllegalStateException("Entities are missing.");
      }
    }
  }

  private static void print(String what, double nanos) {
    System.out.printf(Locale.ROOT, "%-32s %+6.1f ns%n", what, nanos);
  }
}
