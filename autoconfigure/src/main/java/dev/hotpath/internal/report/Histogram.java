package dev.hotpath.internal.report;

import java.util.List;

/** One or more measured values: their exact count, sum and range, and their whole histogram. */
public record Histogram(
    long count, long sum, long min, long max, double sumOfSquares, Buckets buckets) {

  /** Combines both at the lower of their precisions. */
  public Histogram plus(Histogram other) {
    return new Histogram(
        Sums.add(count, other.count),
        Sums.add(sum, other.sum),
        Math.min(min, other.min),
        Math.max(max, other.max),
        sumOfSquares + other.sumOfSquares,
        buckets.plus(other.buckets));
  }

  public long mean() {
    return Math.max(min, Math.min(max, Math.round((double) sum / count)));
  }

  public long standardDeviation() {
    double mean = (double) sum / count;
    return min == max ? 0 : Math.round(Math.sqrt(Math.max(0, sumOfSquares / count - mean * mean)));
  }

  public long valueAt(Percentile percentile) {
    return valuesAt(List.of(percentile))[0];
  }

  /**
   * Returns the values of ascending percentiles. Each is the middle of its bucket, within the
   * range.
   */
  public long[] valuesAt(List<Percentile> rising) {
    long[] values = new long[rising.size()];
    Buckets.Cursor bucket = buckets.cursor();
    long seen = 0;
    for (int i = 0; i < values.length; i++) {
      long rank = rising.get(i).rankAmong(count);
      while (seen < rank && bucket.next()) {
        seen += bucket.count();
      }
      long middle = bucket.lowest() + (bucket.highest() - bucket.lowest()) / 2;
      values[i] = rank == count ? max : rank == 1 ? min : Math.max(min, Math.min(max, middle));
    }
    return values;
  }
}
