package dev.hotpath.internal.report.remedy;

import java.util.Locale;

/** The kinds of finding. Where two claim the same time, the earlier one here gets it. */
public enum FindingKind {
  CPU_STARVED,
  REQUEST_QUEUE,
  POOL_EXHAUSTED,
  HTTP_POOL_EXHAUSTED,
  EVENT_LOOP_BLOCKED,
  ROW_LOCK,
  REPEATED_CALL,
  UNBATCHED_WRITES,
  N_PLUS_ONE,
  IN_MEMORY_PAGING,
  CARTESIAN_FETCH,
  LARGE_RESULT,
  MISSING_INDEX,
  SLOW_STATEMENT,
  SEQUENTIAL_CALLS,
  GC_PAUSE,
  ALLOCATION,
  EXECUTOR_SATURATED,
  SLOW_TAIL,
  LOCK_CONTENTION,
  HOTSPOT,
  REMOTE_CALL_IN_TRANSACTION,
  IDLE_CONNECTION;

  /** Its name in a report. */
  public String key() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** A risk loses no time itself. Once callers wait, their loss is that of the exhausted pool. */
  public boolean isRisk() {
    return this == REMOTE_CALL_IN_TRANSACTION || this == IDLE_CONNECTION;
  }
}
