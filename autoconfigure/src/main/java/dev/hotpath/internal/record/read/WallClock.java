package dev.hotpath.internal.record.read;

import dev.hotpath.internal.record.support.NanoClock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/**
 * Turns times of the {@link NanoClock} into times of day. That clock stands still while the machine
 * sleeps, and the time of day can be set, so each jump between the two is remembered.
 */
public final class WallClock {
  private static final Duration SMALLEST_JUMP = Duration.ofMillis(100);
  private static final int MOST_JUMPS = 64;

  /** From this time of the clock on, times of day are counted from this instant. */
  private record Anchor(long nanos, Instant instant) {
    Instant instantOf(long nanoTime) {
      return instant.plusNanos(nanoTime - nanos);
    }
  }

  private final NanoClock clock;

  /**
   * The latest first. Replaced as a whole, because reports read it outside the collector's lock.
   */
  private volatile List<Anchor> anchors;

  private long lastCheck;

  public WallClock(NanoClock clock) {
    this.clock = clock;
    this.lastCheck = clock.nanoTime();
    this.anchors = List.of(new Anchor(lastCheck, clock.instant()));
  }

  /** Looks for a jump, which then applies to everything since the previous check. */
  public void check() {
    Anchor now = new Anchor(clock.nanoTime(), clock.instant());
    Duration jump = Duration.between(instantOf(now.nanos()), now.instant());
    if (jump.abs().compareTo(SMALLEST_JUMP) > 0) {
      Anchor latest = new Anchor(lastCheck + 1, now.instantOf(lastCheck + 1));
      anchors = Stream.concat(Stream.of(latest), anchors.stream()).limit(MOST_JUMPS).toList();
    }
    lastCheck = now.nanos();
  }

  Instant instantOf(long nanoTime) {
    List<Anchor> known = anchors;
    for (Anchor anchor : known) {
      if (nanoTime - anchor.nanos() >= 0) {
        return anchor.instantOf(nanoTime);
      }
    }
    return known.get(known.size() - 1).instantOf(nanoTime);
  }
}
