package dev.hotpath.benchmark;

import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.instrument.root.RepeatedCalls;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.present.snapshot.SampledTrees;
import dev.hotpath.internal.present.snapshot.history.HistorySettings;
import dev.hotpath.internal.present.snapshot.history.LiveHistory;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.row.Operations;
import dev.hotpath.internal.record.support.Settings;
import dev.hotpath.internal.record.support.Trace;
import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.Sections;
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
import java.util.SplittableRandom;

/**
 * Writes the history of a service with 500 routes and 3,000 statements at 100 requests a second, on
 * a clock of its own and with the default settings. One route has an N+1.
 */
final class LargeHistory {

  static final int REQUESTS_A_SECOND = 100;
  static final long MOST_BYTES = 256 << 20;
  static final Instant START = Instant.parse("2026-01-31T00:00:00Z");

  private static final int ROUTES = 500;
  private static final int STATEMENTS_OF_A_ROUTE = 6;
  private static final int REPEATS = 40;

  /** About what the sampler's default budget allows. */
  private static final int SAMPLES_A_MINUTE = 480;

  private static final int LIBRARY_FRAMES = 12;
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss.SSS'Z'").withZone(ZoneOffset.UTC);
  private static final OutgoingKind SQL =
      new OutgoingKind(Activity.SQL, Sections.SQL.callsField(), Sections.SQL.nanosField(), "Join.");

  final LiveHistory history;

  private final SplittableRandom random = new SplittableRandom(26);

  /** Drawing each duration anew would take longer than recording it. */
  private final long[] durations = new long[1 << 16];

  private final Path folder;
  private final Recorder recorder;
  private final Roots roots;
  private final List<Operation> statements = new ArrayList<>();
  private List<Row> samples = List.of();
  private long nanos;

  LargeHistory(Path folder) {
    this.folder = folder;
    for (int i = 0; i < durations.length; i++) {
      durations[i] = Math.round(300_000 * Math.exp(random.nextGaussian()));
    }
    recorder =
        new Recorder(
            new Settings("large", 2, 4000, 64, 5000, false, false), () -> nanos, Trace.Lookup.NONE);
    roots = new Roots(recorder, new RepeatedCalls(recorder, 10), List.of(Sections.SQL));
    Operations rows = recorder.addSection(Sections.SQL, List.of());
    for (int i = 0; i < ROUTES * STATEMENTS_OF_A_ROUTE; i++) {
      statements.add(
          rows.named(
              "select id, name, price, created from item_%d where owner_id = ? order by created"
                  .formatted(i)));
    }
    recorder.collector().add(reading -> reading.addSource(Sections.SAMPLES, samples));
    history =
        LiveHistory.of(
            recorder.collector(),
            new HistorySettings(
                folder, Duration.ofMinutes(1), Duration.ofDays(14), MOST_BYTES, () -> "1.0"),
            () -> START.plusNanos(nanos),
            () -> nanos,
            warning -> {
              throw new IllegalStateException(warning.message());
            });
  }

  /**
   * Writes intervals of this many minutes. A long one holds what merging its minutes would give.
   * Returns the processor time of the history alone.
   */
  long write(int intervals, int minutes) {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    long cpuNs = 0;
    for (int interval = 0; interval < intervals; interval++) {
      long end = nanos + Duration.ofMinutes(minutes).toNanos();
      for (int route = 0; route < ROUTES; route++) {
        Operation root = roots.named(nameOf(route));
        for (int i = 0; i < REQUESTS_A_SECOND * 60 * minutes / ROUTES; i++) {
          request(root, route);
        }
      }
      nanos = end;
      samples = samples(SAMPLES_A_MINUTE * minutes);
      recorder.collector().tick();
      long before = threads.getCurrentThreadCpuTime();
      history.endInterval();
      cpuNs += threads.getCurrentThreadCpuTime() - before;
      samples = List.of();
    }
    return cpuNs;
  }

  /**
   * Makes each of the days before a run of its own, with the first day's files. The next interval's
   * upkeep deletes those that the retention and the size limit would not have kept.
   */
  void copyFirstDayBack(int days) throws IOException {
    for (String name : folder.toFile().list()) {
      String[] parts = name.split("_", -1);
      Instant from = TIME.parse(parts[0], Instant::from);
      Instant to = TIME.parse(parts[1], Instant::from);
      for (int day = 1; day <= days && !to.isAfter(START.plus(Duration.ofDays(1))); day++) {
        Duration earlier = Duration.ofDays(day);
        String copy =
            "%s_%s_%016x_%s"
                .formatted(
                    TIME.format(from.minus(earlier)),
                    TIME.format(to.minus(earlier)),
                    day,
                    parts[3]);
        Files.createLink(folder.resolve(copy), folder.resolve(name));
      }
    }
  }

  private static String nameOf(int route) {
    return "GET /orders/" + route;
  }

  private void request(Operation root, int route) {
    RootCall request = roots.enter(root);
    for (int i = 0; i < (route == 0 ? REPEATS : STATEMENTS_OF_A_ROUTE); i++) {
      Operation statement =
          statements.get(route * STATEMENTS_OF_A_ROUTE + Math.min(i, STATEMENTS_OF_A_ROUTE - 1));
      OutgoingCall call = OutgoingCall.enter(recorder, statement, SQL);
      nanos += duration();
      call.end();
    }
    nanos += 1_000_000;
    request.end();
  }

  private long duration() {
    return durations[random.nextInt(durations.length)];
  }

  /** The stacks vary so much that every file of ten minutes or more has as many nodes as it may. */
  private List<Row> samples(int count) {
    List<Row> stacks = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      stacks.add(stack(random.nextInt(ROUTES)));
    }
    return new SampledTrees().add(stacks).toRows();
  }

  private Row stack(int route) {
    long ns = 6_000_000L + random.nextInt(13_000_000);
    long rootNs = 3_000_000 + 2 * duration();
    long weight = ns / 1000;
    Buckets bucket = new Buckets.Builder(1).add(rootNs, weight).build();
    Row node =
        node("java.util.HashMap.getNode(HashMap.java:" + (570 + random.nextInt(2)) + ")", ns)
            .put(Fields.SELF, ns)
            .put(
                SampleNodes.BY_DURATION,
                new Histogram(
                    weight,
                    weight * rootNs,
                    rootNs,
                    rootNs,
                    1.0 * weight * rootNs * rootNs,
                    bucket))
            .build();
    List<String> callers = new ArrayList<>();
    for (int depth = 1; depth < LIBRARY_FRAMES; depth++) {
      int line = 40 + (depth < 4 ? random.nextInt(2) : 0);
      callers.add("org.hibernate.Step" + depth + ".load(Step" + depth + ".java:" + line + ")");
    }
    for (String layer : List.of("Repository", "Service", "Controller")) {
      String type = "Order" + route + layer;
      int line = 20 + (layer.equals("Controller") ? 0 : random.nextInt(2));
      callers.add("com.acme." + type + ".find(" + type + ".java:" + line + ")");
    }
    for (String caller : callers) {
      node = node(caller, ns).put(SampleNodes.CHILDREN, List.of(node)).build();
    }
    return node(nameOf(route), ns)
        .put(SampleNodes.PACKAGES, List.of("com.acme"))
        .put(SampleNodes.CHILDREN, List.of(node))
        .build();
  }

  private static Row.Builder node(String name, long ns) {
    return Row.builder()
        .put(SampleNodes.NAME, name)
        .put(SampleNodes.SAMPLES, 1L)
        .put(Fields.TOTAL, ns);
  }
}
