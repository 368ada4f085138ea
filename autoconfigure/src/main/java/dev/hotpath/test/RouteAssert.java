package dev.hotpath.test;

import dev.hotpath.RouteRow;

/** Assertions on the requests of one route. */
public final class RouteAssert extends TimingAssert<RouteAssert, RouteRow> {

  RouteAssert(RouteRow row) {
    super(row, RouteAssert.class);
  }

  /** Verifies the mean number of statements and batches per request. Fails if that is unknown. */
  public RouteAssert hasSqlPerRequestAtMost(double most) {
    Double mean = actual.sqlPerRequest();
    if (mean == null) {
      throw failure("The SQL of '%s' is unknown. Leave profiling.sql.enabled on.", actual.name());
    }
    return check(mean <= most, "SQL per request", "at most " + most, mean);
  }
}
