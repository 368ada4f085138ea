package dev.hotpath.internal.report.cause;

/**
 * What a stack shows of why its time is spent. Those up to {@link #SLEEP} can usually be avoided.
 */
public enum Symptom {
  /** A stream is read only to throw the bytes away. */
  READING_TO_SKIP,
  /** A sort computes its key on each comparison. */
  SORT_KEY,
  /** A list is searched from its start. */
  LIST_SEARCH,
  /** A class, a resource or a file is looked for on each use. */
  LOOKUP,
  /** Exceptions are created. */
  EXCEPTION,
  /** An object is built anew on each use. */
  CONSTRUCTION,
  SLEEP,
  /** One method of a library, wherever it is called from. */
  LIBRARY_CALL,
  /** What one line waits for or asks of a library. */
  LINE,
  /** One of the application's methods, with its lambdas and the JDK's code that it calls. */
  OWN_CODE,
  /** A call whose time is spread over many of the application's methods. */
  SPREAD_WORK;

  /** Where two causes share a cost, the one with the lower rank says more about it. */
  @SuppressWarnings("EnumOrdinal") // The order of the constants is that rank.
  public int rank() {
    return ordinal();
  }

  public boolean isAvoidable() {
    return compareTo(LIBRARY_CALL) < 0;
  }
}
