package dev.hotpath.internal.instrument.repeat;

/** One execution of a query, as an ORM reads its rows. Only its own thread may ask. */
public interface OpenQuery {

  /** The name of its row in the report. */
  String id();

  long rows();

  long start();

  /** When its last row had been read, or its start until then. */
  long resultEnd();

  boolean isClosed();
}
