package dev.hotpath.internal.record.read;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The immutable values of past slices, and their sum since the last reset. Slices of the last
 * minute are kept separately, and older ones are merged by minute. After fifteen minutes only the
 * sum is left. It is not thread-safe, so its owner must guard it.
 */
public final class History<T> {

  /** The value of the slices from {@code first} to {@code last}. */
  public record Period<T>(long first, long last, T value) {}

  private final BinaryOperator<T> plus;
  private List<Period<T>> periods = List.of();
  private @Nullable T sum;

  public History(BinaryOperator<T> plus) {
    this.plus = plus;
  }

  /** Stores the value of the slice that ended, which is null if nothing was recorded. */
  public void seal(Slices slices, @Nullable T value) {
    if (value == null && periods.isEmpty()) {
      return;
    }
    List<Period<T>> all = new ArrayList<>(periods);
    if (value != null) {
      all.add(new Period<>(slices.ended(), slices.ended(), value));
      sum = add(sum, value);
    }
    periods = List.copyOf(thin(all, slices, plus));
  }

  /** The sum over the reading's span, with the current slice's value added. */
  public @Nullable T read(Reading reading, @Nullable T current) {
    if (reading.window() == null) {
      return add(sum, current);
    }
    T total = current;
    for (Period<T> period : periods(reading)) {
      total = add(total, period.value());
    }
    return total;
  }

  /** The periods in the reading's span, the oldest first. */
  public List<Period<T>> periods(Reading reading) {
    return periods.stream().filter(period -> period.first() >= reading.firstSlice()).toList();
  }

  /** Every value that it holds, the sum included. */
  public List<T> values() {
    return Stream.concat(periods.stream().map(Period::value), Stream.ofNullable(sum)).toList();
  }

  public void clear() {
    periods = List.of();
    sum = null;
  }

  /** Merges the periods that have grown old, and drops those that are in no window. */
  public static <T> List<Period<T>> thin(
      List<Period<T>> all, Slices slices, BinaryOperator<T> plus) {
    List<Period<T>> kept = new ArrayList<>(all.size());
    long before = Slices.EXPIRED;
    for (Period<T> period : all) {
      long number = slices.periodOf(period.first());
      if (number != Slices.EXPIRED && number == before) {
        Period<T> earlier = kept.remove(kept.size() - 1);
        T both = plus.apply(earlier.value(), period.value());
        kept.add(new Period<>(earlier.first(), period.last(), both));
      } else if (number != Slices.EXPIRED) {
        kept.add(period);
      }
      before = number;
    }
    return kept;
  }

  private @Nullable T add(@Nullable T left, @Nullable T right) {
    return left == null ? right : right == null ? left : plus.apply(left, right);
  }
}
