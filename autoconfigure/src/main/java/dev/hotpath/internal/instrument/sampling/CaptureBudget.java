package dev.hotpath.internal.instrument.sampling;

/**
 * Spaces the samples of captures. What is saved up pays for a short call to be sampled at the full
 * rate. After that, the rate falls so that sampling stays within a share of the wall time.
 */
final class CaptureBudget {

  private final double share;
  private final long mostSavedNs;
  private final long intervalNs;
  private double savedNs;
  private long accountedUntil;

  CaptureBudget(double share, long mostSavedNs, long intervalNs, long now) {
    this.share = share;
    this.mostSavedNs = mostSavedNs;
    this.intervalNs = intervalNs;
    this.savedNs = (double) mostSavedNs;
    this.accountedUntil = now;
  }

  synchronized void spend(long nanos) {
    // The events of a busy time must not leave the calls of a later one without samples.
    savedNs = Math.max((double) -mostSavedNs, savedNs - (double) nanos);
  }

  /** The time until the next sample, which is long enough to repay any debt. */
  synchronized long waitNs(long now) {
    return Math.max(intervalNs, (long) (-savedAt(now) / share));
  }

  synchronized boolean hasSavings(long now) {
    return savedAt(now) >= mostSavedNs / 3.0;
  }

  private double savedAt(long now) {
    if (now - accountedUntil > 0) {
      savedNs = Math.min((double) mostSavedNs, savedNs + share * (double) (now - accountedUntil));
      accountedUntil = now;
    }
    return savedNs;
  }
}
