package dev.hotpath.internal.record.histogram;

import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Sums;
import org.HdrHistogram.IntCountsHistogram;
import org.jspecify.annotations.Nullable;

/** Gathers the values of one slice. The histogram exists only while values come in. */
public final class SliceHistogram {

  private final int precision;
  private @Nullable IntCountsHistogram histogram;
  private long count;
  private long sum;
  private long min = Long.MAX_VALUE;
  private long max = -1;
  private double sumOfSquares;

  public SliceHistogram(int precision) {
    this.precision = precision;
  }

  /**
   * Adds a batch whose sum cannot overflow. Each field is written only once, because other threads
   * may have its cache line.
   */
  public void add(ValueBatch batch) {
    long[] values = batch.values;
    int size = batch.size;
    IntCountsHistogram counts = histogramFor(batch.upperBound());
    long batchCount = 0;
    long batchSum = 0;
    long batchMin = min;
    long batchMax = max;
    double squares = 0;
    for (int i = 0; i < size; i++) {
      long value = values[i];
      int times = batch.times[i];
      // The deepest call comes first, so that a stack overflow changes nothing.
      counts.recordValueWithCount(value, times);
      batchCount += times;
      batchSum += value * times;
      squares += (double) value * value * times;
      if (value < batchMin) {
        batchMin = value;
      }
      if (value > batchMax) {
        batchMax = value;
      }
    }
    count += batchCount;
    sum = Sums.add(sum, batchSum);
    min = batchMin;
    max = batchMax;
    sumOfSquares += squares;
  }

  public long meanNs() {
    return count == 0 ? 0 : sum / count;
  }

  public boolean isEmpty() {
    return count == 0;
  }

  public @Nullable Histogram toHistogram() {
    if (count == 0 || histogram == null) {
      return null;
    }
    Buckets.Builder buckets = new Buckets.Builder(precision);
    long value = histogram.lowestEquivalentValue(min);
    // Buckets are equally wide up to each power of two, and asking for the width is the slow part.
    while (value >= 0 && value <= max) {
      long width = histogram.sizeOfEquivalentValueRange(value);
      long last = Math.min(max, Long.highestOneBit(value | 1) * 2 - 1);
      for (long left = (last - value) / width + 1; left > 0; left--, value += width) {
        long times = histogram.getCountAtValue(value);
        if (times > 0) {
          buckets.add(value, times);
        }
      }
    }
    return new Histogram(count, sum, min, max, sumOfSquares, buckets.build());
  }

  /** Keeps the histogram for the next slice only if this one used it. */
  public void clear() {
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
