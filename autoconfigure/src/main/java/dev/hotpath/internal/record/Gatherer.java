package dev.hotpath.internal.record;

import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Samples;
import dev.hotpath.internal.report.Sums;
import org.HdrHistogram.IntCountsHistogram;
import org.jspecify.annotations.Nullable;

/** Gathers the values of one slice. The histogram exists only while values come in. */
final class Gatherer {

  private final int precision;
  private @Nullable IntCountsHistogram histogram;
  private long count;
  private long sum;
  private long min = Long.MAX_VALUE;
  private long max = -1;
  private double sumOfSquares;

  Gatherer(int precision) {
    this.precision = precision;
  }

  /**
   * Adds a batch of values that is too small to overflow. The fields are written once, because
   * other threads' caches may hold their line.
   */
  void add(long[] values, int size) {
    long batchSum = 0;
    long anyBits = 0;
    for (int i = 0; i < size; i++) {
      batchSum += values[i];
      anyBits |= values[i];
    }
    IntCountsHistogram counts = histogramFor(anyBits);
    long batchMin = min;
    long batchMax = max;
    double squares = 0;
    for (int i = 0; i < size; i++) {
      long value = values[i];
      // The deepest call comes first, so that running out of stack leaves all as it was.
      counts.recordValue(value);
      squares += (double) value * value;
      if (value < batchMin) {
        batchMin = value;
      }
      if (value > batchMax) {
        batchMax = value;
      }
    }
    count += size;
    sum = Sums.add(sum, batchSum);
    min = batchMin;
    max = batchMax;
    sumOfSquares += squares;
  }

  boolean isEmpty() {
    return count == 0;
  }

  @Nullable Samples samples() {
    if (count == 0 || histogram == null) {
      return null;
    }
    Buckets.Builder buckets = new Buckets.Builder(precision);
    long seen = 0;
    for (long value = min;
        seen < count && value >= 0 && value <= max;
        value = histogram.nextNonEquivalentValue(value)) {
      long times = histogram.getCountAtValue(value);
      if (times > 0) {
        buckets.add(value, times);
        seen += times;
      }
    }
    return new Samples(count, sum, min, max, sumOfSquares, buckets.build());
  }

  /** Keeps the histogram for the next slice only if this one used it. */
  void clear() {
    if (count == 0) {
      histogram = null;
    } else if (histogram != null) {
      histogram.reset();
    }
    count = 0;
    sum = 0;
    min = Long.MAX_VALUE;
    max = -1;
    sumOfSquares = 0;
  }

  /** HdrHistogram would resize by catching an exception, which is slow on a deep stack. */
  private IntCountsHistogram histogramFor(long value) {
    IntCountsHistogram counts = histogram;
    if (counts == null || value > counts.getHighestTrackableValue()) {
      long highest = Long.highestOneBit(Math.max(value, 2)) * 2 - 1;
      IntCountsHistogram larger = new IntCountsHistogram(highest, precision);
      if (counts != null) {
        larger.add(counts);
      }
      counts = larger;
      histogram = larger;
    }
    return counts;
  }
}
