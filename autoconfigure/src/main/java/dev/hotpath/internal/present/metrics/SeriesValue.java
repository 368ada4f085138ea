package dev.hotpath.internal.present.metrics;

import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Sums;
import java.util.Arrays;

/** The current value of a series. For a histogram, the number is its count. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared or changed.
record SeriesValue(long number, long sumNs, long[] cumulative) {

  private static final long[] NO_BUCKETS = {};

  static SeriesValue of(long number) {
    return new SeriesValue(number, 0, NO_BUCKETS);
  }

  static SeriesValue of(Histogram histogram, Bounds bounds) {
    return new SeriesValue(histogram.count(), histogram.sum(), bounds.cumulativeCounts(histogram));
  }

  /** The bound after the last stands for infinity. */
  long countUpTo(int bound) {
    return bound < cumulative.length ? cumulative[bound] : number;
  }

  SeriesValue plus(SeriesValue other) {
    long[] both = new long[cumulative.length];
    Arrays.setAll(both, i -> Sums.add(cumulative[i], other.cumulative[i]));
    return new SeriesValue(Sums.add(number, other.number), Sums.add(sumNs, other.sumNs), both);
  }
}
