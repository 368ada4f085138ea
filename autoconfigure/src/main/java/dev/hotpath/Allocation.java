package dev.hotpath;

import java.util.Map;

/** How many bytes a call allocates, callees included. */
public interface Allocation {

  /** The calls for which the JVM could tell. */
  long count();

  /** The mean. */
  long meanBytes();

  /** The most. */
  long maxBytes();

  /** The configured percentiles, under keys such as {@code p99.9}. */
  Map<String, Long> percentiles();
}
