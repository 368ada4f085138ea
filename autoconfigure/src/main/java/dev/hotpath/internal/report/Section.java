package dev.hotpath.internal.report;

import java.util.List;

/** One array of the report. Formats know sections through this interface alone. */
public interface Section {

  /** Its name in JSON and in the URL. */
  String name();

  /** The fields of its rows in a snapshot. */
  Shape shape();

  /** How its reported rows are shown; the first table holds them all. */
  List<TableLayout> tables();

  /** Tells the reader of an empty section how to fill it. */
  String whenEmpty();

  /** The other sections that must be read to report this one. */
  default List<Section> sources() {
    return List.of();
  }

  /** Whether its ids include those of methods, whose short names must differ from its others. */
  default boolean listsSignatures() {
    return false;
  }

  /** Turns all of a snapshot's rows into reported ones, adding what is derived. */
  List<Row> present(List<Row> stored, Presentation presentation);
}
