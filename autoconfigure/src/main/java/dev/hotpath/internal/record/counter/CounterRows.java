package dev.hotpath.internal.record.counter;

import dev.hotpath.internal.record.histogram.DurationWeights;
import dev.hotpath.internal.report.BucketLayout;
import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns counters into the fields of a row. */
final class CounterRows {
  private CounterRows() {}

  static void put(Counters counters, int precision, Row.Builder row) {
    List<Row> activities = new ArrayList<>(0);
    for (int i = 0; i < counters.size() && counters.key(i) < CounterKeys.BUCKETS; i++) {
      int key = counters.key(i);
      if (CounterKeys.isActivity(key)) {
        activities.add(activityOf(counters, key));
      } else if (CounterKeys.isField(key)) {
        Field<?> field = CounterKeys.fieldOf(key);
        if (field.kind() != Kind.DURATIONS && field.kind() != Kind.SIZES) {
          row.put(field.key(), counters.value(i));
        } else if ((key & 3) == CounterKeys.SUM) {
          row.put(field.key(), histogramOf(counters, key, precision));
        }
      }
    }
    if (!activities.isEmpty()) {
      row.put(RoutesSection.TIMED_ACTIVITIES, activities);
    }
  }

  private static Histogram histogramOf(Counters counters, int key, int precision) {
    int first = CounterKeys.firstBucketOf(key);
    int end = counters.indexOf(first + CounterKeys.BUCKETS);
    Buckets.Builder buckets = new Buckets.Builder(precision);
    long count = 0;
    for (int i = counters.indexOf(first); i < end; i++) {
      buckets.addAt(counters.key(i) - first, counters.value(i));
      count = Sums.add(count, counters.value(i));
    }
    return new Histogram(
        count,
        counters.get(key + CounterKeys.SUM),
        counters.get(key + CounterKeys.MIN),
        counters.get(key + CounterKeys.MAX),
        Double.longBitsToDouble(counters.get(key + CounterKeys.SUM_OF_DOUBLES)),
        buckets.build());
  }

  private static Row activityOf(Counters counters, int key) {
    long cpuWaitNs = counters.get(key + CounterKeys.CPU_WAIT);
    return Row.builder()
        .put(RoutesSection.ACTIVITY, CounterKeys.activityOf(key).key())
        .put(RoutesSection.NANOS, counters.get(key))
        .put(RoutesSection.CPU_WAIT, cpuWaitNs == 0 ? null : cpuWaitNs)
        .put(SampleNodes.BY_DURATION, weightsOf(counters, key))
        .build();
  }

  private static @Nullable Histogram weightsOf(Counters counters, int key) {
    int first = CounterKeys.firstBucketOf(key);
    int start = counters.indexOf(first);
    long[] pairs = new long[2 * (counters.indexOf(first + CounterKeys.BUCKETS) - start)];
    for (int i = 0; i < pairs.length / 2; i++) {
      pairs[2 * i] = BucketLayout.ONE_DIGIT.lowest(counters.key(start + i) - first);
      pairs[2 * i + 1] = counters.value(start + i);
    }
    return pairs.length == 0 ? null : DurationWeights.toHistogram(pairs);
  }
}
