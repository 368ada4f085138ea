package dev.hotpath.internal.instrument.repeat;

import dev.hotpath.internal.report.Row;
import java.util.List;

/** What an ORM has done in one call of a root. Any thread may ask. */
public interface OrmWork {

  int flushes();

  /** Stored rows of {@code findings}, without their root, for queries that read too many rows. */
  List<Row> wastefulQueries();
}
