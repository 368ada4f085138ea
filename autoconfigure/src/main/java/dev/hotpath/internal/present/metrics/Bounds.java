package dev.hotpath.internal.present.metrics;

import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Histogram;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.stream.LongStream;

/**
 * The upper bounds of the published buckets. Each is the last nanosecond of a bucket of the
 * coarsest histogram, and so of every finer one. No recorded bucket straddles a bound, which makes
 * the cumulative counts exact and the same at any precision.
 */
public final class Bounds {

  /** The default bounds double from 8 microseconds to 69 seconds. */
  public static final Bounds DEFAULT =
      new Bounds(LongStream.rangeClosed(13, 36).map(power -> (1L << power) - 1));

  private final long[] nanos;

  private Bounds(LongStream nanos) {
    this.nanos = nanos.sorted().distinct().toArray();
  }

  /** Moves each duration up to the next possible bound, which is at most 6.25% away. */
  public static Bounds near(List<Duration> durations) {
    return new Bounds(durations.stream().mapToLong(Duration::toNanos).map(Bounds::endOfBucket));
  }

  private static long endOfBucket(long nanos) {
    Buckets.Cursor bucket = new Buckets.Builder(1).add(nanos, 1).build().cursor();
    bucket.next();
    return bucket.highest();
  }

  int size() {
    return nanos.length;
  }

  BigDecimal seconds(int index) {
    return BigDecimal.valueOf(nanos[index], 9);
  }

  /** For each bound, how many values are no larger. */
  long[] cumulativeCounts(Histogram histogram) {
    long[] counts = new long[nanos.length];
    Buckets.Cursor bucket = histogram.buckets().cursor();
    boolean more = bucket.next();
    long seen = 0;
    for (int i = 0; i < nanos.length; i++) {
      for (; more && bucket.highest() <= nanos[i]; more = bucket.next()) {
        seen += bucket.count();
      }
      counts[i] = seen;
    }
    return counts;
  }
}
