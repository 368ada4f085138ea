package dev.hotpath.internal.report.sampling;

import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.Sums;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The calls of a root that are above its own p95. */
public final class SlowTail {
  public static final SlowTail NONE = new SlowTail(Long.MAX_VALUE, 0, 0, 0, 0);

  private static final List<Percentile> RANKS = Percentile.parseAll(List.of("50", "95"));

  private final long p95;
  private final long medianNs;
  private final long calls;
  private final long nanos;

  /** The share of the calls in the coarse bucket of the p95 that are above it. */
  private final double shareAtEdge;

  private SlowTail(long p95, long medianNs, long calls, long nanos, double shareAtEdge) {
    this.p95 = p95;
    this.medianNs = medianNs;
    this.calls = calls;
    this.nanos = nanos;
    this.shareAtEdge = shareAtEdge;
  }

  public static SlowTail of(@Nullable Histogram durations) {
    if (durations == null) {
      return NONE;
    }
    long[] values = durations.valuesAt(RANKS);
    Buckets.Cursor edge = new Buckets.Builder(1).add(values[1], 1).build().cursor();
    edge.next();
    long calls = 0;
    double nanos = 0;
    double atEdge = 0;
    double slowAtEdge = 0;
    for (Buckets.Cursor bucket = durations.buckets().cursor(); bucket.next(); ) {
      boolean slow = bucket.lowest() > values[1];
      if (slow) {
        calls = Sums.add(calls, bucket.count());
        double middle = bucket.lowest() / 2.0 + bucket.highest() / 2.0;
        nanos += bucket.count() * (bucket.highest() >= durations.max() ? durations.max() : middle);
      }
      if (bucket.lowest() >= edge.lowest() && bucket.lowest() <= edge.highest()) {
        atEdge += bucket.count();
        slowAtEdge += slow ? bucket.count() : 0;
      }
    }
    long total = Math.min(durations.sum(), (long) nanos);
    return new SlowTail(values[1], values[0], calls, total, slowAtEdge / Math.max(1, atEdge));
  }

  /** The same calls, if they and the median call had taken only these shares of their time. */
  SlowTail scaled(double slowFactor, double medianFactor) {
    return new SlowTail(
        p95,
        Math.round(medianNs * medianFactor),
        calls,
        Math.round(nanos * slowFactor),
        shareAtEdge);
  }

  public long calls() {
    return calls;
  }

  public long nanos() {
    return nanos;
  }

  /** The median of all the root's calls. */
  public long medianNs() {
    return medianNs;
  }

  /** The share, from 0 to 1, of some time that was spent in these calls. */
  public double shareOf(@Nullable Histogram byDuration) {
    if (byDuration == null || calls == 0) {
      return 0;
    }
    double slow = 0;
    for (Buckets.Cursor bucket = byDuration.buckets().cursor(); bucket.next(); ) {
      double share = bucket.lowest() > p95 ? 1 : bucket.highest() > p95 ? shareAtEdge : 0;
      slow += share * bucket.count();
    }
    return slow / byDuration.count();
  }
}
