package dev.hotpath.internal.report.remedy;

import java.util.Locale;

/** The kinds of finding. Where two claim the same time, the earlier one here gets it. */
public enum FindingKind {
  POOL_EXHAUSTED,
  N_PLUS_ONE,
  LARGE_RESULT,
  SLOW_STATEMENT,
  SEQUENTIAL_CALLS,
  GC_PAUSE,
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
