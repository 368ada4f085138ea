package dev.hotpath.internal.record.read;

import dev.hotpath.internal.report.Window;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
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
    periods = thin(all, slices.current());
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

  /** Replaces the value of each period, beginning with the latest. The sum stays as it is. */
  public void replaceLatestFirst(UnaryOperator<T> replacement) {
    List<Period<T>> all = new ArrayList<>(periods);
    for (int i = all.size() - 1; i >= 0; i--) {
      Period<T> period = all.get(i);
      all.set(i, new Period<>(period.first(), period.last(), replacement.apply(period.value())));
    }
    periods = List.copyOf(all);
  }

  /** Every value that it holds, the sum included. */
  public List<T> values() {
    return Stream.concat(periods.stream().map(Period::value), Stream.ofNullable(sum)).toList();
  }

  public void clear() {
    periods = List.of();
    sum = null;
  }

  private List<Period<T>> thin(List<Period<T>> all, long current) {
    long oldest = Slices.firstOf(Window.FIFTEEN_MINUTES, current);
    long lastMinute = Slices.firstOf(Window.ONE_MINUTE, current);
    List<Period<T>> kept = new ArrayList<>(all.size());
    for (Period<T> period : all) {
      Period<T> before = kept.isEmpty() ? null : kept.get(kept.size() - 1);
      if (before != null
          && period.last() < lastMinute
          && before.first() / Slices.PER_MINUTE == period.first() / Slices.PER_MINUTE) {
        T both = plus.apply(before.value(), period.value());
        kept.set(kept.size() - 1, new Period<>(before.first(), period.last(), both));
      } else if (period.first() >= oldest) {
        kept.add(period);
      }
    }
    return List.copyOf(kept);
  }

  private @Nullable T add(@Nullable T left, @Nullable T right) {
    return left == null ? right : right == null ? left : plus.apply(left, right);
  }
}
