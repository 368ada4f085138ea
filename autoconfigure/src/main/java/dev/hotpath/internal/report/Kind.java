package dev.hotpath.internal.report;

/** What a value means, which determines its Java type and how formats show it. */
public enum Kind {
  /** A string. */
  TEXT,
  /** A boolean. */
  FLAG,
  /** A long. */
  COUNT,
  /** A long. */
  NANOS,
  /** A long. */
  BYTES,
  /** A double, where 100 is the whole. */
  PERCENT,
  /** A double. */
  DECIMAL,
  /** {@link Histogram} of nanoseconds, which a report shows as their summary. */
  DURATIONS,
  /** {@link Histogram} of bytes, which a report shows as their summary. */
  SIZES,
  /** A list of strings. */
  TEXTS,
  /** A list of rows. */
  ROWS
}
