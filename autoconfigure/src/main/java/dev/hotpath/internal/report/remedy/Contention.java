package dev.hotpath.internal.report.remedy;

/**
 * When a lock or an executor counts as contended. A finding asks this of a whole snapshot, and a
 * warning of the last few seconds.
 */
public final class Contention {
  private static final int LEAST_WAITS = 5;
  private static final long LEAST_WAITED_NS = 100_000_000;

  /** Handing a lock or a task to another thread takes time even if nothing is in the way. */
  private static final long HAND_OVER_NS = 1_000_000;

  private static final double LEAST_SHARE_OF_SPAN = 0.1;
  private static final int LEAST_TASKS = 10;
  private static final long LEAST_WAITED_BY_FEW_NS = 5_000_000_000L;

  private Contention() {}

  public static boolean ofLock(long acquired, long waits, long waitedNs, long spanNs) {
    return waits >= LEAST_WAITS
        && waitedNs >= LEAST_WAITED_NS
        && (waitedNs >= (double) acquired * HAND_OVER_NS
            || waitedNs >= LEAST_SHARE_OF_SPAN * spanNs);
  }

  public static boolean ofExecutor(long tasks, long meanWaitNs, long meanRunNs) {
    return (tasks >= LEAST_TASKS || (double) tasks * meanWaitNs >= LEAST_WAITED_BY_FEW_NS)
        && meanWaitNs >= Math.max(5 * HAND_OVER_NS, meanRunNs / 2);
  }
}
