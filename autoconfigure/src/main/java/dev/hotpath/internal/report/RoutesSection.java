package dev.hotpath.internal.report;

import java.util.List;

/** Requests served, by method and route template. */
public final class RoutesSection implements Section {

  public static final Field<Long> STATUS_4XX = Field.counter("status4xx", Kind.COUNT);
  public static final Field<Long> STATUS_5XX = Field.counter("status5xx", Kind.COUNT);
  public static final Field<Long> SQL_CALLS = Field.counter("sqlCalls", Kind.COUNT);
  public static final Field<Long> SQL_NS = Field.counter("sqlNs", Kind.NANOS);
  public static final Field<Long> HTTP_CALLS = Field.counter("httpCalls", Kind.COUNT);
  public static final Field<Long> HTTP_NS = Field.counter("httpNs", Kind.NANOS);

  private static final String SQL_PER_REQUEST = "sqlPerRequest";
  private static final String HTTP_PER_REQUEST = "httpPerRequest";
  private static final String PERCENT_SQL = "percentSql";
  private static final String PERCENT_HTTP = "percentHttp";
  private static final String PERCENT_REST = "percentRest";

  private static final Shape COUNTERS =
      Shape.of(STATUS_4XX, STATUS_5XX, SQL_CALLS, SQL_NS, HTTP_CALLS, HTTP_NS);
  private static final Shape SHAPE =
      TimingFields.SHAPE.with(COUNTERS.fields().toArray(Field<?>[]::new));

  private static final List<TableLayout> TABLES =
      List.of(
          TimingFields.table("Routes", Column.of("4xx", STATUS_4XX), Column.of("5xx", STATUS_5XX)),
          TableLayout.of(
              "Time per route",
              Fields.TOTAL.key(),
              Column.of("Name", Fields.NAME),
              Column.of("Total", Fields.TOTAL),
              Column.of("SQL/request", Kind.DECIMAL, SQL_PER_REQUEST),
              Column.of("HTTP/request", Kind.DECIMAL, HTTP_PER_REQUEST),
              Column.of("% SQL", Kind.PERCENT, PERCENT_SQL),
              Column.of("% HTTP", Kind.PERCENT, PERCENT_HTTP),
              Column.of("% Rest", Kind.PERCENT, PERCENT_REST)));

  RoutesSection() {}

  @Override
  public String name() {
    return "routes";
  }

  @Override
  public Shape shape() {
    return SHAPE;
  }

  @Override
  public List<TableLayout> tables() {
    return TABLES;
  }

  @Override
  public String whenEmpty() {
    return "No request has ended. Those of Spring MVC and WebFlux appear here, unless"
        + " profiling.routes.enabled is false.";
  }

  @Override
  public List<Row> present(List<Row> stored, Presentation presentation) {
    // Requests never nest, so all the section's time is the sum of their totals.
    long all = stored.stream().mapToLong(row -> row.get(Fields.TOTAL, 0L)).reduce(0, Sums::add);
    return TimingFields.present(
        stored,
        presentation,
        COUNTERS,
        (figures, row) -> {
          row.put(
              "percentTotal", 100 * ((double) figures.get(Fields.TOTAL, 0L) / Math.max(1, all)));
          addOutgoing(figures, row);
        });
  }

  private static void addOutgoing(Row stored, Row.Builder row) {
    Samples duration = stored.get(TimingFields.DURATION);
    long requests = duration == null ? 0 : duration.count();
    long sql = stored.get(SQL_NS, 0L);
    long http = stored.get(HTTP_NS, 0L);
    long outgoing = Sums.add(sql, http);
    // Calls that run side by side can take longer, added up, than their request.
    long whole = Math.max(outgoing, stored.get(Fields.TOTAL, 0L));
    Long sqlCalls = stored.get(SQL_CALLS);
    if (sqlCalls != null) {
      row.put(SQL_PER_REQUEST, Presentation.ratio((double) sqlCalls, requests))
          .put(PERCENT_SQL, Presentation.ratio(100.0 * sql, whole));
    }
    Long httpCalls = stored.get(HTTP_CALLS);
    if (httpCalls != null) {
      row.put(HTTP_PER_REQUEST, Presentation.ratio((double) httpCalls, requests))
          .put(PERCENT_HTTP, Presentation.ratio(100.0 * http, whole));
    }
    if (sqlCalls != null || httpCalls != null) {
      row.put(PERCENT_REST, Presentation.ratio(100.0 * (whole - outgoing), whole));
    }
  }
}
