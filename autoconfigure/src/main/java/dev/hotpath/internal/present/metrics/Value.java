package dev.hotpath.internal.present.metrics;

import dev.hotpath.internal.report.Samples;
import dev.hotpath.internal.report.Sums;
import java.util.Arrays;

/** What a series stands at: a number, and for a histogram its sum and cumulative counts too. */
final class Value {

  private static final long[] NO_BUCKETS = {};

  private final long number;
  private final long sumNs;
  private final long[] cumulative;

  private Value(long number, long sumNs, long[] cumulative) {
    this.number = number;
    this.sumNs = sumNs;
    this.cumulative = cumulative;
  }

  static Value of(long number) {
    return new Value(number, 0, NO_BUCKETS);
  }

  static Value of(Samples samples, Bounds bounds) {
    return new Value(samples.count(), samples.sum(), bounds.cumulativeCounts(samples));
  }

  /** For a histogram, its count. */
  long number() {
    return number;
  }

  long sumNs() {
    return sumNs;
  }

  long countUpTo(int bound) {
    return cumulative[bound];
  }

  Value plus(Value other) {
    long[] both = new long[cumulative.length];
    Arrays.setAll(both, i -> Sums.add(cumulative[i], other.cumulative[i]));
    return new Value(Sums.add(number, other.number), Sums.add(sumNs, other.sumNs), both);
  }
}
