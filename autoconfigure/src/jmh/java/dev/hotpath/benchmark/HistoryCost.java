package dev.hotpath.benchmark;

import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.instrument.root.RepeatedCalls;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.present.format.Format;
import dev.hotpath.internal.present.format.Options;
import dev.hotpath.internal.present.snapshot.history.HistorySettings;
import dev.hotpath.internal.present.snapshot.history.LiveHistory;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.row.Operations;
import dev.hotpath.internal.record.support.Settings;
import dev.hotpath.internal.record.support.Trace;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.span.Span;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Random;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;

/**
 * What the history costs a service with 500 routes and 3,000 statements at 100 requests a second.
 * It writes 42 hours on a clock of its own, the last three minute by minute and the rest in longer
 * intervals. The days before are copies of the first, with the files that each would still have.
 */
public final class HistoryCost {

  private static final int ROUTES = 500;
  private static final int STATEMENTS_OF_A_ROUTE = 6;
  private static final int REQUESTS_OF_A_ROUTE_A_MINUTE = 12;
  private static final int SAMPLES_A_MINUTE = 360;
  private static final Instant START = Instant.parse("2026-01-31T00:00:00Z");
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss.SSS'Z'").withZone(ZoneOffset.UTC);
  private static final OutgoingKind SQL =
      new OutgoingKind(Activity.SQL, Sections.SQL.callsField(), Sections.SQL.nanosField(), null);

  private final Random random = new Random(26);
  private final Recorder recorder;
  private final LiveHistory history;
  private final Roots roots;
  private final List<Operation> statements = new ArrayList<>();
  private long nanos;
  private int samplesDue;

  private HistoryCost(Path folder) {
    recorder =
        new Recorder(
            new Settings("large", 2, 4000, 64, 5000, false, false), () -> nanos, Trace.Lookup.NONE);
    roots = new Roots(recorder, new RepeatedCalls(recorder, 10), List.of(Sections.SQL));
    Operations rows = recorder.addSection(Sections.SQL, List.of());
    for (int i = 0; i < ROUTES * STATEMENTS_OF_A_ROUTE; i++) {
      statements.add(
          rows.named(
              "select id, name, price, created from item_"
                  + i
                  + " where owner_id = ? order by created"));
    }
    recorder.collector().add(this::addSamples);
    history =
        LiveHistory.of(
            recorder.collector(),
            new HistorySettings(
                folder, Duration.ofMinutes(1), Duration.ofDays(14), 256 << 20, () -> "1.0"),
            () -> START.plusNanos(nanos),
            () -> nanos,
            warning -> System.out.println(warning.message()));
  }

  public static void main(String[] arguments) throws IOException {
    Path folder = Files.createTempDirectory("hotpath-history");
    try {
      new HistoryCost(folder).measure(folder);
    } finally {
      FileSystemUtils.deleteRecursively(folder);
    }
  }

  private void measure(Path folder) throws IOException {
    write(17, 60);
    write(22 * 6, 10);
    copyFirstDay(folder);
    write(57, 1);
    long cpuNs = write(120, 1);
    System.out.printf(
        "Writing and merging: %.0f ms a minute, %.2f%% of a core%n", cpuNs / 120e6, cpuNs / 72e9);
    try (Stream<Path> files = Files.list(folder)) {
      LongSummaryStatistics sizes =
          files.mapToLong(file -> file.toFile().length()).summaryStatistics();
      System.out.printf("Folder: %d files, %d MB%n", sizes.getCount(), sizes.getSum() >> 20);
    }
    for (int days : new int[] {1, 14}) {
      for (int round = 0; round < 5; round++) {
        open(Duration.ofDays(days));
      }
    }
  }

  /** Returns the processor time that the history took. */
  private long write(int intervals, int minutes) {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    long cpuNs = 0;
    for (int interval = 0; interval < intervals; interval++) {
      long end = nanos + Duration.ofMinutes(minutes).toNanos();
      for (int route = 0; route < ROUTES; route++) {
        Operation root = roots.named("GET /orders/" + route);
        for (int i = 0; i < REQUESTS_OF_A_ROUTE_A_MINUTE * minutes; i++) {
          request(root, route);
        }
      }
      nanos = end;
      samplesDue = SAMPLES_A_MINUTE * minutes;
      recorder.collector().tick();
      long before = threads.getCurrentThreadCpuTime();
      history.endInterval();
      cpuNs += threads.getCurrentThreadCpuTime() - before;
    }
    return cpuNs;
  }

  private void request(Operation root, int route) {
    RootCall request = roots.enter(root);
    for (int i = 0; i < STATEMENTS_OF_A_ROUTE; i++) {
      OutgoingCall call =
          OutgoingCall.enter(recorder, statements.get(route * STATEMENTS_OF_A_ROUTE + i), SQL);
      nanos += Math.round(300_000 * Math.exp(random.nextGaussian()));
      call.end();
    }
    nanos += 1_000_000;
    request.end();
  }

  /** Each route has four stacks of six frames. */
  private void addSamples(Reading reading) {
    List<Row> trees = new ArrayList<>();
    for (int i = Math.min(samplesDue, 4 * ROUTES); i > 0; i--) {
      int route = random.nextInt(ROUTES);
      int line = random.nextInt(4);
      Row node = null;
      for (int depth = 6; depth >= 0; depth--) {
        String frame =
            "com.acme.Step%d.run%d(Step%1$d.java:%d)".formatted(depth, route, depth > 3 ? line : 0);
        node =
            Row.builder()
                .put(SampleNodes.NAME, depth == 0 ? "GET /orders/" + route : frame)
                .put(SampleNodes.PACKAGES, depth == 0 ? List.of("com.acme") : null)
                .put(SampleNodes.SAMPLES, 1L)
                .put(Fields.TOTAL, 10_000_000L)
                .put(Fields.SELF, node == null ? 10_000_000L : 0)
                .put(SampleNodes.CHILDREN, node == null ? null : List.of(node))
                .build();
      }
      trees.add(node);
    }
    samplesDue = 0;
    reading.addSource(Sections.SAMPLES, SampleNodes.SHAPE.merge(trees, List.of()));
  }

  private static void copyFirstDay(Path folder) throws IOException {
    for (String name : folder.toFile().list()) {
      String[] parts = name.split("_", -1);
      Instant from = TIME.parse(parts[0], Instant::from);
      Instant to = TIME.parse(parts[1], Instant::from);
      long hours = Duration.between(from, to).toHours();
      for (int days = 1; days <= 13 && !to.isAfter(START.plus(Duration.ofDays(1))); days++) {
        Duration earlier = Duration.ofDays(days);
        if (hours >= (days <= 5 ? 1 : 5)) {
          String copy =
              "%s_%s_%016x_%s"
                  .formatted(
                      TIME.format(from.minus(earlier)),
                      TIME.format(to.minus(earlier)),
                      days,
                      parts[3]);
          Files.copy(folder.resolve(name), folder.resolve(copy));
        }
      }
    }
  }

  private void open(Duration length) {
    Span span = new Span(length, null, null, null, false);
    Options options = Options.of(Format.JSON, Query.everything(Percentile.DEFAULTS)).withSpan(span);
    long start = System.nanoTime();
    Snapshot snapshot = history.read(span, options.scope());
    long read = System.nanoTime();
    int bytes = options.toBytes(snapshot).length;
    System.out.printf(
        "%s: covers %s, read in %.2f s, and %.2f s with its report of %d bytes%n",
        span.window(),
        Duration.ofNanos(snapshot.header().spanNs()),
        (read - start) / 1e9,
        (System.nanoTime() - start) / 1e9,
        bytes);
  }
}
