package dev.hotpath.internal.instrument.plan;

import dev.hotpath.internal.instrument.connection.ConnectionSource;
import dev.hotpath.internal.instrument.plan.database.Planner;
import dev.hotpath.internal.instrument.plan.statement.NotExplainedException;
import dev.hotpath.internal.instrument.plan.statement.StatementText;
import dev.hotpath.internal.record.read.Warnings;
import dev.hotpath.internal.record.support.Texts;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.database.PlansSection;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.concurrent.TimeUnit;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/** A data source whose statements may be explained. Only the explainer's thread connects to it. */
final class ExplainedSource {

  private static final String WARNING = "not-explained";
  private static final String ROUTING =
      "org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource";
  private static final String SINGLE =
      "org.springframework.jdbc.datasource.SingleConnectionDataSource";
  private static final int LONGEST_ANSWER = 200;

  /** A database that gives no connection has trouble enough without our questions. */
  private static final long PAUSE_AFTER_FAILURE_NS = TimeUnit.MINUTES.toNanos(1);

  private final ConnectionSource row;
  private final DataSource target;
  private final Warnings warnings;
  private volatile boolean unsuited;
  private @Nullable Long failedAt;

  ExplainedSource(ConnectionSource row, DataSource target, Warnings warnings) {
    this.row = row;
    this.target = target;
    this.warnings = warnings;
  }

  String name() {
    return row.id();
  }

  boolean isUnsuited() {
    return unsuited;
  }

  /** One connection is for us, and one stays free for the application's next caller. */
  boolean canLend(long now) {
    return !unsuited
        && (failedAt == null || now - failedAt >= PAUSE_AFTER_FAILURE_NS)
        && row.hasSpare(2);
  }

  /**
   * Returns the fields of the statement's row, or null if the question must be put off, because the
   * application needs the connection or there is none.
   */
  Row.@Nullable Builder explain(StatementText statement, long now) {
    if (isOrWraps(ROUTING)) {
      return giveUp(
          "it chooses a database for each caller. Declare its targets as beans, to get their plans.");
    }
    if (isOrWraps(SINGLE)) {
      return giveUp(
          "it has only the connection that the application uses. Use a pool, to get plans.");
    }
    try (Connection borrowed = target.getConnection()) {
      String product = String.valueOf(borrowed.getMetaData().getDatabaseProductName());
      Planner planner = Planner.of(product);
      return planner == null
          ? giveUp("its database is " + product + ". Plans need PostgreSQL, MariaDB, MySQL or H2.")
          : explain(statement, planner, borrowed);
    } catch (SQLException noConnection) {
      failedAt = now;
      return null;
    }
  }

  private Row.@Nullable Builder explain(
      StatementText statement, Planner planner, Connection borrowed) {
    try {
      return planner.explain(statement, borrowed, () -> !row.hasSpare(1));
    } catch (NotExplainedException refused) {
      return Row.builder().put(PlansSection.NOTE, refused.getMessage());
    } catch (SQLException failure) {
      String firstLine = String.valueOf(failure.getMessage()).lines().findFirst().orElse("");
      String answer = Texts.cut(firstLine, LONGEST_ANSWER);
      if (planner.lacksRights(failure)) {
        warnings.warnForGood(
            WARNING,
            name(),
            "Some statements of the data source '%s' have no plan, because its user lacks a right. Grant it, to get their plans. The database said: %s"
                .formatted(name(), answer));
      }
      return Row.builder().put(PlansSection.NOTE, "The database gave no plan: " + answer);
    }
  }

  private boolean isOrWraps(String type) {
    try {
      return target.isWrapperFor(ClassUtils.forName(type, getClass().getClassLoader()));
    } catch (ClassNotFoundException | SQLException | UnsupportedOperationException no) {
      return false;
    }
  }

  private Row.Builder giveUp(String reason) {
    unsuited = true;
    String message =
        "The statements of the data source '%s' have no plans, because %s"
            .formatted(name(), reason);
    warnings.warnForGood(WARNING, name(), message);
    return Row.builder().put(PlansSection.NOTE, message);
  }
}
