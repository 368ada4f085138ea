package com.example.shop.dashboard;

import dev.hotpath.internal.record.support.NanoClock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicLong;

/** A clock that moves only when a test moves it. */
final class ManualClock implements NanoClock {

  private volatile Instant start = Instant.now();
  private final AtomicLong nanos = new AtomicLong();

  void advance(Duration duration) {
    nanos.addAndGet(duration.toNanos());
  }

  /** Moves the time of day alone, as when the machine sleeps. */
  synchronized void sleep(Duration duration) {
    start = start.plus(duration);
  }

  @Override
  public long nanoTime() {
    return nanos.get();
  }

  @Override
  public Instant instant() {
    return start.plusNanos(nanos.get());
  }
}
