package dev.hotpath.internal.instrument.sampling;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * Tells the calls that ran while the JVM was loading classes, which say little about later ones. It
 * goes by the JVM's count and not by stacks, because a lookup that fails each time loads nothing.
 * Its owner guards it.
 */
final class WarmUp {

  /** Loading a class takes about a tenth of this. */
  private static final long NS_PER_CLASS = TimeUnit.MILLISECONDS.toNanos(5);

  /** A root that makes new classes on every call is not warming up. */
  private static final int MOST_CALLS = 20;

  private static final int MOST_ROOTS = 4000;

  private final LongSupplier loadedClasses;
  private final Map<String, Integer> callsByRoot = new HashMap<>();

  /** How many classes had been loaded at some time. */
  record Count(long at, long classes) {}

  WarmUp(LongSupplier loadedClasses) {
    this.loadedClasses = loadedClasses;
  }

  Count count(long now) {
    return new Count(now, loadedClasses.getAsLong());
  }

  /** Judges a call of this root that has ended, and that began about when the count was taken. */
  boolean includes(String root, Count before, long now) {
    long loaded = loadedClasses.getAsLong() - before.classes();
    if (loaded == 0 || loaded * NS_PER_CLASS < now - before.at()) {
      return false;
    }
    if (callsByRoot.size() >= MOST_ROOTS) {
      callsByRoot.clear();
    }
    return callsByRoot.merge(root, 1, (known, one) -> Math.min(MOST_CALLS, known) + one)
        <= MOST_CALLS;
  }
}
