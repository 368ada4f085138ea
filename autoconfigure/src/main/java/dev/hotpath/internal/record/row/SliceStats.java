package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.counter.CounterKeys;
import dev.hotpath.internal.record.counter.Counters;
import dev.hotpath.internal.record.histogram.SliceHistogram;
import dev.hotpath.internal.record.histogram.ValueBatch;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.FunctionsSection;
import org.jspecify.annotations.Nullable;

/** What one operation has gathered in the current slice. Its operation's lock guards it. */
final class SliceStats {
  static final int DURATION = CounterKeys.of(TimingFields.DURATION);
  static final int TOTAL = CounterKeys.of(Fields.TOTAL);
  static final int ERRORS = CounterKeys.of(Fields.ERRORS);
  static final int ALLOCATION = CounterKeys.of(FunctionsSection.ALLOCATION);

  private static final int SELF = CounterKeys.of(Fields.SELF);
  private static final int CANCELLED = CounterKeys.of(Fields.CANCELLED);

  private final int precision;
  private final SliceHistogram durations;
  private final Counters counters = new Counters();
  private @Nullable SliceHistogram allocations;
  private boolean used;
  private long errors;
  private long cancelled;
  private long total;
  private long self;

  SliceStats(int precision) {
    this.precision = precision;
    this.durations = new SliceHistogram(precision);
  }

  /** Adds a batch. Its times may include those of calls that were counted earlier. */
  void add(ValueBatch calls, long selfNs, long totalNs, int failedCalls, int cancelledCalls) {
    long newSelf = Sums.add(self, selfNs);
    long newTotal = Sums.add(total, totalNs);
    // This is the last call of a method, so that a stack overflow changes nothing.
    durations.add(calls);
    self = newSelf;
    total = newTotal;
    errors += failedCalls;
    cancelled += cancelledCalls;
    used = true;
  }

  void count(int key, long amount, long callDuration) {
    counters.addOfCall(key, amount, callDuration);
  }

  void addAllocations(ValueBatch bytes) {
    if (!bytes.isEmpty()) {
      allocations = allocations == null ? new SliceHistogram(precision) : allocations;
      allocations.add(bytes);
    }
  }

  boolean isUsed() {
    return used;
  }

  long meanNs() {
    return durations.meanNs();
  }

  long totalNs() {
    return total;
  }

  /** Null if no call has ended or been extended. */
  @Nullable Counters toCounters() {
    if (!used) {
      return null;
    }
    Counters all = new Counters().reserve(counters.size() + 32).addAll(counters);
    all.add(TOTAL, total).add(SELF, self);
    if (errors + cancelled > 0) {
      all.add(ERRORS, errors).add(CANCELLED, cancelled);
    }
    add(all, DURATION, durations);
    add(all, ALLOCATION, allocations);
    return all;
  }

  void clear() {
    durations.clear();
    if (allocations != null) {
      allocations.clear();
    }
    counters.clear();
    used = false;
    errors = cancelled = total = self = 0;
  }

  private static void add(Counters counters, int key, @Nullable SliceHistogram values) {
    Histogram histogram = values == null ? null : values.toHistogram();
    if (histogram != null) {
      counters.addHistogram(key, histogram);
    }
  }
}
