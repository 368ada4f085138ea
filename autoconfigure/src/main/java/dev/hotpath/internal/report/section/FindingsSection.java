package dev.hotpath.internal.report.section;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.database.RepeatFields;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.schema.AbstractSection;
import dev.hotpath.internal.report.schema.OutgoingSection;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * What to change, the most costly first. Findings are never stored, but worked out from the other
 * sections. This one stores only what no other has: the calls that requests repeated, and the
 * queries whose rows an ORM threw away.
 */
public final class FindingsSection extends AbstractSection {
  public static final Field<String> ROOT = Field.key("root");
  public static final Field<String> CALLEE = Field.key("callee");

  /** The requests in which the callee reached the repeat threshold. */
  public static final Field<Long> REQUESTS = Field.counter("requests", Kind.COUNT);

  public static final Field<String> KIND = Field.text("kind");
  public static final Field<String> SUBJECT = Field.text("subject");
  public static final Field<Long> LOST = Field.counter("lostNs", Kind.NANOS);
  public static final Field<String> MESSAGE = Field.text("message");
  public static final Field<String> REMEDY = Field.text("remedy");
  public static final Field<List<String>> ROOTS = Field.texts("roots");

  private static final Shape ROOT_LOSS = Shape.of(ROOT, LOST);

  /** Each root's own part of the lost time. What was lost outside any root has no row. */
  public static final Field<List<Row>> BY_ROOT = Field.rows("byRoot", () -> ROOT_LOSS);

  /** The application's frames from the costly call outwards. The location is one of them. */
  public static final Field<List<String>> CALL_PATH = Field.texts("callPath");

  /** How often a site repeats its call in one call of its root. */
  public static final Field<Double> CALLS_PER_REQUEST =
      Field.decimal("callsPerRequest", Kind.DECIMAL);

  private static final Shape SITE =
      Shape.of(HotspotsSection.LOCATION, HotspotsSection.PERCENT, ROOT, CALLS_PER_REQUEST);

  /** The lines of a cause that has several, or its roots where their counts of repeats differ. */
  public static final Field<List<Row>> SITES = Field.rows("sites", () -> SITE);

  /** It is absent from a finding that nobody has accepted. */
  public static final Field<Boolean> ACCEPTED = Field.flag("accepted");

  /** With the kind, it tells the same finding in two snapshots. */
  public static final Field<String> CAUSE = Field.text("cause");

  public static final Shape SHAPE =
      Shape.of(
          ROOT,
          CALLEE,
          RepeatFields.PATTERN,
          HotspotsSection.LOCATION,
          REMEDY,
          REQUESTS,
          Fields.CALLS,
          Fields.TOTAL,
          RepeatFields.DUPLICATES,
          RepeatFields.REACHES_THRESHOLD,
          RepeatFields.REASONS,
          RepeatFields.ASSOCIATIONS,
          RepeatFields.METHOD,
          OutgoingSection.ROWS,
          RepeatFields.NEEDED_ROWS);

  /** Every kind that a rule can give. */
  public static final List<String> KINDS =
      Stream.of(FindingKind.values()).map(FindingKind::key).toList();

  public FindingsSection() {
    this(
        "findings",
        "Findings",
        "Nothing stands out. A finding needs 100 ms of lost time, and 20 samples if it rests on"
            + " samples.");
  }

  private FindingsSection(String name, String title, String whenEmpty) {
    super(
        name,
        SHAPE,
        whenEmpty,
        TableLayout.of(
            title,
            LOST.key(),
            Column.of("Kind", KIND),
            Column.of("Lost", LOST),
            Column.of("% Total", HotspotsSection.PERCENT),
            Column.of("Message", MESSAGE),
            Column.of("Remedy", REMEDY),
            Column.of("Accepted", ACCEPTED)));
  }

  /** The findings of the start-up, which are kept apart because their costs are paid only once. */
  static FindingsSection ofStartup() {
    return new FindingsSection(
        "startupFindings",
        "Start-up findings",
        "Nothing stands out in the start-up. A finding needs a tenth of its time, and 300 ms.");
  }

  @Override
  public List<Section> sources() {
    List<Section> sources = new ArrayList<>(List.of(Sections.ROUTES, Sections.HOTSPOTS));
    sources.addAll(Sections.TIMED);
    sources.add(Sections.PLANS);
    sources.addAll(List.of(Sections.CONNECTIONS, Sections.EXECUTORS, Sections.LOCKS));
    sources.add(Sections.SATURATION);
    return sources;
  }
}
