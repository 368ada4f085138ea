package dev.hotpath.testing;

import dev.hotpath.internal.record.NanoClock;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/** A clock that moves only by hand. It starts just short of where a long wraps around. */
public final class FakeClock implements NanoClock {

  private final AtomicLong now = new AtomicLong(Long.MAX_VALUE - 1_000_000);

  @Override
  public long nanoTime() {
    return now.get();
  }

  public void advance(long nanos) {
    now.addAndGet(nanos);
  }

  public void advance(Duration duration) {
    advance(duration.toNanos());
  }
}
