package dev.hotpath.internal.record.counter;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.stack.Activity;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * Gives each field and activity a number. These are constants of the code, so they are few. The
 * numbers differ between runs, and are never stored.
 *
 * <p>A key is such a number, followed by two bits that say how two values combine. A histogram uses
 * all four of its keys. The key of one of its buckets is the number followed by 16 bits of index.
 */
public final class CounterKeys {
  static final int SUM = 0;
  static final int MIN = 1;
  static final int MAX = 2;
  static final int SUM_OF_DOUBLES = 3;

  /** An activity's wait for a processor has the number after the activity's. */
  static final int CPU_WAIT = 4;

  static final int BUCKETS = 1 << 16;

  /** The numbers of activities begin here, after those of fields. */
  private static final int FIRST_ACTIVITY = BUCKETS / 8;

  private static final List<Field<?>> FIELDS = new CopyOnWriteArrayList<>();
  private static final List<Activity> TIMED = new CopyOnWriteArrayList<>();
  private static final Map<String, Integer> SUMS = new ConcurrentHashMap<>();
  private static final Map<String, Integer> PEAKS = new ConcurrentHashMap<>();
  private static final Map<String, Integer> ACTIVITIES = new ConcurrentHashMap<>();

  private CounterKeys() {}

  /** The key of a counter or a peak, or the first key of a histogram. */
  public static int of(Field<?> field) {
    boolean peak = field.role() == Field.Role.PEAK;
    Integer known = (peak ? PEAKS : SUMS).get(field.key());
    return known != null ? known : register(field, peak);
  }

  public static int of(Activity activity) {
    Integer known = ACTIVITIES.get(activity.key());
    return known != null ? known : register(activity);
  }

  static boolean isField(int key) {
    return key < FIRST_ACTIVITY << 2;
  }

  /** Whether it is the key of an activity's time. */
  static boolean isActivity(int key) {
    return !isField(key) && key < BUCKETS && (key & CPU_WAIT) == 0;
  }

  static Field<?> fieldOf(int key) {
    return FIELDS.get((key >> 2) - 1);
  }

  static Activity activityOf(int key) {
    return TIMED.get(((key >> 2) - FIRST_ACTIVITY) / 2);
  }

  static int firstBucketOf(int key) {
    return (key >> 2) * BUCKETS;
  }

  static long combine(int key, long left, long right) {
    return switch (key < BUCKETS ? key & 3 : SUM) {
      case SUM -> Sums.add(left, right);
      case MIN -> Math.min(left, right);
      case MAX -> Math.max(left, right);
      default ->
          Double.doubleToRawLongBits(
              Double.longBitsToDouble(left) + Double.longBitsToDouble(right));
    };
  }

  private static synchronized int register(Field<?> field, boolean peak) {
    return (peak ? PEAKS : SUMS)
        .computeIfAbsent(
            field.key(),
            first -> {
              FIELDS.add(field);
              return (FIELDS.size() << 2) + (peak ? MAX : SUM);
            });
  }

  private static synchronized int register(Activity activity) {
    return ACTIVITIES.computeIfAbsent(
        activity.key(),
        first -> {
          TIMED.add(activity);
          return (FIRST_ACTIVITY + 2 * (TIMED.size() - 1)) << 2;
        });
  }
}
