package dev.hotpath.internal.report;

import java.util.List;

/**
 * Calls that leave the application, with who made them: the sections {@code sql} and {@code http}.
 */
final class OutgoingSection implements Section {

  private static final Shape CALLERS = Shape.of(Fields.CALLERS);
  private static final Shape SHAPE = TimingFields.SHAPE.with(Fields.CALLERS);

  private final String name;
  private final List<TableLayout> tables;
  private final String whenEmpty;

  private OutgoingSection(String name, String title, String whenEmpty) {
    this.name = name;
    this.tables = List.of(TimingFields.table(title));
    this.whenEmpty = whenEmpty;
  }

  static Section sql() {
    return new OutgoingSection(
        "sql",
        "SQL",
        "No statement has run. Those sent through a DataSource bean appear here, unless"
            + " profiling.sql.enabled is false.");
  }

  static Section http() {
    return new OutgoingSection(
        "http",
        "Outgoing HTTP",
        "No outgoing call has ended. Build RestClient, RestTemplate or WebClient from the builder"
            + " that Spring Boot injects, and leave profiling.http.enabled on.");
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public Shape shape() {
    return SHAPE;
  }

  @Override
  public List<TableLayout> tables() {
    return tables;
  }

  @Override
  public String whenEmpty() {
    return whenEmpty;
  }

  @Override
  public List<Row> present(List<Row> stored, Presentation presentation) {
    return TimingFields.present(stored, presentation, CALLERS, (figures, row) -> {});
  }
}
