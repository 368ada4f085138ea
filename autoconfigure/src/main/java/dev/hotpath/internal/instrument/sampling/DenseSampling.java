package dev.hotpath.internal.instrument.sampling;

import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.SectionSource;
import dev.hotpath.internal.record.support.NanoClock;
import dev.hotpath.internal.report.ReportWarning;
import java.time.Duration;

/** The time for which a user has asked for more samples. Each report says so while it lasts. */
final class DenseSampling implements SectionSource {
  private final NanoClock clock;
  private volatile long until;

  DenseSampling(NanoClock clock) {
    this.clock = clock;
    this.until = clock.nanoTime();
  }

  /** A shorter request does not cut short one that somebody else is waiting for. */
  synchronized void begin(Duration duration) {
    long end = clock.nanoTime() + duration.toNanos();
    until = end - until > 0 ? end : until;
  }

  boolean isOn() {
    return until - clock.nanoTime() > 0;
  }

  @Override
  public void read(Reading reading) {
    long leftNs = until - reading.now();
    if (leftNs > 0) {
      reading.warn(
          new ReportWarning(
              "dense-sampling",
              "sampler",
              "Stacks are sampled densely for another %s s, as somebody asked."
                  .formatted((long) Math.ceil(leftNs / 1e9))));
    }
  }
}
