package dev.hotpath.cli.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hotpath.cli.source.SnapshotParser;
import dev.hotpath.internal.present.format.JsonWriter;
import dev.hotpath.internal.present.snapshot.SnapshotDocument;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.Sections;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Makes, saves and looks into snapshots. */
public final class Snapshots {

  public static final Instant START = Instant.parse("2026-01-31T12:00:00Z");

  private Snapshots() {}

  public static Snapshot of(Section section, Row... rows) {
    ReportHeader header = new ReportHeader("shop", START, 1000, false, null, 1000, List.of());
    return new Snapshot(header, Set.of(), Map.of(section, List.of(rows)));
  }

  public static Row.Builder row(String id) {
    return Row.builder().put(Fields.ID, id);
  }

  public static String json(Snapshot snapshot) {
    return JsonWriter.toString(SnapshotDocument.of(snapshot));
  }

  public static Snapshot read(String json) {
    return read(json.getBytes(UTF_8));
  }

  public static Snapshot read(byte[] bytes) {
    try {
      return SnapshotParser.read(new ByteArrayInputStream(bytes));
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  public static String save(Path file, Snapshot snapshot) throws IOException {
    return Files.writeString(file, json(snapshot)).toString();
  }

  public static Row function(Snapshot snapshot, String id) {
    return snapshot.rows(Sections.FUNCTIONS).stream()
        .filter(row -> id.equals(row.get(Fields.ID)))
        .findFirst()
        .orElseThrow(() -> new AssertionError("no row " + id));
  }

  public static Histogram durations(Snapshot snapshot, String id) {
    return function(snapshot, id).require(TimingFields.DURATION);
  }

  /** Rows by key and fields by name, so that order does not count. */
  public static Object figures(Snapshot snapshot) {
    return List.of(
        figures(snapshot.rows(Sections.FUNCTIONS)), figures(snapshot.rows(Sections.TREE)));
  }

  private static Object figures(Object value) {
    if (value instanceof List<?> rows) {
      return Set.copyOf(rows.stream().map(Snapshots::figures).toList());
    }
    if (value instanceof Row row) {
      return Set.copyOf(
          row.values().entrySet().stream()
              .map(field -> Map.entry(field.getKey(), figures(field.getValue())))
              .toList());
    }
    // Sums of squares are doubles, whose last digits depend on the order of adding.
    return value instanceof Histogram s
        ? List.of(s.count(), s.sum(), s.min(), s.max(), s.buckets())
        : value;
  }
}
