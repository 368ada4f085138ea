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
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** One run of a shop on a fake clock, which writes a history. Its outgoing calls go to a cache. */
public final class PastRun {

  public static final Instant MIDNIGHT = Instant.parse("2026-01-31T00:00:00Z");

  private static final String ROOT = "GET /books";

  private final AtomicLong nanos = new AtomicLong();
  private final Roots roots;
  private final OutgoingCalls cache;
  private final Profiler profiler;
  private final LiveHistory history;
  private List<Row> samples = List.of();
  private int requestsForASample = 1;
  private int requestCount;

  public PastRun(Path folder, int startMinute, String release) {
    Instant start = MIDNIGHT.plusSeconds(60L * startMinute);
    Recorder recorder =
        new Recorder(
            new Settings("shop", 2, 2000, 64, 5000, false, false), nanos::get, Trace.Lookup.NONE);
    roots =
        new Roots(recorder, new RepeatedCalls(recorder, 10), List.of(Sections.SQL, Sections.HTTP));
    cache = new OutgoingCalls(recorder, "redis", OutgoingKind.of(Activity.REDIS, "Use MGET."));
    profiler = new RecordingProfiler(recorder, new WatchingFlow(recorder), Percentile.DEFAULTS);
    recorder.collector().add(reading -> reading.addSource(Sections.SAMPLES, samples));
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
        RootCall call = roots.enter(roots.named(ROOT));
        requestCount++;
        handler.accept(this);
        call.end();
      }
      nanos.set(end);
      history.endInterval();
      samples = List.of();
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

  public PastRun samplingOneRequestIn(int requests) {
    requestsForASample = requests;
    return this;
  }

  /** Work that only the sampler sees, in frames such as {@code Books.list:7}, outermost first. */
  public PastRun sampled(double millis, String... frames) {
    if (requestCount % requestsForASample == 0) {
      long ns = Math.round(1e6 * millis * requestsForASample);
      Row sample = Row.builder().put(SampleNodes.SAMPLES, 1L).put(Fields.TOTAL, ns).build();
      Row.Builder node = sample.toBuilder().put(Fields.SELF, ns);
      for (int i = frames.length - 1; i >= 0; i--) {
        String name = frames[i].replaceFirst("(\\w+)(.*):(.*)", "com.acme.$1$2($1.java:$3)");
        Row callee = node.put(SampleNodes.NAME, name).build();
        node = sample.toBuilder().put(SampleNodes.CHILDREN, List.of(callee));
      }
      node.put(SampleNodes.NAME, ROOT).put(SampleNodes.PACKAGES, List.of("com.acme"));
      samples = SampleNodes.SHAPE.merge(samples, List.of(node.build()));
    }
    return work(millis);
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
