package dev.hotpath.benchmark;

import com.zaxxer.hikari.HikariDataSource;
import dev.hotpath.internal.instrument.root.RepeatedCalls;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.instrument.route.ActuatorRequests;
import dev.hotpath.internal.instrument.route.RouteFilter;
import dev.hotpath.internal.instrument.route.Routes;
import dev.hotpath.internal.instrument.sql.MeasuredDataSources;
import dev.hotpath.internal.instrument.sql.SqlCalls;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.section.Sections;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.Blackhole;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;

/** A statement prepared, bound, run, read and closed, on Hikari and H2 in memory. */
@State(Scope.Thread)
public class SqlBenchmark {

  private static final int PER_REQUEST = 100;

  private final HikariDataSource pool = new HikariDataSource();
  private final MockHttpServletRequest request = new MockHttpServletRequest("GET", "/");
  private final MockHttpServletResponse response = new MockHttpServletResponse();
  private RouteFilter filter;
  private Connection bare;
  private Connection measured;

  /** An INSERT of this many bytes, which is new each time and so must be normalised. */
  @State(Scope.Thread)
  public static class Insert {
    @Param({"100000", "10000000"})
    int bytes;

    String rows;
    long serial;

    @Setup
    public void build() {
      rows = ",(12.5, 'it''s text')".repeat(bytes / 21);
    }
  }

  @Setup
  public void open() throws SQLException {
    Recorder recorder = Profilers.recorder(false, false);
    RepeatedCalls repeats = new RepeatedCalls(recorder, PER_REQUEST + 1);
    filter =
        new RouteFilter(
            new Routes(new Roots(recorder, repeats, List.of(Sections.SQL, Sections.HTTP))),
            new ActuatorRequests(List::of));
    pool.setJdbcUrl("jdbc:h2:mem:");
    pool.setMaximumPoolSize(2);
    bare = pool.getConnection();
    measured =
        new MeasuredDataSources(new SqlCalls(recorder)).measured(pool, "pool").getConnection();
  }

  @TearDown
  public void close() {
    pool.close();
  }

  @Benchmark
  public int bare() throws SQLException {
    return query(bare);
  }

  @Benchmark
  public int measured() throws SQLException {
    return query(measured);
  }

  /** With the counting for the route's figures and for the N+1 warning. */
  @Benchmark
  @OperationsPerInvocation(PER_REQUEST)
  public void measuredInARequest(Blackhole results) throws IOException, ServletException {
    filter.doFilter(
        request,
        response,
        (in, out) -> {
          try {
            for (int i = 0; i < PER_REQUEST; i++) {
              results.consume(query(measured));
            }
          } catch (SQLException failure) {
            throw new ServletException(failure);
          }
        });
  }

  /** Adding to a batch names the statement, and the database does not read it yet. */
  @Benchmark
  public void normalise(Insert insert) throws SQLException {
    try (Statement statement = measured.createStatement()) {
      statement.addBatch("insert into t values (" + insert.serial++ + ", '')" + insert.rows);
    }
  }

  private static int query(Connection connection) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement("select cast(? as int)")) {
      statement.setInt(1, 7);
      try (ResultSet rows = statement.executeQuery()) {
        return rows.next() ? rows.getInt(1) : 0;
      }
    }
  }
}
