package dev.hotpath.internal.report.capture;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Single calls of roots, each with its events in order. A capture also stores its own rows of a few
 * other sections, so that the analyses of a whole report apply to it unchanged.
 */
public final class CapturesSection extends AbstractSection {

  /** It is no key, because captures are never added up. */
  public static final Field<String> ID = Field.text("id");

  public static final Field<String> ROOT = Field.text("root");
  public static final Field<Long> DURATION = Field.peak("durationNs", Kind.NANOS);
  public static final Field<String> EXCEPTION = Field.text("exception");

  /** The call or the event had not ended when the capture did. */
  public static final Field<Boolean> OPEN = Field.flag("open");

  /** The call was captured by itself, because it was far slower than this. */
  public static final Field<Long> USUAL = Field.peak("usualNs", Kind.NANOS);

  /** How far into the call the capture began. It is absent if that was the call's start. */
  public static final Field<Long> FROM = Field.peak("fromNs", Kind.NANOS);

  /** The JVM was loading classes, so later calls will be faster. */
  public static final Field<Boolean> WARM_UP = Field.flag("warmUp");

  public static final Field<Long> SQL_CALLS = Field.peak("sqlCalls", Kind.COUNT);

  /** The calls that are in no event. */
  public static final Field<Long> OMITTED = Field.peak("omittedEvents", Kind.COUNT);

  public static final Field<List<Row>> EVENTS = Field.rows("events", () -> CaptureEvents.SHAPE);

  /** The newest capture has the highest number. */
  public static final Field<Long> NUMBER = Field.peak("number", Kind.COUNT);

  /** The fields that the list of captures has too. */
  public static final Shape SUMMARY =
      Shape.of(
          ID,
          ROOT,
          Fields.AT,
          DURATION,
          EXCEPTION,
          OPEN,
          USUAL,
          FROM,
          WARM_UP,
          SQL_CALLS,
          OMITTED,
          Fields.THREAD);

  private static final String EVIDENCE = "evidence";

  private final List<Section> parts;
  private final Field<List<Row>> evidence;

  private CapturesSection(
      String name, String title, Shape shape, List<Section> parts, Field<List<Row>> evidence) {
    super(
        name,
        shape,
        "No call has been captured. Run 'hotpath capture SOURCE' and use the application, or set"
            + " profiling.captures.every-request=true.",
        TableLayout.of(
            title,
            NUMBER.key(),
            Column.of("Id", ID),
            Column.of("Started", Fields.AT),
            Column.of("Duration", DURATION),
            Column.of("Statements", SQL_CALLS)));
    this.parts = parts;
    this.evidence = evidence;
  }

  /** Each capture has rows of its own of these sections. */
  public static CapturesSection with(Section... parts) {
    Shape ofParts =
        Shape.of(Stream.of(parts).map(CapturesSection::fieldOf).toArray(Field<?>[]::new));
    Field<List<Row>> evidence = Field.rows(EVIDENCE, () -> ofParts);
    return new CapturesSection(
        "captures", "Captures", SUMMARY.with(EVENTS, evidence), List.of(parts), evidence);
  }

  /** The same captures with only their summaries, which is cheap enough to poll. */
  public Section list() {
    return new CapturesSection("capture-list", "List of captures", SUMMARY, List.of(), evidence);
  }

  public Row withEvidence(Row capture, Map<Section, List<Row>> rows) {
    Row.Builder all = Row.builder();
    parts.forEach(part -> all.put(fieldOf(part), rows.get(part)));
    return capture.toBuilder().put(evidence, List.of(all.build())).build();
  }

  /** A capture's own rows of one of the sections. */
  public List<Row> evidence(Row capture, Section part) {
    List<Row> all = capture.get(evidence, List.of());
    return all.isEmpty() ? List.of() : all.get(0).get(fieldOf(part), List.of());
  }

  /** The summaries, in the order of the stored rows. */
  @Override
  public List<Row> present(List<Row> stored, Presentation presentation) {
    List<Instant> starts = stored.stream().map(CapturesSection::startOf).toList();
    List<Instant> rising = starts.stream().sorted().toList();
    return IntStream.range(0, stored.size())
        .mapToObj(
            i ->
                presentation
                    .copy(SUMMARY, stored.get(i))
                    .put(Fields.NAME, stored.get(i).get(ROOT, ""))
                    .put(NUMBER, rising.indexOf(starts.get(i)) + 1L)
                    .build())
        .toList();
  }

  private static Instant startOf(Row capture) {
    try {
      return Instant.parse(capture.get(Fields.AT, ""));
    } catch (DateTimeException unreadable) {
      return Instant.EPOCH;
    }
  }

  private static Field<List<Row>> fieldOf(Section part) {
    return Field.rows(part.name(), part::shape);
  }
}
