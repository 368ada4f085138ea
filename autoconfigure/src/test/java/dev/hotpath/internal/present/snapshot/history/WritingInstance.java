package dev.hotpath.internal.present.snapshot.history;

import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.span.Span;
import dev.hotpath.testing.TestProfiler;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** One run of an application on a fake clock, whose intervals end when the test says so. */
final class WritingInstance {

  static final Instant MIDNIGHT = Instant.parse("2026-01-31T00:00:00Z");
  static final Duration MINUTE = Duration.ofMinutes(1);

  final TestProfiler test;
  final LiveHistory history;
  final Set<ReportWarning> warnings = new LinkedHashSet<>();
  private final Roots roots;

  WritingInstance(Path folder, Instant start, String release) {
    this(
        new TestProfiler(),
        start,
        new HistorySettings(folder, MINUTE, Duration.ofDays(14), 256 << 20, () -> release));
  }

  WritingInstance(TestProfiler test, Instant start, HistorySettings settings) {
    this.test = test;
    test.clock.sleep(Duration.between(test.clock.instant(), start));
    roots = test.roots();
    history =
        LiveHistory.of(
            test.recorder.collector(),
            settings,
            test.clock::instant,
            test.clock::nanoTime,
            warnings::add);
  }

  WritingInstance request(String root, int times, long nanos) {
    for (int i = 0; i < times; i++) {
      RootCall call = roots.enter(roots.named(root));
      test.clock.advance(nanos);
      call.end();
    }
    return this;
  }

  /** Every reading has this row from now on. */
  WritingInstance reporting(Section section, Row.Builder row) {
    test.recorder.collector().add(reading -> reading.add(section, row.build()));
    return this;
  }

  /** Waits for the next multiple of this time, and ends the interval there. */
  WritingInstance endInterval(Duration length) {
    Instant now = test.clock.instant();
    test.clock.advance(Duration.between(now, Periods.startOf(now, length).plus(length)));
    history.endInterval();
    return this;
  }

  /** Each minute has one request of a millisecond. */
  WritingInstance minutes(int count) {
    for (int i = 0; i < count; i++) {
      request("GET /books", 1, 1_000_000).endInterval(MINUTE);
    }
    return this;
  }

  /** What the endpoint would read, with the interval that is still open. */
  Snapshot read(Span span, Section... sections) {
    return history.read(
        span, ReadRequest.of(sections.length == 0 ? Sections.STORED : List.of(sections), null));
  }

  static Snapshot read(Path folder, Span span) {
    return HistoryReader.read(folder, span, ReadRequest.of(Sections.STORED, null));
  }

  static long requests(Snapshot snapshot) {
    return snapshot.rows(Sections.ROUTES).stream()
        .mapToLong(row -> row.require(TimingFields.DURATION).count())
        .sum();
  }

  static List<HistoryFile> filesIn(Path folder) throws IOException {
    return new HistoryFolder(folder)
        .list().sizes().keySet().stream().sorted(HistoryFile.IN_ORDER).toList();
  }
}
