package dev.hotpath.internal.present.snapshot;

import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.MappedList;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** A snapshot as the JSON document that docs/snapshots.md describes. */
public final class SnapshotDocument {

  /** The value of {@code format}, by which readers know the file. */
  public static final String MARK = "hotpath-snapshot";

  /** Increase this only when an older reader would misread the file, not for a new field. */
  public static final int VERSION = 1;

  /** Snapshots are shared and stored, so they leave out the application's own data. */
  public static final Set<Field<?>> PRIVATE = Set.of(CallsSection.VALUE, CallsSection.VALUES);

  private SnapshotDocument() {}

  public static Row of(Snapshot snapshot) {
    Row.Builder sections = Row.builder();
    for (Section section : Sections.STORABLE) {
      if (snapshot.sections().containsKey(section)) {
        sections.put(section.name(), rows(section.shape(), snapshot.rows(section)));
      }
    }
    ReportHeader header = snapshot.header();
    Window window = header.window();
    return Row.builder()
        .put("format", MARK)
        .put("version", VERSION)
        .put("application", header.application())
        .put("startedAt", header.startedAt().toString())
        .put("elapsedNs", header.elapsedNs())
        .put("spanNs", header.spanNs())
        .put("window", window == null ? null : window.key())
        .put("from", header.span() == null ? null : header.startedAt().toString())
        .put("to", header.span() == null ? null : header.endedAt().toString())
        .put("paused", header.paused())
        .put("warnings", header.warnings().stream().map(SnapshotDocument::warning).toList())
        .put("signatures", snapshot.signatures().stream().sorted().toList())
        .put("sections", sections.build())
        .build();
  }

  /** Returns a warning in the form that both the snapshot and the JSON report use. */
  public static Row warning(ReportWarning notice) {
    return Row.builder()
        .put("kind", notice.kind())
        .put("subject", notice.subject())
        .put("message", notice.message())
        .build();
  }

  private static List<Row> rows(Shape shape, List<?> stored) {
    return MappedList.of(stored, row -> row(shape, (Row) row));
  }

  private static Row row(Shape shape, Row stored) {
    Row.Builder row = Row.builder();
    for (Field<?> field : shape.fields()) {
      Object value = stored.get(field);
      if (value != null && !PRIVATE.contains(field)) {
        row.put(
            field.key(),
            switch (field.kind()) {
              case DURATIONS, SIZES -> histogram((Histogram) value);
              case ROWS -> rows(field.shape(), (List<?>) value);
              default -> value;
            });
      }
    }
    return row.build();
  }

  private static Row histogram(Histogram histogram) {
    return Row.builder()
        .put("count", histogram.count())
        .put("sum", histogram.sum())
        .put("min", histogram.min())
        .put("max", histogram.max())
        .put("sumOfSquares", histogram.sumOfSquares())
        .put("precision", histogram.buckets().precision())
        .put("buckets", entries(histogram.buckets()))
        .build();
  }

  /** The count of each bucket in turn; a negative entry stands for that many empty ones. */
  private static List<Long> entries(Buckets buckets) {
    List<Long> entries = new ArrayList<>();
    long next = 0;
    for (Buckets.Cursor bucket = buckets.cursor(); bucket.next(); next = bucket.index() + 1L) {
      if (bucket.index() > next) {
        entries.add(next - bucket.index());
      }
      entries.add(bucket.count());
    }
    return entries;
  }
}
