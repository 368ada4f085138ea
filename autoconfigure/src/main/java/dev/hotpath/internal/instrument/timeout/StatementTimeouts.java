package dev.hotpath.internal.instrument.timeout;

import static dev.hotpath.internal.instrument.timeout.CallTimeout.shortest;
import static dev.hotpath.internal.instrument.timeout.ClientFields.MOST_LAYERS;
import static dev.hotpath.internal.instrument.timeout.ClientFields.delegateOf;
import static dev.hotpath.internal.instrument.timeout.ClientFields.field;
import static dev.hotpath.internal.instrument.timeout.ClientFields.getter;
import static dev.hotpath.internal.instrument.timeout.ClientFields.isFrom;
import static dev.hotpath.internal.instrument.timeout.ClientFields.required;

import dev.hotpath.internal.instrument.hook.ForwardingWrapper;
import java.sql.Statement;
import java.time.Duration;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds the time-out of a running statement in its driver's fields. JDBC's getters would not do:
 * H2's runs a query, MariaDB's may reconnect, and others wait for the statement to end.
 */
final class StatementTimeouts {

  private static final String REMEDY =
      "Unless the database sets a limit itself, set spring.jdbc.template.query-timeout for JdbcTemplate,"
          + " spring.jpa.properties.jakarta.persistence.query.timeout for JPA's queries, or"
          + " spring.transaction.default-timeout for all statements in transactions.";

  private static final Pattern POSTGRES_LIMIT =
      Pattern.compile("(statement|lock|transaction)_timeout", Pattern.CASE_INSENSITIVE);

  private StatementTimeouts() {}

  static @Nullable CallTimeout of(Object statement) {
    boolean limitedByPool = false;
    Object layer = statement;
    for (int i = 0; i < MOST_LAYERS && layer != null; i++) {
      if (isFrom(layer, "org.postgresql.jdbc.")) {
        return ofPostgres(layer, limitedByPool);
      }
      if (isFrom(layer, "org.mariadb.jdbc.")) {
        return ofMariaDb(layer);
      }
      if (isFrom(layer, "org.h2.jdbc.")) {
        // H2 always ends a wait for a lock, by a time-out of its own.
        return shortest(REMEDY, field(layer, "session", "queryTimeout")).unlessNone();
      }
      if (isFrom(layer, "com.zaxxer.hikari.")) {
        Object config = required(layer, "connection", "poolEntry", "hikariPool", "config");
        limitedByPool |=
            setsServerLimit(field(config, "connectionInitSql"))
                || setsServerLimit(field(config, "dataSourceProperties"));
      }
      layer =
          layer instanceof ForwardingWrapper
              ? ForwardingWrapper.targetOf(layer)
              : delegateOf(layer, Statement.class::isAssignableFrom);
    }
    return null;
  }

  private static @Nullable CallTimeout ofPostgres(Object statement, boolean limitedByPool) {
    Object connection = required(statement, "connection");
    CallTimeout timeout =
        shortest(
            REMEDY,
            field(statement, "timeout"),
            getter(required(connection, "queryExecutor", "pgStream"), "getNetworkTimeout"));
    return limitedByPool || setsServerLimit(field(connection, "creatingURL"))
        ? timeout.unlessNone()
        : timeout;
  }

  /** The server always ends a wait for a lock, by a time-out of its own. */
  private static @Nullable CallTimeout ofMariaDb(Object statement) {
    return shortest(
            REMEDY,
            Duration.ofSeconds((Integer) required(statement, "queryTimeout")),
            field(statement, "con", "client", "socketTimeout"))
        .unlessNone();
  }

  private static boolean setsServerLimit(@Nullable Object setting) {
    return setting != null && POSTGRES_LIMIT.matcher(setting.toString()).find();
  }
}
