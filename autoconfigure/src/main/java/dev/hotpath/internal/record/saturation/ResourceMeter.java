package dev.hotpath.internal.record.saturation;

import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.saturation.SaturationSection;
import org.jspecify.annotations.Nullable;

/** Measures one limited resource. Only one thread at a time calls it. */
@FunctionalInterface
public interface ResourceMeter {

  /**
   * Returns the {@linkplain SaturationSection#FIGURES figures} since the last call, or null if
   * nothing is known. The observed time is added for it. The first call only marks the start.
   */
  Row.@Nullable Builder measure(long elapsedNs);

  /** The least time between two calls, for a meter that is too costly for every poll. */
  default long intervalNs() {
    return 0;
  }

  /**
   * The figures of a pool of threads or connections. What it looks like now stands for all the time
   * since the last call.
   *
   * @param limit its size, or 0 if that is unknown or unlimited
   */
  static Row.Builder ofPool(long elapsedNs, long limit, long inUse, long waiting) {
    return Row.builder()
        .put(SaturationSection.LIMIT, limit > 0 ? Long.valueOf(limit) : null)
        .put(SaturationSection.CAPACITY, limit > 0 ? Long.valueOf(limit * elapsedNs) : null)
        .put(
            SaturationSection.BUSY,
            limit > 0 ? Long.valueOf(Math.max(0, Math.min(limit, inUse)) * elapsedNs) : null)
        .put(SaturationSection.SATURATED, waiting > 0 ? elapsedNs : 0)
        .put(SaturationSection.WAIT, Math.max(0, waiting) * elapsedNs)
        .put(SaturationSection.MAX_WAITING, Math.max(0, waiting));
  }
}
