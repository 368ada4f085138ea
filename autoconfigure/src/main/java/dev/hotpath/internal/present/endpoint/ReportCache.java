package dev.hotpath.internal.present.endpoint;

import dev.hotpath.internal.present.delivery.CompressedReport;
import dev.hotpath.internal.present.format.Format;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * Keeps the last report of each format for the endpoint's {@code cache.time-to-live}. Actuator's
 * own cache would give every client the format that the first one asked for, without its headers.
 */
final class ReportCache {

  private final Duration timeToLive;
  private volatile Map<Format, CachedReport> reports = new ConcurrentHashMap<>();

  ReportCache(Duration timeToLive) {
    this.timeToLive = timeToLive;
  }

  CompressedReport get(Format format, Supplier<CompressedReport> report) {
    if (timeToLive.isZero() || timeToLive.isNegative()) {
      return report.get();
    }
    Map<Format, CachedReport> current = reports;
    long now = System.nanoTime();
    CachedReport cached = current.get(format);
    if (cached == null || Duration.ofNanos(now - cached.madeAt()).compareTo(timeToLive) >= 0) {
      cached = new CachedReport(report.get(), now);
      current.put(format, cached);
    }
    return cached.report();
  }

  /** Replaces the map, so that a report which is still being made is forgotten too. */
  void clear() {
    reports = new ConcurrentHashMap<>();
  }

  private record CachedReport(CompressedReport report, long madeAt) {}
}
