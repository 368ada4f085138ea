package dev.hotpath.cli.testing;

import dev.hotpath.internal.record.histogram.DurationWeights;
import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Makes up the stored rows of routes that were sampled once in each call. */
public final class SampledRoutes {

  public static final long MS = 1_000_000;

  private final Map<Section, List<Row>> sections = new HashMap<>();

  public SampledRoutes() {
    Sections.STORED.forEach(section -> sections.put(section, List.of()));
  }

  /** Adds calls that only sleep, at this line of the application if it is not empty. */
  public SampledRoutes sleeping(String route, long calls, long ms, String location) {
    List<String> frames = new ArrayList<>(List.of(route, location, "java.lang.Thread.sleep"));
    frames.remove("");
    add(Sections.SAMPLES, path(frames, calls, ms));
    return unsampled(route, calls, ms);
  }

  public SampledRoutes unsampled(String route, long calls, long ms) {
    return add(Sections.ROUTES, route(route, calls, ms).build());
  }

  /** Adds calls whose statements take this part of their time. */
  public SampledRoutes querying(String route, long calls, long ms, long sqlMs) {
    Row sql =
        Row.builder()
            .put(RoutesSection.ACTIVITY, "sql")
            .put(RoutesSection.NANOS, calls * sqlMs * MS)
            .put(SampleNodes.BY_DURATION, weights(ms, calls * sqlMs))
            .build();
    List<Row> timed = sqlMs == 0 ? null : List.of(sql);
    return add(
        Sections.ROUTES,
        route(route, calls, ms).put(RoutesSection.TIMED_ACTIVITIES, timed).build());
  }

  /** Adds calls that spend all their time repeating one statement 20 times. */
  public SampledRoutes repeating(String route, long calls, long ms) {
    long ns = calls * ms * MS;
    querying(route, calls, ms, ms);
    return add(
        Sections.FINDINGS,
        Row.builder()
            .put(FindingsSection.ROOT, route)
            .put(FindingsSection.CALLEE, "select * from books where id = ?")
            .put(FindingsSection.REMEDY, "Use a join.")
            .put(FindingsSection.REQUESTS, calls)
            .put(Fields.CALLS, 20 * calls)
            .put(Fields.TOTAL, ns)
            .build());
  }

  public SampledRoutes add(Section section, Row... rows) {
    sections.merge(section, List.of(rows), section.shape()::merge);
    return this;
  }

  public Snapshot snapshot() {
    ReportHeader header =
        new ReportHeader("shop", Snapshots.START, 9000 * MS, false, null, 9000 * MS, List.of());
    return new Snapshot(header, Set.of(), sections);
  }

  public static Row.Builder route(String id, long calls, long ms) {
    long ns = ms * MS;
    Buckets buckets = new Buckets.Builder(2).add(ns, calls).build();
    return Snapshots.row(id)
        .put(Fields.TOTAL, calls * ns)
        .put(
            TimingFields.DURATION,
            new Histogram(calls, calls * ns, ns, ns, (double) calls * ns * ns, buckets));
  }

  /** A branch of a sampled tree, with all its time in the last node. */
  public static Row path(List<String> names, long calls, long ms) {
    Row.Builder node =
        Row.builder()
            .put(SampleNodes.NAME, names.get(0))
            .put(SampleNodes.SAMPLES, calls)
            .put(Fields.TOTAL, calls * ms * MS);
    return names.size() == 1
        ? node.put(Fields.SELF, calls * ms * MS)
            .put(SampleNodes.BY_DURATION, weights(ms, calls * ms))
            .build()
        : node.put(SampleNodes.CHILDREN, List.of(path(names.subList(1, names.size()), calls, ms)))
            .build();
  }

  private static Histogram weights(long callMs, long weightMs) {
    DurationWeights weights = new DurationWeights();
    weights.add(callMs * MS, weightMs * MS);
    return weights.toHistogram();
  }
}
