package dev.hotpath.internal.record.saturation;

import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.SectionSource;
import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.record.read.Warnings;
import dev.hotpath.internal.record.support.DaemonLoop;
import dev.hotpath.internal.record.support.NanoClock;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.saturation.LimitedResource;
import dev.hotpath.internal.report.section.Sections;
import java.time.Instant;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * The source of the {@code saturation} section. A thread of its own asks each meter about twenty
 * times a second, and the answers are added up over time. So a pool needs no wrapper, and a call
 * pays nothing. This object's monitor guards the rows, and no measured call takes it.
 */
public final class Saturation implements SectionSource {

  private static final long MEAN_INTERVAL_NS = TimeUnit.MILLISECONDS.toNanos(50);
  private static final int MOST_WATCHED = 100;

  private final NanoClock clock;
  private final Warnings warnings;
  private final BooleanSupplier paused;
  private final Map<String, WatchedResource> watched = new ConcurrentHashMap<>();
  private boolean polled;
  private boolean wasPaused;

  public Saturation(NanoClock clock, Warnings warnings, BooleanSupplier paused) {
    this.clock = clock;
    this.warnings = warnings;
    this.paused = paused;
  }

  /** Adds a row, or gives the row of this name another meter. Any thread may call this. */
  public void watch(LimitedResource resource, String name, ResourceMeter meter) {
    String key = resource.key() + " " + name;
    if (watched.size() >= MOST_WATCHED && !watched.containsKey(key)) {
      warnings.warnForGood(
          "saturation-limit",
          "saturation",
          "The section 'saturation' shows only the first " + MOST_WATCHED + " pools.");
      return;
    }
    watched.computeIfAbsent(key, absent -> new WatchedResource(resource, name, meter)).meter =
        meter;
  }

  /** Starts the thread. Its intervals are random, so that it keeps step with no periodic load. */
  public DaemonLoop start() {
    return new DaemonLoop(
        "hotpath-saturation",
        warnings::threadFailed,
        loop -> {
          loop.park(MEAN_INTERVAL_NS / 2 + ThreadLocalRandom.current().nextLong(MEAN_INTERVAL_NS));
          poll();
        });
  }

  /** Asks the meters that are due. */
  public synchronized void poll() {
    polled = true;
    measure(1);
  }

  /** Asks the meters that have had this share of their interval. */
  private void measure(double share) {
    boolean isPaused = paused.getAsBoolean();
    long now = clock.nanoTime();
    Instant instant = clock.instant();
    for (WatchedResource resource : watched.values()) {
      try {
        if (isPaused != wasPaused || resource.isDue(now, share)) {
          resource.measure(now, instant, wasPaused);
        }
      } catch (RuntimeException fault) {
        warnings.fault(fault);
      }
    }
    wasPaused = isPaused;
  }

  @Override
  public synchronized void read(Reading reading) {
    if (!polled || !reading.wants(Sections.SATURATION)) {
      return;
    }
    // The kernel counts in ticks, so frequent readers would otherwise get only noise from it.
    measure(reading.isReset() ? 0 : 0.25);
    for (WatchedResource resource : new TreeMap<>(watched).values()) {
      Row row = resource.read(reading);
      if (row != null) {
        reading.add(Sections.SATURATION, row);
      }
      if (reading.isReset()) {
        resource.clear();
      }
    }
  }

  @Override
  public synchronized void seal(Slices slices) {
    watched.values().forEach(resource -> resource.seal(slices));
  }
}
