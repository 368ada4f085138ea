package dev.hotpath.internal.record.histogram;

import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Sums;
import java.util.Arrays;
import org.HdrHistogram.IntCountsHistogram;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the values of one slice. A few are kept as they are, because a histogram takes kilobytes
 * however little it holds.
 */
public final class SliceHistogram {
  private static final int MOST_LISTED = 256;
  private static final long[] NONE = {};

  private final int precision;

  /** It holds the values for as long as there is no histogram. */
  private long[] listed = NONE;

  private @Nullable IntCountsHistogram histogram;
  private long count;
  private long sum;
  private long min = Long.MAX_VALUE;
  private long max = -1;
  private double sumOfSquares;

  public SliceHistogram(int precision) {
    this.precision = precision;
  }

  /** Each field is written only once, because other threads may have its cache line. */
  public void add(ValueBatch batch) {
    long[] values = batch.values;
    int size = batch.size;
    IntCountsHistogram counts =
        histogram != null || count + batch.count() > MOST_LISTED
            ? histogramFor(batch.upperBound())
            : null;
    if (counts == null && count + batch.count() > listed.length) {
      listed = Arrays.copyOf(listed, (int) Math.min(MOST_LISTED, 2 * (count + batch.count())));
    }
    long batchCount = count;
    long batchSum = sum;
    long batchMin = min;
    long batchMax = max;
    double squares = 0;
    for (int i = 0; i < size; i++) {
      long value = values[i];
      int times = batch.times[i];
      // The deepest call comes first, so that a stack overflow changes nothing.
      if (counts != null) {
        counts.recordValueWithCount(value, times);
      } else {
        for (int repeat = 0; repeat < times; repeat++) {
          listed[(int) batchCount + repeat] = value;
        }
      }
      batchCount += times;
      batchSum = Sums.add(batchSum, value * times);
      squares += (double) value * value * times;
      if (value < batchMin) {
        batchMin = value;
      }
      if (value > batchMax) {
        batchMax = value;
      }
    }
    count = batchCount;
    sum = batchSum;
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
    if (count == 0) {
      return null;
    }
    Buckets.Builder buckets = new Buckets.Builder(precision);
    if (histogram == null) {
      Arrays.sort(listed, 0, (int) count);
      for (int i = 0; i < count; i++) {
        buckets.add(listed[i], 1);
      }
    } else {
      addTo(buckets, histogram);
    }
    return new Histogram(count, sum, min, max, sumOfSquares, buckets.build());
  }

  private void addTo(Buckets.Builder buckets, IntCountsHistogram histogram) {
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
  }

  /** Keeps for the next slice only what this one needed. */
  public void clear() {
    if (listed.length > 4 * count || histogram != null) {
      listed = NONE;
    }
    if (count <= MOST_LISTED) {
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
      long highest = Long.highestOneBit(Math.max(Math.max(value, max), 2)) * 2 - 1;
      IntCountsHistogram larger = new IntCountsHistogram(highest, precision);
      if (counts != null) {
        larger.add(counts);
      }
      for (int i = 0; counts == null && i < count; i++) {
        larger.recordValue(listed[i]);
      }
      counts = larger;
      histogram = larger;
    }
    return counts;
  }
}
