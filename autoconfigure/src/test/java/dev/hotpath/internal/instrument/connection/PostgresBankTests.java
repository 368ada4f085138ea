package dev.hotpath.internal.instrument.connection;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.instrument.sql.MeasuredDataSources;
import dev.hotpath.internal.instrument.sql.SqlCalls;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.support.NanoClock;
import dev.hotpath.internal.record.support.Trace;
import dev.hotpath.testing.TestProfiler;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import javax.sql.DataSource;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

@EnabledIfEnvironmentVariable(
    named = PostgresBankTests.VARIABLE,
    matches = ".+",
    disabledReason = "No PostgreSQL: source .ci/postgres, or set HOTPATH_TEST_POSTGRES_URL.")
@Tag("slow")
class PostgresBankTests extends BankContract {

  static final String VARIABLE = "HOTPATH_TEST_POSTGRES_URL";

  @Override
  String url() {
    return System.getenv(VARIABLE);
  }

  /** The server sleeps only in the third batch, long after the query has returned. */
  @Test
  void fetchingFromACursorCountsAsSql() throws SQLException {
    Recorder recorder = new Recorder(TestProfiler.DEFAULTS, NanoClock.SYSTEM, Trace.Lookup.NONE);
    DataSource source =
        new MeasuredDataSources(new SqlCalls(recorder))
            .measured(new DriverManagerDataSource(url()), "cursor");
    try (Connection connection = source.getConnection();
        Statement statement = connection.createStatement()) {
      connection.setAutoCommit(false);
      statement.setFetchSize(500);
      ResultSet rows =
          statement.executeQuery(
              "select pg_sleep(case when n = 1200 then 0.2 else 0 end) from generate_series(1, 2000) n");
      while (rows.next()) {
        rows.getString(1);
      }
    }

    assertThat(TestProfiler.on(recorder).report().sql())
        .filteredOn(row -> row.name().startsWith("select"))
        .singleElement()
        .satisfies(
            row -> {
              assertThat(row.rows()).isEqualTo(2000);
              assertThat(row.fetchNs()).isGreaterThanOrEqualTo(199_000_000);
              assertThat(row.totalNs()).isEqualTo(row.maxNs() + row.fetchNs());
            });
  }
}
