package dev.hotpath.internal.instrument.sql.library;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.testing.OffAndOn;
import dev.hotpath.testing.TestApp;
import java.sql.Array;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import javax.sql.DataSource;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.postgresql.PGConnection;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

@EnabledIfEnvironmentVariable(
    named = PostgresLibraryTests.VARIABLE,
    matches = ".+",
    disabledReason = "No PostgreSQL: source .ci/postgres, or set HOTPATH_TEST_POSTGRES_URL.")
@Tag("slow")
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

  /** Unlike H2, this driver gives a statement for the result sets of arrays and metadata. */
  @Test
  void arraysAndMetadataLeadBackToAConnectionWithoutAPool() {
    List<String> lines =
        OffAndOn.of(() -> TestApp.plain(Unpooled.class))
            .whenOn(unpooled -> assertThat(unpooled.report().sql()).isNotEmpty())
            .assertSame(
                (unpooled, seen) -> {
                  try (Connection connection = unpooled.bean(DataSource.class).getConnection()) {
                    PreparedStatement select = connection.prepareStatement("select ?::int[]");
                    select.setArray(1, connection.createArrayOf("int4", new Integer[] {4, 5}));
                    ResultSet rows = select.executeQuery();
                    rows.next();
                    for (ResultSet derived :
                        List.of(
                            rows.getArray(1).getResultSet(),
                            ((Array) rows.getObject(1)).getResultSet(),
                            connection.getMetaData().getSchemas())) {
                      seen.value("same", derived.getStatement().getConnection() == connection);
                    }
                    seen.value(
                        "vendor's interface", ((PGConnection) connection).getBackendPID() > 0);
                  }
                });

    assertThat(lines).hasSize(4).allMatch(line -> line.endsWith("true"));
  }

  static class Unpooled {
    @Bean
    DataSource unpooled() {
      return new DriverManagerDataSource(System.getenv(VARIABLE));
    }
  }
}
