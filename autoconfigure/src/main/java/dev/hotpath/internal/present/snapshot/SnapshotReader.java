package dev.hotpath.internal.present.snapshot;

import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.section.Budgets;
import dev.hotpath.internal.report.section.CategoriesSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.section.TimelineSection;
import dev.hotpath.internal.report.span.Span;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Reads a snapshot whose members stand in any order, as docs/snapshots.md describes it. */
public final class SnapshotReader {

  /** The kind of warning for what a later release wrote and this one cannot read. */
  public static final String UNKNOWN_CONTENT = "unknown-content";

  private static final int MOST_UNKNOWN_NAMED = 20;
  private static final Field<String> KIND = Field.text("kind");
  private static final Field<String> SUBJECT = Field.text("subject");
  private static final Field<String> MESSAGE = Field.text("message");
  private static final Shape WARNING = Shape.of(KIND, SUBJECT, MESSAGE);

  /** The fields that a row must have. Any other field may be absent. */
  private static final List<Field<?>> REQUIRED =
      List.of(
          Fields.ID,
          CategoriesSection.KEY,
          TimelineSection.ROW_ID,
          TimelineSection.START,
          TimelineSection.WALL);

  private final JsonCursor json;
  private final HistogramReader histogram;
  private final Map<Section, List<Row>> sections = new HashMap<>();
  private final List<ReportWarning> warnings = new ArrayList<>();
  private final SortedSet<String> unknown = new TreeSet<>();
  private List<String> signatures = List.of();
  private boolean marked;
  private boolean hasSections;
  private boolean paused;
  private @Nullable Long version;
  private @Nullable String application;
  private @Nullable Instant startedAt;
  private @Nullable Instant from;
  private @Nullable Instant to;
  private @Nullable Long elapsedNs;
  private @Nullable Long spanNs;
  private @Nullable Window window;

  /** This is reported last, because a wrong format or version is the more useful message. */
  private @Nullable CommandException firstProblem;

  private SnapshotReader(JsonCursor json) {
    this.json = json;
    this.histogram = new HistogramReader(json);
  }

  /** Throws a {@link CommandException} if the content is not a valid snapshot. */
  public static Snapshot read(JsonCursor json) throws IOException {
    return new SnapshotReader(json).readAll();
  }

  public static ReportWarning unknownContent(String name) {
    return new ReportWarning(
        UNKNOWN_CONTENT,
        name,
        "This release does not know '" + name + "' and left it out. Use a newer hotpath.jar.");
  }

  private Snapshot readAll() throws IOException {
    json.object(this::readOrRemember);
    requireKnownFormat();
    if (firstProblem != null) {
      throw firstProblem;
    }
    long elapsed = required(elapsedNs, "elapsedNs");
    long span = required(spanNs, "spanNs");
    if (!hasSections) {
      throw json.invalid("has no sections");
    }
    if (span > elapsed) {
      throw json.invalid("has a spanNs above its elapsedNs");
    }
    for (String name : unknown) {
      warnings.add(unknownContent(name));
    }
    return withValidBudgets(
        new Snapshot(
            new ReportHeader(
                required(application, "application"),
                required(startedAt, "startedAt"),
                elapsed,
                paused,
                window,
                span,
                warnings,
                from == null ? null : Span.between(from, to)),
            Set.copyOf(signatures),
            sections));
  }

  private <T> T required(@Nullable T value, String key) {
    if (value == null) {
      throw json.invalid("has no " + key);
    }
    return value;
  }

  private static Snapshot withValidBudgets(Snapshot snapshot) {
    try {
      Budgets.of(snapshot);
      return snapshot;
    } catch (IllegalArgumentException refused) {
      throw new CommandException("one of its budgets is invalid. " + refused.getMessage(), refused);
    }
  }

  private void requireKnownFormat() {
    if (!marked && !hasSections && application != null && elapsedNs != null) {
      throw new CommandException(
          "it is a JSON report, which has no histograms. Save a snapshot: use format=snapshot.");
    }
    if (!marked) {
      throw new NotASnapshotException();
    }
    if (version == null && firstProblem != null) {
      throw firstProblem;
    }
    if (version == null || version == 0) {
      throw json.invalid("needs a version of 1 or more");
    }
    if (version > SnapshotDocument.VERSION) {
      throw new CommandException(
          "it has format version "
              + version
              + ", and this release reads up to "
              + SnapshotDocument.VERSION
              + ". Use a newer hotpath.jar.");
    }
  }

