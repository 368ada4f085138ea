package dev.hotpath.internal.record.read;

import dev.hotpath.internal.report.Window;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A change from the slice {@code ended} to the slice {@code current}. Slices are ten seconds long,
 * and are counted from the start or the last reset.
 */
public record Slices(long ended, long current) {

  static final long LENGTH_NS = Duration.ofSeconds(10).toNanos();
  static final int PER_MINUTE = 6;

  /** The period of the slices that are in no window any more. */
  public static final long EXPIRED = -1;

  /**
   * Returns a number that the slices of one period share. Slices of the last minute are periods of
   * their own, and older ones go together by minute.
   */
  public long periodOf(long slice) {
    if (slice >= firstOf(Window.ONE_MINUTE, current)) {
      return slice;
    }
    return slice < firstOf(Window.FIFTEEN_MINUTES, current) ? EXPIRED : slice - slice % PER_MINUTE;
  }

  public boolean beginsMinute() {
    return current / PER_MINUTE != ended / PER_MINUTE;
  }

  /** Returns the first slice of a window. A window never covers more time than its name says. */
  static long firstOf(@Nullable Window window, long current) {
    if (window == null) {
      return 0;
    }
    long first =
        window == Window.ONE_MINUTE
            ? current - (PER_MINUTE - 1)
            : (current / PER_MINUTE - (window.minutes() - 1)) * PER_MINUTE;
    return Math.max(0, first);
  }
}
