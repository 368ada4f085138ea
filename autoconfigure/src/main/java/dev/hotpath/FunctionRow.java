package dev.hotpath;

import org.jspecify.annotations.Nullable;

/** A measured method or block. */
public interface FunctionRow extends Timing {

  /** Whether only some of the calls were timed, so that the times are estimates. */
  default boolean estimated() {
    return false;
  }

  /** The group that it is listed under, if any. */
  @Nullable String category();

  /** Bytes allocated, including callees, by the calls that the JVM could measure. */
  @Nullable Long allocatedBytes();

  /** Bytes allocated, less those of measured callees. */
  @Nullable Long selfAllocatedBytes();

  /** Bytes allocated per call. */
  @Nullable Allocation allocation();

  /** CPU time, including callees, of the calls that the JVM could measure. */
  @Nullable Long cpuNs();

  /** The mean CPU time of those calls. */
  @Nullable Long meanCpuNs();

  /** For a stopwatch, the CPU time of the whole process between its starts and its stops. */
  default @Nullable Long processCpuNs() {
    return null;
  }

  /** Whether the bytes and CPU time lack some of the work of asynchronous calls. */
  default boolean partlyFollowed() {
    return false;
  }

  /** How many calls that applies to, if any. */
  default @Nullable Long partlyFollowedCalls() {
    return null;
  }
}
