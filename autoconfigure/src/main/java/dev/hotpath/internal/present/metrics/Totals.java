package dev.hotpath.internal.present.metrics;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.LiveProfile;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.section.InflightSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The values since the application started, including those that resets have removed. */
public final class Totals {

  private static final Series STUCK = new Series(MetricCatalog.STUCK, null, null);
  private static final Series DEADLOCKS = new Series(MetricCatalog.DEADLOCKS, null, null);
  private static final ReadRequest ROWS = ReadRequest.of(MetricCatalog.OF_ROWS.keySet(), null);
  private static final ReadRequest UNTIMED_ROWS =
      ReadRequest.of(
          ROWS.sections().stream().filter(section -> !Sections.TIMED.contains(section)).toList(),
          null);
  private static final ReadRequest EVERYTHING =
      ReadRequest.of(
          Stream.concat(ROWS.sections().stream(), Stream.of(Sections.INFLIGHT, Sections.DEADLOCKS))
              .toList(),
          null);

  /** When the row limit is near, the rows with the largest total time are published first. */
  private static final Comparator<Row> BUSIEST_FIRST =
      Comparator.comparingLong((Row row) -> row.get(Fields.TOTAL, 0L)).reversed();

  private final LiveProfile profile;
  private final RowFilter filter;
  private final Bounds bounds;

  /** Replaced as a whole, and only during a reset. */
  private volatile Map<Series, SeriesValue> removed = Map.of();

  private Totals(LiveProfile profile, RowFilter filter, Bounds bounds) {
    this.profile = profile;
    this.filter = filter;
    this.bounds = bounds;
  }

  public static Totals create(LiveProfile profile, RowFilter filter, Bounds bounds) {
    Totals totals = new Totals(profile, filter, bounds);
    profile.onReset(totals::keep);
    return totals;
  }

  LiveProfile profile() {
    return profile;
  }

  Bounds bounds() {
    return bounds;
  }

  /** A reset takes a turn too, so none comes between the snapshot and what was removed. */
  Map<Series, SeriesValue> read() {
    return profile.readers().inTurn(() -> withLevels(profile.read(EVERYTHING)));
  }

  private Map<Series, SeriesValue> withLevels(Snapshot snapshot) {
    Map<Series, SeriesValue> values = add(removed, snapshot);
    long stuck = snapshot.rows(Sections.INFLIGHT).stream().filter(Totals::holdsStuck).count();
    values.put(STUCK, SeriesValue.of(stuck));
    values.put(DEADLOCKS, SeriesValue.of(snapshot.rows(Sections.DEADLOCKS).size()));
    return values;
  }

  /**
   * Returns the series that exist, without the cost of inspecting threads.
   *
   * @param withTimed whether to read the sections of timed calls, which may have thousands of rows
   */
  Set<Series> series(boolean withTimed) {
    ReadRequest scope = withTimed ? ROWS : UNTIMED_ROWS;
    Set<Series> series =
        new HashSet<>(profile.readers().inTurn(() -> add(removed, profile.read(scope))).keySet());
    series.addAll(List.of(STUCK, DEADLOCKS));
    return series;
  }

  private void keep(Snapshot reset) {
    Map<Series, SeriesValue> values = add(removed, reset);
    values.keySet().removeIf(series -> !series.metric().onlyGrows());
    removed = values;
  }

  private Map<Series, SeriesValue> add(Map<Series, SeriesValue> base, Snapshot snapshot) {
    Map<Series, SeriesValue> values = new HashMap<>(base);
    for (Section section : ROWS.sections()) {
      snapshot.rows(section).stream()
          .sorted(BUSIEST_FIRST)
          .forEachOrdered(row -> add(values, section, row));
    }
    return values;
  }

  private void add(Map<Series, SeriesValue> values, Section section, Row row) {
    String id = filter.publishedId(section, row.require(Fields.ID));
    if (id == null) {
      return;
    }
    String kind = section.equals(Sections.OUTGOING) ? row.get(OutgoingSection.KIND) : null;
    for (Metric metric : MetricCatalog.OF_ROWS.getOrDefault(section, List.of())) {
      Object figure = row.get(metric.field());
      if (figure != null) {
        SeriesValue value =
            figure instanceof Histogram histogram
                ? SeriesValue.of(histogram, bounds)
                : SeriesValue.of((Long) figure);
        values.merge(new Series(metric, id, kind), value, SeriesValue::plus);
      }
    }
  }

  private static boolean holdsStuck(Row call) {
    return call.get(InflightSection.STUCK, false)
        || call.get(InflightSection.CHILDREN, List.of()).stream().anyMatch(Totals::holdsStuck);
  }
}
