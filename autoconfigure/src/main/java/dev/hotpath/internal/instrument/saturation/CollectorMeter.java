package dev.hotpath.internal.instrument.saturation;

import dev.hotpath.internal.record.saturation.ResourceMeter;
import dev.hotpath.internal.record.support.GcPauses;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.saturation.SaturationSection;

/** The time for which the garbage collector stops the application. */
public final class CollectorMeter implements ResourceMeter {

  private final GcPauses pauses;
  private long countedNs;

  public CollectorMeter(GcPauses pauses) {
    this.pauses = pauses;
  }

  @Override
  public Row.Builder measure(long elapsedNs) {
    long newNs = pauses.totalNs() - countedNs;
    // A pause that began after the poll's clock was read belongs to the next poll.
    long pausedNs = Math.min(newNs, elapsedNs);
    countedNs += elapsedNs == 0 ? newNs : pausedNs;
    return Row.builder().put(SaturationSection.SATURATED, pausedNs);
  }
}
