package dev.hotpath.internal.report.schema;

import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.TableLayout;
import java.util.List;

/** A section whose name, fields and tables are fixed when it is created. */
public abstract class AbstractSection implements Section {

  private final String name;
  private final Shape shape;
  private final String whenEmpty;
  private final List<TableLayout> tables;

  protected AbstractSection(String name, Shape shape, String whenEmpty, TableLayout... tables) {
    this.name = name;
    this.shape = shape;
    this.whenEmpty = whenEmpty;
    this.tables = List.of(tables);
  }

  @Override
  public final String name() {
    return name;
  }

  @Override
  public final Shape shape() {
    return shape;
  }

  @Override
  public final List<TableLayout> tables() {
    return tables;
  }

  @Override
  public final String whenEmpty() {
    return whenEmpty;
  }

  @Override
  public List<Row> present(List<Row> stored, Presentation presentation) {
    return stored.stream().map(row -> present(row, presentation)).toList();
  }

  /** Converts one stored row to its reported form. Override it to add derived values. */
  protected Row present(Row stored, Presentation presentation) {
    return presentation.copy(shape, stored).build();
  }
}
