package dev.hotpath.internal.instrument.sql.library;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.postgresql.PGConnection;

@EnabledIfEnvironmentVariable(
    named = PostgresLibraryTests.VARIABLE,
    matches = ".+",
    disabledReason = "No PostgreSQL: source .ci/postgres, or set HOTPATH_TEST_POSTGRES_URL.")
class PostgresLibraryTests extends LibraryContract {

  static final String VARIABLE = "HOTPATH_TEST_POSTGRES_URL";

  @Override
  String url() {
    return System.getenv(VARIABLE);
  }

  @Test
  void connectionUnwrapsToTheDriversOwn() throws SQLException {
    try (Connection connection = app.bean(DataSource.class).getConnection()) {
      assertThat(connection.unwrap(PGConnection.class).getBackendPID()).isPositive();
    }
  }
}
