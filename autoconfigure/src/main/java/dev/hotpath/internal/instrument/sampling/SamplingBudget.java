package dev.hotpath.internal.instrument.sampling;

import java.util.concurrent.TimeUnit;

/**
 * Keeps the time that sampling takes within a share of the wall time, by spacing the ticks and the
 * paths of timed calls according to what they have cost so far. Time that was not used is saved up
 * to a limit, so that a few requests after a quiet spell are sampled densely. Only the sampler's
 * thread uses it.
 */
final class SamplingBudget {

  /** At most this much wall time's budget is saved up. */
  static final long SAVED_NS = TimeUnit.SECONDS.toNanos(30);

  /** Savings are spent, and debts are repaid, over about this time. */
  private static final long SPREAD_NS = TimeUnit.SECONDS.toNanos(3);

  static final double DENSE_SHARE = 0.1;
  private static final long DENSE_INTERVAL_NS = TimeUnit.MILLISECONDS.toNanos(1);
  private static final int MOST_STACKS_PER_TICK = 4;

  /** The part of the budget that timed calls may use. The sampler gets what they leave. */
  private static final double PART_FOR_PATHS = 1 / 3.0;

  /** A path costs about a tenth of a stack, so paths may be ten times as close together. */
  private static final int PATHS_PER_INTERVAL = 10;

  private final double ordinaryShare;
  private final long ordinaryIntervalNs;

  private Mode mode = Mode.ORDINARY;
  private double savedNs;

  // Moving averages. The load is the paths' share of the wall time multiplied by their interval.
  private double lookNs = 10_000;
  private double stackNs = 300_000;
  private double ticksWithStack;
  private double pathLoadNs;

  enum Mode {
    ORDINARY,
    /** Only start-up is running, which must leave the savings to the first requests. */
    STARTING,
    /** A user has asked for more samples for a while. */
    DENSE
  }

  /** What one tick, and the paths since the tick before, have cost. */
  record Cost(long lookNs, int stacks, long stacksNs, long pathsNs) {
    long totalNs() {
      return lookNs + stacksNs + pathsNs;
    }
  }

  SamplingBudget(double share, long intervalNs) {
    this.ordinaryShare = share;
    this.ordinaryIntervalNs = intervalNs;
    this.savedNs = share * SAVED_NS;
  }

  /** Each mode begins with savings of its own, so that none pays for another. */
  void setMode(Mode next) {
    if (next != mode) {
      boolean toRequests = mode == Mode.STARTING && next == Mode.ORDINARY;
      savedNs = toRequests ? ordinaryShare * SAVED_NS : 0;
      mode = next;
    }
  }

  Mode mode() {
    return mode;
  }

  /** Accounts for wall time that has passed, and for the part of it that sampling used. */
  void account(long elapsedNs, Cost cost) {
    if (elapsedNs > 0) {
      double load = (double) cost.pathsNs() / elapsedNs * pathIntervalNs();
      pathLoadNs += (load - pathLoadNs) * Math.min(1, elapsedNs / (SPREAD_NS / 10.0));
    }
    lookNs = average(lookNs, cost.lookNs());
    if (cost.stacks() > 0) {
      stackNs = average(stackNs, cost.stacksNs() / cost.stacks());
    }
    ticksWithStack += (Math.min(1, cost.stacks()) - ticksWithStack) / 16;
    double mostSaved = share() * (mode == Mode.ORDINARY ? SAVED_NS : SPREAD_NS / 10);
    double balance = savedNs + share() * elapsedNs - cost.totalNs();
    savedNs = Math.max(-share() * SAVED_NS, Math.min(mostSaved, balance));
  }

  /** Takes time that was spent on something else out of the savings. */
  void spend(long nanos) {
    savedNs -= (double) nanos;
  }

  /** The length of the next period, in which one tick falls. */
  long periodNs() {
    return Math.max(intervalNs(), (long) (tickNs() / shareForTicks()));
  }

  /** How many threads the tick of such a period may take a stack of. */
  int stacksWithin(long periodNs) {
    double affordable = (shareForTicks() * periodNs - lookNs) / stackNs;
    return (int) Math.max(1, Math.min(MOST_STACKS_PER_TICK, affordable));
  }

  /** The time of timed calls that one of their paths stands for. */
  long pathIntervalNs() {
    double affordable = pathLoadNs / (PART_FOR_PATHS * allowedShare());
    // While the budget is short, a root that is mostly untimed needs it more for its own samples.
    double besideTicks = (tickNs() / allowedShare() - intervalNs()) / 2;
    return Math.max(intervalNs() / PATHS_PER_INTERVAL, (long) Math.max(affordable, besideTicks));
  }

  private double tickNs() {
    return lookNs + ticksWithStack * stackNs;
  }

  private double shareForTicks() {
    return allowedShare() - pathLoadNs / pathIntervalNs();
  }

  /** A debt is repaid slowly, or the few samples of that time would outweigh all the others. */
  private double allowedShare() {
    return Math.max(share() / 2, share() + savedNs / SPREAD_NS);
  }

  private double share() {
    return mode == Mode.DENSE ? Math.max(DENSE_SHARE, ordinaryShare) : ordinaryShare;
  }

  private long intervalNs() {
    return mode == Mode.DENSE ? DENSE_INTERVAL_NS : ordinaryIntervalNs;
  }

  /** One step that lost its processor must not slow the ticks for long. */
  private static double average(double known, long latest) {
    return known + (Math.min((double) latest, 4 * known + 10_000) - known) / 16;
  }
}
