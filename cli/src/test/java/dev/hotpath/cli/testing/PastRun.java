package dev.hotpath.cli.testing;

import dev.hotpath.Profiler;
import dev.hotpath.internal.instrument.manual.RecordingProfiler;
import dev.hotpath.internal.instrument.manual.WatchingFlow;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingCalls;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.instrument.root.RepeatedCalls;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.present.snapshot.history.HistorySettings;
import dev.hotpath.internal.present.snapshot.history.LiveHistory;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.support.Settings;
import dev.hotpath.internal.record.support.Trace;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** One run of a shop on a fake clock, which writes a history. Its outgoing calls go to a cache. */
public final class PastRun {

  public static final Instant MIDNIGHT = Instant.parse("2026-01-31T00:00:00Z");

  private final AtomicLong nanos = new AtomicLong();
  private final Roots roots;
  private final OutgoingCalls cache;
  private final Profiler profiler;
  private final LiveHistory history;

  public PastRun(Path folder, int startMinute, String release) {
    Instant start = MIDNIGHT.plusSeconds(60L * startMinute);
    Recorder recorder =
        new Recorder(
            new Settings("shop", 2, 2000, 64, 5000, false, false), nanos::get, Trace.Lookup.NONE);
    roots =
        new Roots(recorder, new RepeatedCalls(recorder, 10), List.of(Sections.SQL, Sections.HTTP));
    cache = new OutgoingCalls(recorder, "redis", OutgoingKind.of(Activity.REDIS, "Use MGET."));
    profiler = new RecordingProfiler(recorder, new WatchingFlow(recorder), Percentile.DEFAULTS);
    history =
        LiveHistory.of(
            recorder.collector(),
            new HistorySettings(
                folder, Duration.ofMinutes(1), Duration.ofDays(14), 256 << 20, () -> release),
            () -> start.plusNanos(nanos.get()),
            nanos::get,
            warning -> {
              throw new AssertionError(warning.message());
            });
  }

  /** Each minute has so many requests, which do what the handler does. */
  public PastRun minutes(int minutes, int requests, Consumer<PastRun> handler) {
    for (int minute = 0; minute < minutes; minute++) {
      long end = nanos.get() + Duration.ofMinutes(1).toNanos();
      for (int i = 0; i < requests; i++) {
        RootCall call = roots.enter(roots.named("GET /books"));
        handler.accept(this);
        call.end();
      }
      nanos.set(end);
      history.endInterval();
    }
    return this;
  }

  public PastRun work(double millis) {
    nanos.addAndGet(Math.round(1e6 * millis));
    return this;
  }

  public PastRun method(String name, double millis) {
    profiler.measure(name, () -> work(millis));
    return this;
  }

  public PastRun lookUp(int times) {
    for (int i = 0; i < times; i++) {
      OutgoingCall call = cache.enter("GET");
      work(1);
      call.end();
    }
    return this;
  }
}
