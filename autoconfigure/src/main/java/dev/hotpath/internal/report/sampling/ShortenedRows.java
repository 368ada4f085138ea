package dev.hotpath.internal.report.sampling;

import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.database.ConnectionsSection;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Shortens the stored times of statements, remote calls and whatever else belongs to a root, by as
 * much as that root's own times were shortened.
 *
 * @param before the profiles by id, as they were measured
 * @param after the same without their waits for a processor
 */
record ShortenedRows(Map<String, RootProfile> before, Map<String, RootProfile> after) {

  Snapshot of(Snapshot snapshot) {
    Map<Section, List<Row>> sections = new HashMap<>(snapshot.sections());
    Map<String, Activity> callees = new HashMap<>();
    sections.replaceAll(
        (section, rows) -> {
          if (!(section instanceof OutgoingSection outgoing)) {
            return rows;
          }
          rows.forEach(row -> callees.put(row.require(Fields.ID), outgoing.activityOf(row)));
          return rows.stream().map(row -> outgoing(outgoing, row)).toList();
        });
    for (Section section : Sections.FINDINGS.sources()) {
      boolean inProfiles = section.shape().equals(SampleNodes.SHAPE) || section == Sections.ROUTES;
      if (!inProfiles && !(section instanceof OutgoingSection) && section != Sections.SATURATION) {
        sections.compute(
            section,
            (same, rows) ->
                rows == null
                    ? null
                    : snapshot.rows(section).stream()
                        .map(row -> byRoot(section.shape(), row, null))
                        .toList());
      }
    }
    sections.computeIfPresent(
        Sections.FINDINGS,
        (section, rows) ->
            rows.stream()
                .map(
                    row ->
                        byRoot(
                            section.shape(), row, callees.get(row.get(FindingsSection.CALLEE, ""))))
                .toList());
    return new Snapshot(snapshot.header(), snapshot.signatures(), sections);
  }

  private Row outgoing(OutgoingSection section, Row row) {
    List<Row> links = new ArrayList<>();
    double removedNs = 0;
    for (Row link : row.get(Fields.CALLERS, List.of())) {
      boolean ofRoot = Sections.ROUTES.name().equals(link.get(Fields.SECTION));
      double factor =
          ofRoot
              ? factor(link.require(Fields.ID), section.activityOf(row), row.require(Fields.ID))
              : 1;
      removedNs += (1 - factor) * link.get(Fields.TOTAL, 0L);
      links.add(scaled(Fields.LINK, link, factor));
    }
    Histogram durations = row.get(TimingFields.DURATION);
    if (removedNs == 0 || durations == null) {
      return row;
    }
    double factor = Math.max(0, 1 - removedNs / Math.max(1, durations.sum()));
    return scaled(section.shape(), row, factor).toBuilder().put(Fields.CALLERS, links).build();
  }

  /** Shortens the row if it names a root, and likewise the rows inside it. */
  private Row byRoot(Shape shape, Row row, @Nullable Activity activity) {
    Row.Builder copy =
        scaled(
            shape,
            row,
            factor(
                row.get(FindingsSection.ROOT, ""), activity, row.get(FindingsSection.CALLEE, "")))
            .toBuilder();
    for (Field<?> field : shape.fields()) {
      if (field.kind() == Kind.ROWS && row.get(field) instanceof List<?> nested) {
        Activity inner =
            field.equals(ConnectionsSection.WAITERS) ? Activity.CONNECTION_WAIT : activity;
        copy.put(
            field.key(),
            nested.stream().map(each -> byRoot(field.shape(), (Row) each, inner)).toList());
      }
    }
    return copy.build();
  }

  /** What remains of a root's timed calls to one row, or of all its time. */
  private double factor(String root, @Nullable Activity activity, String callee) {
    RootProfile measured = before.get(root);
    RootProfile rest = after.get(root);
    if (measured == null || rest == null) {
      return 1;
    }
    return activity == null
        ? (double) Math.max(1, rest.totalNs()) / Math.max(1, measured.totalNs())
        : rest.remainingOf(activity, callee);
  }

  private static Row scaled(Shape shape, Row row, double factor) {
    if (factor == 1) {
      return row;
    }
    Row.Builder copy = row.toBuilder();
    for (Field<?> field : shape.fields()) {
      Object value = row.get(field);
      if (field.kind() == Kind.NANOS
          && field.role() == Field.Role.COUNTER
          && value instanceof Long ns) {
        copy.put(field.key(), Math.round(ns * factor));
      } else if (field.kind() == Kind.DURATIONS && value instanceof Histogram durations) {
        copy.put(field.key(), scaled(durations, factor));
      }
    }
    return copy.build();
  }

  private static Histogram scaled(Histogram durations, double factor) {
    Buckets.Builder buckets = new Buckets.Builder(durations.buckets().precision());
    for (Buckets.Cursor bucket = durations.buckets().cursor(); bucket.next(); ) {
      buckets.add(
          Math.round((bucket.lowest() / 2.0 + bucket.highest() / 2.0) * factor), bucket.count());
    }
    return new Histogram(
        durations.count(),
        Math.round(durations.sum() * factor),
        Math.round(durations.min() * factor),
        Math.round(durations.max() * factor),
        durations.sumOfSquares() * factor * factor,
        buckets.build());
  }
}
