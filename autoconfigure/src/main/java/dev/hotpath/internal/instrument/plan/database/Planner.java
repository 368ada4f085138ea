package dev.hotpath.internal.instrument.plan.database;

import dev.hotpath.internal.instrument.plan.statement.NotExplainedException;
import dev.hotpath.internal.instrument.plan.statement.StatementText;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.database.PlansSection;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Asks one kind of database for a statement's plan, and for the indexes that it lacks. */
public final class Planner {

  private final Database database;

  private Planner(Database database) {
    this.database = database;
  }

  /** Returns null for a database that is not supported. */
  public static @Nullable Planner of(String product) {
    return switch (product) {
      case "PostgreSQL" -> new Planner(new Postgres());
      case "MariaDB", "MySQL" -> new Planner(new MySql());
      case "H2" -> new Planner(new H2());
      default -> null;
    };
  }

  /**
   * Returns the fields of the statement's row, and leaves the connection as it was.
   *
   * @param needed tells whether the application waits for a connection; if so, this returns null
   */
  public Row.@Nullable Builder explain(
      StatementText statement, Connection borrowed, BooleanSupplier needed)
      throws SQLException, NotExplainedException {
    try (PlanConnection connection = new PlanConnection(borrowed, needed)) {
      Plan plan = database.explain(statement, connection);
      return Row.builder()
          .put(PlansSection.PLAN, plan.steps())
          .put(PlansSection.INDEXES, new IndexAdvisor(database, connection).advise(plan));
    } catch (PlanConnection.NeededException putOff) {
      return null;
    }
  }

  /** Whether the failure means that the application's user may not see a plan. */
  public boolean lacksRights(SQLException failure) {
    return database.lacksRights(failure);
  }
}
