package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.counter.Counters;
import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.FunctionsSection;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * The calls of a row that are counted but not timed. Callers only add to two counters. A reader
 * gives the calls that are new since the last reading the times of the latest timed ones, and keeps
 * that estimate, so that no figure ever falls. The operation's lock guards what readers keep.
 */
public final class UntimedCalls {
  private static final List<Field<Long>> SCALED =
      List.of(
          Fields.TOTAL,
          Fields.SELF,
          FunctionsSection.ALLOCATED,
          FunctionsSection.SELF_ALLOCATED,
          FunctionsSection.CPU);

  private final LongAdder calls = new LongAdder();
  private final LongAdder errors = new LongAdder();

  /** The first call is always timed, so that there is something to estimate from. */
  private boolean begun;

  private long takenCalls;
  private long takenErrors;
  private @Nullable Row latestTimed;
  private @Nullable Counters estimated;

  /** Draws whether a call goes untimed, and counts it if so. No periodic load can bias the draw. */
  public boolean skips(int oneIn) {
    if (!begun || ((ThreadLocalRandom.current().nextInt() & 0xffffffffL) * oneIn) >>> 32 == 0) {
      begun = true;
      return false;
    }
    calls.increment();
    return true;
  }

  public void addError() {
    errors.increment();
  }

  /** The slice's timed calls together with its untimed ones. */
  @Nullable Counters addTo(@Nullable Counters timed, int precision) {
    if (timed != null) {
      Row.Builder row = Row.builder();
      timed.putInto(row, precision);
      latestTimed = row.build();
    }
    long newErrors = errors.sum() - takenErrors;
    long newCalls = calls.sum() - takenCalls;
    if (latestTimed != null && (newCalls > 0 || (newErrors > 0 && estimated != null))) {
      takenCalls += newCalls;
      takenErrors += newErrors;
      estimated = estimated == null ? new Counters() : estimated;
      addScaled(estimated.add(Fields.ERRORS, newErrors), latestTimed, newCalls);
    }
    return estimated == null ? timed : (timed == null ? new Counters() : timed).addAll(estimated);
  }

  void endSlice() {
    estimated = null;
  }

  private static void addScaled(Counters counters, Row timed, long count) {
    counters.add(FunctionsSection.UNTIMED, count);
    Histogram like = timed.require(TimingFields.DURATION);
    double factor = (double) count / like.count();
    for (Field<Long> field : SCALED) {
      Long value = timed.get(field);
      if (value != null) {
        counters.add(field, Math.round(value * factor));
      }
    }
    if (count > 0) {
      counters.addHistogram(SliceStats.DURATION, scaled(like, count, factor));
    }
  }

  private static Histogram scaled(Histogram like, long count, double factor) {
    Buckets.Builder buckets = new Buckets.Builder(like.buckets().precision());
    long seen = 0;
    long placed = 0;
    for (Buckets.Cursor bucket = like.buckets().cursor(); bucket.next(); ) {
      seen += bucket.count();
      long due = seen == like.count() ? count : Math.min(count, Math.round(seen * factor));
      buckets.addAt(bucket.index(), due - placed);
      placed = due;
    }
    long sum = Math.round(like.sum() * factor);
    long max = Math.min(like.max(), sum);
    return new Histogram(
        count, sum, Math.min(like.min(), max), max, like.sumOfSquares() * factor, buckets.build());
  }
}
