package dev.hotpath.internal.present.snapshot.compare;

import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Percentile;
import java.util.function.DoubleBinaryOperator;

/**
 * Computes one-sided p-values: how likely it is that chance alone puts {@code high} this far above
 * {@code low}. The calls are assumed to be independent.
 */
record Significance(DoubleBinaryOperator tailOfT) {

  /**
   * Runs a t-test with the larger of Welch's error and the pooled error. A small run often misses
   * the long tail, so Welch's error alone would underestimate its variance.
   */
  double ofMeans(Histogram low, Histogram high) {
    return ofScaledMeans(low, high, 1);
  }

  /** The same for a time that grew by this factor, partly because the number of calls changed. */
  double ofGrowth(Histogram low, Histogram high, double growth) {
    return high.sum() == 0 ? 1 : ofScaledMeans(low, high, growth * meanOf(low) / meanOf(high));
  }

  private double ofScaledMeans(Histogram low, Histogram high, double scale) {
    double highVariance = scale * scale * variance(high);
    double lows = (double) low.count();
    double highs = (double) high.count();
    double welch = variance(low) / lows + highVariance / highs;
    double pooled = variance(low) / highs + highVariance / lows;
    double gap = Math.abs(scale * meanOf(high) - meanOf(low));
    double error = Math.sqrt(Math.max(welch, pooled));
    if (error == 0) {
      return gap > 0 ? 0 : 1;
    }
    double freedom = Math.max(1, Math.min(lows, highs) - 1);
    return tailOfT.applyAsDouble(freedom, gap / error);
  }

  static double meanOf(Histogram histogram) {
    return (double) histogram.sum() / (double) histogram.count();
  }

  private static double variance(Histogram histogram) {
    double count = (double) histogram.count();
    double spread = histogram.sumOfSquares() - count * meanOf(histogram) * meanOf(histogram);
    return histogram.min() == histogram.max() ? 0 : Math.max(0, spread) / Math.max(1, count - 1);
  }

  /**
   * Mood's test, which assumes no shape: cuts both at their common percentile, and asks whether
   * {@code high} has more than its share above the cut. Both have the same precision.
   */
  double ofPercentiles(Histogram low, Histogram high, Percentile percentile) {
    long cut = low.plus(high).valueAt(percentile);
    // The cut's own bucket can hold the whole difference, so it is tried on either side.
    return Math.min(ofShares(low, high, cut, true), ofShares(low, high, cut, false));
  }

  private double ofShares(Histogram low, Histogram high, long cut, boolean withCut) {
    // This continuity correction is needed because counts are discrete and the normal curve is not.
    double lowAbove = countAbove(low, cut, withCut) + 0.5;
    double highAbove = countAbove(high, cut, withCut) - 0.5;
    double lows = (double) low.count();
    double highs = (double) high.count();
    if (highAbove / highs <= lowAbove / lows) {
      return 1;
    }
    return ofDeviance(
        deviance(lowAbove, lows, highAbove, highs)
            + deviance(lows - lowAbove, lows, highs - highAbove, highs));
  }

  private static double countAbove(Histogram histogram, long cut, boolean withCut) {
    double count = 0;
    for (Buckets.Cursor bucket = histogram.buckets().cursor(); bucket.next(); ) {
      if (withCut ? bucket.highest() >= cut : bucket.lowest() > cut) {
        count += (double) bucket.count();
      }
    }
    return count;
  }

  /** Compares events per call. Only totals are known, so a Poisson distribution is assumed. */
  double ofRates(double lowEvents, double lowCalls, double highEvents, double highCalls) {
    return ofDeviance(deviance(lowEvents, lowCalls, highEvents, highCalls));
  }

  private double ofDeviance(double deviance) {
    // With infinite degrees of freedom, the t-distribution is the normal distribution.
    return tailOfT.applyAsDouble(Double.POSITIVE_INFINITY, Math.sqrt(Math.max(0, deviance)));
  }

  /** The G-test's measure of how far two counts lie from one common rate. */
  private static double deviance(double left, double ofLeft, double right, double ofRight) {
    double rate = (left + right) / (ofLeft + ofRight);
    return 2
        * (logLikelihoodRatio(left, rate * ofLeft) + logLikelihoodRatio(right, rate * ofRight));
  }

  private static double logLikelihoodRatio(double seen, double expected) {
    return seen <= 0 ? 0 : seen * Math.log(seen / expected);
  }
}
