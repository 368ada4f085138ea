package dev.hotpath.testing;

import dev.hotpath.internal.record.support.GcPauses;
import dev.hotpath.internal.record.support.NanoClock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicLong;

/** A clock that moves only by hand. It starts just short of where a long wraps around. */
public final class FakeClock implements NanoClock {

  private static final long FIRST = Long.MAX_VALUE - 1_000_000;

  private final AtomicLong now = new AtomicLong(FIRST);
  private final AtomicLong paused = new AtomicLong();
  private final AtomicLong computed = new AtomicLong(-1);
  private final GcPauses gcPauses = new GcPauses(now::get, paused::get, computed::get);
  private volatile Instant start = Instant.now();

  @Override
  public long nanoTime() {
    return now.get();
  }

  @Override
  public Instant instant() {
    return start.plusNanos(now.get() - FIRST);
  }

  @Override
  public GcPauses gcPauses() {
    return gcPauses;
  }

  /** Lets time pass as a pause of the garbage collector. */
  public void collectGarbage(long nanos) {
    advance(nanos);
    paused.addAndGet(nanos);
    gcPauses.refresh();
  }

  /**
   * Lets time pass in which the thread runs. Until the first call, its processor time is unknown.
   */
  public void compute(long nanos) {
    advance(nanos);
    computed.addAndGet(nanos);
  }

  /** Moves the time of day alone, as when the machine sleeps. */
  public void sleep(Duration duration) {
    start = start.plus(duration);
  }

  public void advance(long nanos) {
    now.addAndGet(nanos);
  }

  public void advance(Duration duration) {
    advance(duration.toNanos());
  }
}
