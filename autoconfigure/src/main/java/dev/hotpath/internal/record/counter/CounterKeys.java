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

  private static final List<Object> NAMES = new CopyOnWriteArrayList<>(List.of("unused"));
  private static final Map<String, Integer> SUMS = new ConcurrentHashMap<>();
  private static final Map<String, Integer> PEAKS = new ConcurrentHashMap<>();
  private static final Map<String, Integer> ACTIVITIES = new ConcurrentHashMap<>();

  private CounterKeys() {}

  /** The key of a counter or a peak, or the first key of a histogram. */
  public static int of(Field<?> field) {
    boolean peak = field.role() == Field.Role.PEAK;
    return keyOf(peak ? PEAKS : SUMS, field.key(), field) + (peak ? MAX : SUM);
  }

  public static int of(Activity activity) {
    return keyOf(ACTIVITIES, activity.key(), activity);
  }

  /** Returns the field or the activity that a key below {@link #BUCKETS} belongs to. */
  static Object nameOf(int key) {
    return NAMES.get(key >> 2);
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

  private static int keyOf(Map<String, Integer> keys, String text, Object name) {
    Integer known = keys.get(text);
    return known != null ? known : register(keys, text, name);
  }

  private static synchronized int register(Map<String, Integer> keys, String text, Object name) {
    Integer key = keys.get(text);
    if (key == null) {
      key = NAMES.size() << 2;
      NAMES.addAll(name instanceof Activity ? List.of(name, "cpu wait") : List.of(name));
      keys.put(text, key);
    }
    return key;
  }
}
