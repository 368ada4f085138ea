package dev.hotpath.internal.instrument.sql;

import dev.hotpath.internal.instrument.connection.ConnectionSource;
import dev.hotpath.internal.instrument.sql.text.Dialect;
import java.util.function.Supplier;
import javax.sql.DataSource;

/** Hears of JDBC statements with their text. There is one only while plans are asked for. */
public interface StatementListener {

  /** Gives the data source behind a row of {@code connections}, without our wrapper. */
  void dataSourceMeasured(ConnectionSource source, DataSource target);

  /**
   * Is called on the application's thread after a statement has succeeded.
   *
   * @param id the statement's name in the report
   * @param sql its text, which may hold literals and must not be kept
   * @param dialect asks the driver, so it must not be kept either
   */
  void statementRan(
      String id, String sql, ConnectionSource source, long nanos, Supplier<Dialect> dialect);
}
