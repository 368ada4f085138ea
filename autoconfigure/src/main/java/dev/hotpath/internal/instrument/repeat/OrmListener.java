package dev.hotpath.internal.instrument.repeat;

import org.jspecify.annotations.Nullable;

/** What the JDBC wrappers ask of an ORM. They call it on the thread that runs the statement. */
public interface OrmListener {

  /** Hears of a query that is about to run, and returns the association that it loads, if any. */
  @Nullable LoadOrigin queryBegan(OpenQuery query, StatementShape shape);

  boolean hasBatchSize();
}
