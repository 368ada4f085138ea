package dev.hotpath.internal.present.snapshot.compare;

import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Percentile;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One figure of one row, before and after. For each, more is worse.
 *
 * @param judgeable whether both sides have enough calls
 * @param chance that noise alone moved it this far in this direction
 * @param chanceOfCost that noise alone made the row cost its roots more; see {@link CostToRoots}
 */
record Change(
    String metric,
    Kind kind,
    double base,
    double head,
    boolean judgeable,
    DoubleSupplier chance,
    DoubleSupplier chanceOfCost) {

  static final String MEAN = "mean";
  static final String ALLOCATION = "allocation";
  static final String SQL = "sqlPerRequest";

  /** A percentile says little unless this many calls lie on each side of it. */
  private static final double CALLS_BEYOND = 10;

  private Change(
      String metric,
      Kind kind,
      double base,
      double head,
      boolean judgeable,
      DoubleSupplier chance) {
    this(metric, kind, base, head, judgeable, chance, () -> 0);
  }

  static Change ofMeans(
      String metric, Kind kind, Histogram base, Histogram head, Thresholds rules) {
    double was = Significance.meanOf(base);
    double is = Significance.meanOf(head);
    return new Change(
        metric,
        kind,
        was,
        is,
        Math.min(base.count(), head.count()) >= rules.minCalls(),
        () -> rules.significance().ofMeans(base, head));
  }

  static Change ofPercentiles(
      Percentile percentile, Histogram base, Histogram head, Thresholds rules) {
    double was = (double) base.valueAt(percentile);
    double is = (double) head.valueAt(percentile);
    long calls = Math.min(base.count(), head.count());
    double percent = percentile.percent().doubleValue();
    double beyond = Math.rint((double) calls * Math.min(percent, 100 - percent) / 100);
    return new Change(
        percentile.key(),
        Kind.NANOS,
        was,
        is,
        calls >= rules.minCalls() && beyond >= CALLS_BEYOND,
        () ->
            is > was
                ? rules.significance().ofPercentiles(base, head, percentile)
                : rules.significance().ofPercentiles(head, base, percentile));
  }

  /** Unlike another percentile, a median is judged with as few calls as a mean. */
  static Change ofMedians(Histogram base, Histogram head, Percentile half, Thresholds rules) {
    Change change = ofPercentiles(half, base, head, rules);
    boolean enough = Math.min(base.count(), head.count()) >= rules.minCalls();
    return new Change("median", Kind.NANOS, change.base, change.head, enough, change.chance);
  }

  static Change ofSql(
      long baseSql, long baseCalls, long headSql, long headCalls, Thresholds rules) {
    return new Change(
        SQL,
        Kind.DECIMAL,
        (double) baseSql / (double) baseCalls,
        (double) headSql / (double) headCalls,
        Math.min(baseCalls, headCalls) >= rules.minCalls(),
        () ->
            rules
                .significance()
                .ofRates(
                    (double) baseSql, (double) baseCalls, (double) headSql, (double) headCalls));
  }

  /** Returns the change in percent, or null if the figure rose from zero. */
  static @Nullable Double percent(double base, double head) {
    if (base == head) {
      return 0.0;
    }
    return base == 0 ? null : 100 * (head - base) / base;
  }

  @Nullable Double percent() {
    return percent(base, head);
  }

  Change withChanceOfCost(DoubleSupplier ofCost) {
    return new Change(metric, kind, base, head, judgeable, chance, ofCost);
  }

  ChangeResult verdict(Thresholds rules, double chanceAllowed) {
    if (!judgeable) {
      return ChangeResult.TOO_FEW;
    }
    if (100 * Math.abs(head - base) <= rules.thresholdPercent() * base) {
      return ChangeResult.SAME;
    }
    if (chance.getAsDouble() >= chanceAllowed) {
      return ChangeResult.NOISE;
    }
    if (head < base) {
      return ChangeResult.BETTER;
    }
    return chanceOfCost.getAsDouble() < chanceAllowed ? ChangeResult.WORSE : ChangeResult.HARMLESS;
  }
}
