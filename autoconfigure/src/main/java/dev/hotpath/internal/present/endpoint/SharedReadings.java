package dev.hotpath.internal.present.endpoint;

import dev.hotpath.internal.present.delivery.CompressedReport;
import dev.hotpath.internal.present.format.Options;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.live.BusyException;
import dev.hotpath.internal.report.live.ReaderQueue;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Gives one report to all the readers that wait for the same. Nobody joins a reading that has
 * begun, so a report holds every call that returned before it was asked for.
 */
final class SharedReadings {

  private final ReaderQueue readers;
  private final Function<Options, Snapshot> snapshots;
  private final Map<Options, AtomicReference<@Nullable CompressedReport>> notBegun =
      new ConcurrentHashMap<>();

  SharedReadings(ReaderQueue readers, Function<Options, Snapshot> snapshots) {
    this.readers = readers;
    this.snapshots = snapshots;
  }

  CompressedReport read(Options options) {
    AtomicReference<@Nullable CompressedReport> shared =
        notBegun.computeIfAbsent(options, first -> new AtomicReference<>());
    try {
      return readers.inTurnOrRefuse(() -> readOnce(options, shared));
    } catch (BusyException refused) {
      CompressedReport madeMeanwhile = shared.get();
      if (madeMeanwhile == null) {
        notBegun.remove(options, shared);
        throw refused;
      }
      return madeMeanwhile;
    }
  }

  private CompressedReport readOnce(
      Options options, AtomicReference<@Nullable CompressedReport> shared) {
    notBegun.remove(options, shared);
    CompressedReport report = shared.get();
    if (report == null) {
      report = CompressedReport.of(options, snapshots.apply(options));
      shared.set(report);
    }
    return report;
  }
}
