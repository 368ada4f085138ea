package dev.hotpath.internal.record.counter;

import dev.hotpath.internal.record.read.History;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.Slices;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A {@link History} of counters, for things of which there are thousands. It is one array of bytes
 * that is rewritten in place, so the collector has nothing to copy or to trace. The array holds the
 * sum, and then each period's first slice, further slices and counters. Its owner must guard it.
 */
public final class PackedHistory {
  private static final byte[] NOTHING = {0};

  private byte[] bytes = NOTHING;
  private int size = 1;
  private boolean hasPeriods;

  /** The sum is the largest part, so it takes in the slices from this one on only once a minute. */
  private long firstUnsummed;

  /** Whether a slice in which nothing was recorded still has to be sealed, to free old periods. */
  public boolean isDue(Slices slices) {
    return hasPeriods && slices.beginsMinute();
  }

  /** Stores the counters of the slice that ended, which are null if nothing was recorded. */
  public void seal(Slices slices, @Nullable Counters ended) {
    List<History.Period<PackedCounters>> periods = periods();
    PackedCounters sum = sum();
    if (ended != null) {
      periods.add(new History.Period<>(slices.ended(), slices.ended(), PackedCounters.of(ended)));
    }
    if (slices.beginsMinute()) {
      sum = sum.plus(sumFrom(firstUnsummed, periods));
    }
    periods = History.thin(periods, slices, PackedCounters::plus);
    PackedNumbers written = new PackedNumbers(new byte[size + sum.length() + 32]);
    write(sum, written);
    for (History.Period<PackedCounters> period : periods) {
      write(period.value(), written.add(period.first()).add(period.last() - period.first()));
    }
    int length = written.position;
    if (length > bytes.length || length < bytes.length / 2 || bytes.length == 1) {
      bytes = new byte[length + length / 8 + 8];
    }
    System.arraycopy(written.bytes, 0, bytes, 0, length);
    size = length;
    hasPeriods = !periods.isEmpty();
    firstUnsummed = slices.beginsMinute() ? slices.current() : firstUnsummed;
  }

  /** The sum over the reading's span, with the current slice's counters. Null if there are none. */
  public @Nullable Counters read(Reading reading, @Nullable Counters current) {
    boolean whole = reading.window() == null;
    PackedCounters total = sumFrom(whole ? firstUnsummed : reading.firstSlice(), periods());
    if (current != null) {
      total = total.plus(PackedCounters.of(current));
    }
    total = whole ? total.plus(sum()) : total;
    return total.length() == 0 ? null : total.unpack();
  }

  /** The periods in the reading's span, the oldest first. */
  public List<History.Period<Counters>> periods(Reading reading) {
    return History.thin(periods(), reading.slices(), PackedCounters::plus).stream()
        .filter(period -> period.first() >= reading.firstSlice())
        .map(period -> new History.Period<>(period.first(), period.last(), period.value().unpack()))
        .toList();
  }

  private static PackedCounters sumFrom(long slice, List<History.Period<PackedCounters>> periods) {
    PackedCounters total = PackedCounters.EMPTY;
    for (History.Period<PackedCounters> period : periods) {
      total = period.first() >= slice ? total.plus(period.value()) : total;
    }
    return total;
  }

  private PackedCounters sum() {
    return next(new PackedNumbers(bytes));
  }

  private List<History.Period<PackedCounters>> periods() {
    List<History.Period<PackedCounters>> periods = new ArrayList<>(24);
    PackedNumbers numbers = new PackedNumbers(bytes);
    next(numbers);
    while (numbers.position < size) {
      long first = numbers.next();
      periods.add(new History.Period<>(first, first + numbers.next(), next(numbers)));
    }
    return periods;
  }

  private static PackedCounters next(PackedNumbers numbers) {
    int length = (int) numbers.next();
    numbers.position += length;
    return new PackedCounters(numbers.bytes, numbers.position - length, numbers.position);
  }

  private static void write(PackedCounters counters, PackedNumbers to) {
    to.add(counters.length()).addBytes(counters.bytes(), counters.start(), counters.end());
  }
}
