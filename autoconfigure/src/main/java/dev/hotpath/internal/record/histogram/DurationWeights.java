package dev.hotpath.internal.record.histogram;

import dev.hotpath.internal.report.BucketLayout;
import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Sums;
import java.util.Arrays;

/**
 * Time, added up by the duration of the call in which it was spent. From it a reader can tell which
 * part of that time lies in the calls above any percentile, also after merging. Its owner guards
 * it.
 */
public final class DurationWeights {
  private static final long[] NONE = {};

  /** Pairs of a bucket's lowest duration and its microseconds, by rising duration. */
  private long[] pairs = NONE;

  public void add(long callDuration, long nanos) {
    BucketLayout layout = BucketLayout.ONE_DIGIT;
    addMicros(layout.lowest(layout.indexOf(callDuration)), Math.max(1, nanos / 1000));
  }

  public void addAll(DurationWeights other) {
    for (int i = 0; i < other.pairs.length; i += 2) {
      addMicros(other.pairs[i], other.pairs[i + 1]);
    }
  }

  public long bytes() {
    return 32 + 8L * pairs.length;
  }

  /** A histogram of the calls' durations, in which each microsecond counts once. */
  public Histogram toHistogram() {
    return toHistogram(pairs);
  }

  /** The same from pairs of a bucket's lowest duration and its microseconds. */
  public static Histogram toHistogram(long[] pairs) {
    Buckets.Builder buckets = new Buckets.Builder(1);
    long count = 0;
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < pairs.length; i += 2) {
      buckets.add(pairs[i], pairs[i + 1]);
      count = Sums.add(count, pairs[i + 1]);
      sum += (double) pairs[i] * pairs[i + 1];
      squares += (double) pairs[i] * pairs[i] * pairs[i + 1];
    }
    long max = pairs[pairs.length - 2];
    return new Histogram(count, Math.max(max, (long) sum), pairs[0], max, squares, buckets.build());
  }

  private void addMicros(long bucket, long micros) {
    int at = 0;
    while (at < pairs.length && pairs[at] < bucket) {
      at += 2;
    }
    if (at == pairs.length || pairs[at] != bucket) {
      long[] longer = Arrays.copyOf(pairs, pairs.length + 2);
      System.arraycopy(pairs, at, longer, at + 2, pairs.length - at);
      longer[at] = bucket;
      longer[at + 1] = 0;
      pairs = longer;
    }
    pairs[at + 1] = Sums.add(pairs[at + 1], micros);
  }
}
