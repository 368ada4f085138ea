package dev.hotpath.internal.instrument.sampling;

import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.row.Operation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.random.RandomGenerator;

/**
 * Draws the threads to take a stack of, from those that work for a root or a measured call. Some
 * are likelier than others, but each one's chance is known and its sample is weighted by it, so
 * that the preferences change only how precise a figure is. Only the sampler's thread uses it.
 *
 * <p>Equal chances give each root samples in proportion to its time, and so explain the costliest
 * first. A root that has plenty then gives way to the next.
 */
final class Candidates {
  private static final int SLOW_CALL_PREFERENCE = 4;

  /** A task's samples show only in the flame graph, and are no part of any share. */
  private static final double TASK_PREFERENCE = 0.25;

  /** From this many samples within a minute on, a root's preference falls, to a tenth at least. */
  private static final double PLENTY = 100;

  private static final double LEAST_PREFERENCE = 0.1;
  private static final long COUNTED_NS = TimeUnit.MINUTES.toNanos(1);

  /**
   * A timed call notes its own path. A thread that has been in one for this long is not drawn,
   * since the call would hardly end before the stack is taken.
   */
  private static final long LONG_TIMED_CALL_NS = TimeUnit.MILLISECONDS.toNanos(5);

  private final RandomGenerator random;
  private final Map<Operation, Integer> recentSamples = new HashMap<>();
  private long countedSince;
  private boolean sawTraffic;
  private boolean onlyStartUp;

  /** A thread that was drawn with this chance. */
  record Drawn(CallStack stack, SampledCall call, double chance) {}

  private record Candidate(CallStack stack, SampledCall call, double preference) {}

  Candidates(RandomGenerator random, long now) {
    this.random = random;
    this.countedSince = now;
  }

  /** Draws at most this many of the threads. */
  List<Drawn> draw(List<CallStack> stacks, int most, long now) {
    if (now - countedSince > COUNTED_NS) {
      countedSince = now;
      recentSamples.clear();
    }
    List<Candidate> candidates = new ArrayList<>();
    double preferences = 0;
    boolean sawRoot = false;
    for (CallStack stack : stacks) {
      SampledCall call = SampledCall.on(stack);
      if (call != null && stack.thread().isAlive()) {
        Candidate candidate = new Candidate(stack, call, preferenceOf(call, stack, now));
        if (!isInLongTimedCall(candidate, now)) {
          candidates.add(candidate);
          preferences += candidate.preference();
        }
        sawRoot |= call.root() != null;
        sawTraffic |= call.root() != null && !call.root().runsOnce();
      }
    }
    onlyStartUp = !sawTraffic && sawRoot;

    // The chances are laid end to end, and those under evenly spaced points are drawn.
    List<Drawn> drawn = new ArrayList<>();
    double toNextPoint = candidates.isEmpty() ? 0 : random.nextDouble();
    for (Candidate candidate : candidates) {
      double chance = Math.min(1, most * candidate.preference() / preferences);
      toNextPoint -= chance;
      if (toNextPoint < 0) {
        toNextPoint++;
        drawn.add(new Drawn(candidate.stack(), candidate.call(), chance));
        recentSamples.merge(candidate.call().operation(), 1, Integer::sum);
      }
    }
    return drawn;
  }

  /** Whether the application's start was running at the last draw, and nothing else has yet. */
  boolean sawOnlyStartUp() {
    return onlyStartUp;
  }

  private double preferenceOf(SampledCall call, CallStack stack, long now) {
    Operation row = call.operation();
    long usualNs = row.usualNs();
    boolean slow = usualNs > 0 && now - call.start > 2 * usualNs;
    boolean task = call.root() != null && call.root().hasOtherThread(stack);
    double samples = Math.max(PLENTY, recentSamples.getOrDefault(row, 0));
    return Math.max(LEAST_PREFERENCE, PLENTY / samples)
        * (slow ? SLOW_CALL_PREFERENCE : 1)
        * (task ? TASK_PREFERENCE : 1);
  }

  private static boolean isInLongTimedCall(Candidate candidate, long now) {
    RootCall root = candidate.call().root();
    return root != null
        && !root.hasOtherThread(candidate.stack())
        && TimedMoment.ageOfCallOn(candidate.stack(), now) > LONG_TIMED_CALL_NS;
  }
}
