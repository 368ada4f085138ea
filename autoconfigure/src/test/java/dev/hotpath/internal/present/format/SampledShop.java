package dev.hotpath.internal.present.format;

import dev.hotpath.internal.record.histogram.DurationWeights;
import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** A snapshot with made-up stacks. Of 100 calls of GET /books, 97 take 10 ms and 3 take 210 ms. */
final class SampledShop {

  static final long MS = 1_000_000;

  private SampledShop() {}

  static Snapshot snapshot() {
    Row books =
        node(
            "GET /books",
            0,
            0,
            node(
                "Books.list",
                67,
                10,
                node("Json.write", 900, 10),
                node("Text.trim", 3, 10),
                node("Cache.reload", 630, 210)));
    Row login = node("POST /login", 0, 0, node("BCrypt.hash", 400, 100));
    Row sleep =
        node(
            "GET /books",
            0,
            0,
            node(
                "sleep",
                0,
                0,
                node(
                    "com.acme.Books.list(Books.java:41)",
                    0,
                    0,
                    node("java.lang.Thread.sleep", 1600, 10))));
    List<Row> routes =
        List.of(
            route("GET /books", durations(97, 10).plus(durations(3, 210))),
            route("POST /login", durations(4, 100)),
            route("GET /ping", durations(1, 1)));
    return new Snapshot(
        new ReportHeader("shop", Instant.EPOCH, 9000 * MS, false, null, 9000 * MS, List.of()),
        Set.of(),
        Map.of(
            Sections.ROUTES, routes,
            Sections.STACKS, List.of(login, books),
            Sections.HOTSPOTS, List.of(sleep),
            Sections.FINDINGS, List.of(),
            Sections.FUNCTIONS, List.of()));
  }

  /** The request is what follows the endpoint's URL. */
  static String show(String request) {
    return Content.toString(Shop.options(request).show(snapshot()));
  }

  /** A node with one sample for each millisecond of own time, spent in calls of this duration. */
  private static Row node(String name, long ownMs, long callMs, Row... children) {
    long ms = ownMs + Stream.of(children).mapToLong(c -> c.require(SampleNodes.SAMPLES)).sum();
    DurationWeights weights = new DurationWeights();
    weights.add(callMs * MS, ownMs * MS);
    return Row.builder()
        .put(SampleNodes.NAME, name)
        .put(SampleNodes.SAMPLES, ms)
        .put(Fields.TOTAL, ms * MS)
        .put(SampleNodes.BY_DURATION, ownMs == 0 ? null : weights.toHistogram())
        .put(SampleNodes.CHILDREN, List.of(children))
        .build();
  }

  private static Row route(String id, Histogram durations) {
    return Row.builder()
        .put(Fields.ID, id)
        .put(Fields.TOTAL, durations.sum())
        .put(TimingFields.DURATION, durations)
        .build();
  }

  private static Histogram durations(long calls, long ms) {
    long ns = ms * MS;
    Buckets buckets = new Buckets.Builder(2).add(ns, calls).build();
    return new Histogram(calls, calls * ns, ns, ns, (double) calls * ns * ns, buckets);
  }
}
