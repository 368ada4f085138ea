package dev.hotpath.internal.record.counter;

import dev.hotpath.internal.report.BucketLayout;
import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.stack.Activity;
import java.util.Arrays;
import java.util.function.ObjLongConsumer;

/**
 * The figures of one call or of a whole row, by {@linkplain CounterKeys key}. A figure that was
 * never added to is absent rather than zero. Its owner guards it.
 */
public final class Counters {
  private static final long[] NONE = {};

  /** Each key is followed by its value, and the keys rise. */
  private long[] pairs = NONE;

  private int size;

  /** Adds to a counter, or raises a peak. */
  public Counters add(Field<Long> field, long amount) {
    return add(CounterKeys.of(field), amount);
  }

  public Counters add(int key, long amount) {
    int at = indexOf(key);
    if (at < size && key(at) == key) {
      pairs[2 * at + 1] = CounterKeys.combine(key, value(at), amount);
      return this;
    }
    reserve(1);
    if (at < size) {
      System.arraycopy(pairs, 2 * at, pairs, 2 * at + 2, 2 * (size - at));
    }
    pairs[2 * at] = key;
    pairs[2 * at + 1] = amount;
    size++;
    return this;
  }

  /** Adds time that a root spent in a timed activity and in no other. */
  public void addActivity(Activity activity, long nanos) {
    add(CounterKeys.of(activity), nanos);
  }

  /** Says that this much of a timed activity's time was a wait for a processor. */
  public void addCpuWait(Activity activity, long nanos) {
    int key = CounterKeys.of(activity);
    add(key, 0).add(key + CounterKeys.CPU_WAIT, nanos);
  }

  /** Adds one call's figure. An activity's time is also added up by the duration of the call. */
  public void addOfCall(int key, long amount, long callDuration) {
    add(key, amount);
    if (CounterKeys.isActivity(key)) {
      int bucket = BucketLayout.ONE_DIGIT.indexOf(callDuration);
      add(CounterKeys.firstBucketOf(key) + bucket, Math.max(1, amount / 1000));
    }
  }

  /** All histograms of one field must have the same precision. */
  public void addHistogram(int key, Histogram histogram) {
    add(key + CounterKeys.SUM, histogram.sum());
    add(key + CounterKeys.MIN, histogram.min());
    add(key + CounterKeys.MAX, histogram.max());
    add(key + CounterKeys.SUM_OF_DOUBLES, Double.doubleToRawLongBits(histogram.sumOfSquares()));
    int first = CounterKeys.firstBucketOf(key);
    for (Buckets.Cursor bucket = histogram.buckets().cursor(); bucket.next(); ) {
      add(first + bucket.index(), bucket.count());
    }
  }

  public Counters addAll(Counters other) {
    reserve(other.size);
    for (int i = 0; i < other.size; i++) {
      add(other.key(i), other.value(i));
    }
    return this;
  }

  /** Returns zero for a figure that is absent. */
  public long get(int key) {
    int at = indexOf(key);
    return at < size && key(at) == key ? value(at) : 0;
  }

  public void forEachActivity(ObjLongConsumer<Activity> action) {
    for (int i = 0; i < size; i++) {
      if (CounterKeys.isActivity(key(i))) {
        action.accept(CounterKeys.activityOf(key(i)), value(i));
      }
    }
  }

  /** For figures among which there is no histogram of a field. */
  public void putInto(Row.Builder row) {
    CounterRows.put(this, 1, row);
  }

  public void putInto(Row.Builder row, int precision) {
    CounterRows.put(this, precision, row);
  }

  public int size() {
    return size;
  }

  public int key(int index) {
    return (int) pairs[2 * index];
  }

  public long value(int index) {
    return pairs[2 * index + 1];
  }

  /** Keeps the array for the next figures only if it has been in use. */
  public void clear() {
    if (size == 0) {
      pairs = NONE;
    }
    size = 0;
  }

  /** Makes room for this many more figures. */
  public Counters reserve(int more) {
    if (2 * (size + more) > pairs.length) {
      pairs = Arrays.copyOf(pairs, 2 * Math.max(size + more, size + size / 2 + 6));
    }
    return this;
  }

  /** Returns the place of the first key that is not smaller. */
  int indexOf(int key) {
    if (size == 0 || key(size - 1) < key) {
      return size;
    }
    int low = 0;
    // A call has so few counters that halving them would only mislead the branch predictor.
    for (int high = size - 1; high - low > 8; ) {
      int middle = (low + high) >>> 1;
      if (key(middle) < key) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    while (key(low) < key) {
      low++;
    }
    return low;
  }
}
