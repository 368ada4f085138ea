package dev.hotpath;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The figures of a row that counts and times calls. */
public interface Timing {

  /** Stable across runs: the given name, or else the full signature. */
  String id();

  /** The shortest form of the id that is unique in the report. */
  String name();

  /** Calls that have ended, in whatever way. */
  long calls();

  /** Calls that failed. */
  long errors();

  /** Calls that were cancelled. */
  long cancelled();

  /** Time in these calls and their callees. Recursion counts once. */
  long totalNs();

  /** The total, less the measured callees on the same thread. */
  long selfNs();

  /** The mean duration of a call. */
  long meanNs();

  /** The shortest call. */
  long minNs();

  /** The longest call. */
  long maxNs();

  /** The standard deviation of the durations. */
  long stdDevNs();

  /** The configured percentiles, under keys such as {@code p99.9}. */
  Map<String, Long> percentiles();

  /** The total as a share of all time measured in this section; at most 100. */
  double percentTotal();

  /** The total as a share of wall time; above 100 when threads overlap. Null if none passed. */
  @Nullable Double percentElapsed();

  /** Calls per second of wall time. Null if none passed. */
  @Nullable Double callsPerSecond();
}