  private void readOrRemember(String key) throws IOException {
    try {
      readMember(key);
    } catch (JsonCursor.InvalidValueException problem) {
      firstProblem = firstProblem == null ? problem : firstProblem;
      json.skipToTopLevel();
    }
  }

  private void readMember(String key) throws IOException {
    switch (key) {
      case "format" -> marked = json.text().equals(SnapshotDocument.MARK);
      case "version" -> version = json.amount();
      case "application" -> application = json.text();
      case "startedAt" -> startedAt = instant();
      case "from" -> from = instant();
      case "to" -> to = instant();
      case "elapsedNs" -> elapsedNs = json.amount();
      case "spanNs" -> spanNs = json.amount();
      case "paused" -> paused = json.flag();
      case "window" -> window = window();
      case "warnings" -> warnings.addAll(json.array(this::warning));
      case "signatures" -> signatures = json.array(json::text);
      case "sections" -> {
        hasSections = true;
        json.object(this::readSection);
      }
      default -> skipUnknown(key);
    }
  }

  private Instant instant() throws IOException {
    try {
      OffsetDateTime time = OffsetDateTime.parse(inIsoForm(json.text()));
      if (time.getYear() >= 1970 && time.getYear() <= 9999) {
        return time.toInstant();
      }
    } catch (DateTimeException malformed) {
      throw json.invalid("must be a timestamp such as 2026-01-31T12:00:00Z");
    }
    throw json.invalid("lies outside the years 1970 to 9999");
  }

  /** Tools that rewrite a timestamp may replace the T with a space, or drop the colon in +01:00. */
  private static String inIsoForm(String time) {
    return time.replace(' ', 'T').replaceFirst("([+-][0-9]{2})([0-9]{2})$", "$1:$2");
  }

  private Window window() throws IOException {
    String key = json.text();
    for (Window known : Window.values()) {
      if (known.key().equals(key)) {
        return known;
      }
    }
    throw json.invalid("must be 1m, 5m or 15m, but is " + Printable.quoted(key));
  }

  private ReportWarning warning() throws IOException {
    Row row = row("warnings", WARNING);
    return new ReportWarning(row.get(KIND, ""), row.get(SUBJECT, ""), row.get(MESSAGE, ""));
  }

  private void readSection(String name) throws IOException {
    Section section =
        Sections.STORABLE.stream().filter(s -> s.name().equals(name)).findFirst().orElse(null);
    if (section == null) {
      skipUnknown(name);
    } else {
      sections.put(section, rows(name, section.shape()));
    }
  }

  private List<Row> rows(String section, Shape shape) throws IOException {
    return shape.merge(json.array(() -> row(section, shape)), List.of());
  }

  private Row row(String section, Shape shape) throws IOException {
    @Nullable Object[] values = new Object[shape.fields().size()];
    json.row(
        key -> {
          int place = shape.indexOf(key, 0);
          if (place < 0) {
            skipUnknown(section + "." + key);
          } else {
            values[place] = value(section, shape.fields().get(place));
          }
        });
    for (Field<?> field : REQUIRED) {
      int place = shape.indexOf(field.key(), 0);
      if (place >= 0 && values[place] == null && field.equals(shape.fields().get(place))) {
        throw json.invalid("has no " + field.key());
      }
    }
    return shape.rowOf(values);
  }

  private Object value(String section, Field<?> field) throws IOException {
    return switch (field.kind()) {
      case TEXT -> json.text();
      case TEXTS -> List.copyOf(json.array(json::text));
      case FLAG -> json.flag();
      case COUNT, NANOS, BYTES -> field.role() == Field.Role.PEAK ? json.whole() : json.amount();
      case PERCENT, DECIMAL -> json.decimal();
      case DURATIONS, SIZES -> histogram.read();
      case ROWS -> rows(section, field.shape());
    };
  }

  private void skipUnknown(String name) throws IOException {
    boolean empty = json.isArray() && json.array(this::skipped).isEmpty();
    json.skip();
    if (!empty && unknown.size() < MOST_UNKNOWN_NAMED) {
      unknown.add(name);
    }
  }

  private boolean skipped() throws IOException {
    json.skip();
    return true;
  }
}
