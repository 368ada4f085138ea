package dev.hotpath.stress;

import dev.hotpath.Profiler;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.support.Settings;
import dev.hotpath.internal.record.support.Trace;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.testing.TestProfiler;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** A real profiler, and a count of what resets took from it. */
final class Subject {

  /** More than a new buffer holds, so that its writer drains and replaces it too. */
  static final int CALLS = 20;

  final AtomicLong clock = new AtomicLong();
  final Recorder recorder =
      new Recorder(
          new Settings("stress", 1, 10, 8, 10, false, false), clock::get, Trace.Lookup.NONE);
  final Profiler profiler = TestProfiler.on(recorder);
  private final AtomicLong removed = new AtomicLong();

  Subject() {
    recorder.collector().onReset(snapshot -> removed.addAndGet(callsIn(snapshot)));
  }

  void makeCalls() {
    for (int i = 0; i < CALLS; i++) {
      profiler.guard("row").close();
    }
  }

  long callsSinceStart() {
    return removed.get()
        + callsIn(recorder.collector().read(ReadRequest.of(List.of(Sections.FUNCTIONS), null)));
  }

  static long callsIn(Snapshot snapshot) {
    return snapshot.rows(Sections.FUNCTIONS).stream()
        .mapToLong(row -> row.require(TimingFields.DURATION).count())
        .sum();
  }
}
