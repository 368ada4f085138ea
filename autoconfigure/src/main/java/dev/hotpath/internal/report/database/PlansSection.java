package dev.hotpath.internal.report.database;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.schema.TimingFields;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The plans of costly statements, and the indexes that they lack. A row has its statement's id. */
public final class PlansSection extends AbstractSection {

  /** What a statement needs an index for. */
  public enum Purpose {
    CONDITIONS,
    JOIN,
    ORDER,
    FOREIGN_KEY;

    /** Its name in a report. */
    public String key() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /** An index is of no use if more than this share of the rows that are read now are needed. */
  public static final double MOST_SHARE_NEEDED = 0.25;

  /** No database reads a row faster, so a quicker statement does not do what its plan says. */
  private static final long LEAST_NS_PER_ROW = 5;

  /** A write that is slower than its scans can be has waited, perhaps for another application. */
  private static final long MOST_NS_PER_ROW = 10_000;

  private static final Percentile MEDIAN = Percentile.parse("50");

  private static final Pattern LOCKING =
      Pattern.compile("(?i)^(?:update|delete) | for (?:no key )?(?:update|share)\\b");

  public static final Field<String> DATA_SOURCE = Field.text("dataSource");

  /** The database's own lines, without values. */
  public static final Field<List<String>> PLAN = Field.texts("plan");

  /** Why there is no plan. */
  public static final Field<String> NOTE = Field.text("note");

  public static final Field<String> CREATE_INDEX = Field.key("createIndex");
  public static final Field<String> TABLE = Field.text("table");
  public static final Field<List<String>> COLUMNS = Field.texts("columns");

  /** The key of a {@link Purpose}. */
  public static final Field<String> PURPOSE = Field.text("purpose");

  /** About how many rows of the table the statement reads without the index. */
  public static final Field<Long> READ_ROWS = Field.peak("readRows", Kind.COUNT);

  /** About how many it would read with it, if the database's statistics tell. */
  public static final Field<Long> NEEDED_ROWS = Field.peak("neededRows", Kind.COUNT);

  /** Whether the rows that the statement returns or changes are all that it needs. */
  public static final Field<Boolean> RETURNS_MATCHES = Field.flag("returnsMatches");

  /** The share of the plan's cost that goes to reading those rows. */
  public static final Field<Long> COST_PERCENT = Field.peak("costPercent", Kind.COUNT);

  private static final Shape INDEX =
      Shape.of(
          CREATE_INDEX,
          TABLE,
          COLUMNS,
          PURPOSE,
          READ_ROWS,
          NEEDED_ROWS,
          RETURNS_MATCHES,
          COST_PERCENT);

  /** These describe the plan rather than count, so a difference of snapshots keeps them. */
  public static final Field<List<Row>> INDEXES =
      new Field<>("indexes", Kind.ROWS, Field.Role.LABEL, () -> INDEX);

  private static final Shape SHAPE = Shape.of(Fields.ID, DATA_SOURCE, PLAN, NOTE, INDEXES);

  // A table shows no nested rows and no lines, so these sum them up.
  private static final Field<String> MISSING = Field.text("missingIndexes");
  private static final Field<String> SUMMARY = Field.text("summary");

  private final Section statements;

  public PlansSection(Section statements) {
    super(
        "plans",
        SHAPE,
        "No statement has been explained. Set profiling.sql.explain=true, and those that take long"
            + " appear here.",
        TableLayout.of(
            "Plans",
            Fields.TOTAL.key(),
            Column.of("Total", Fields.TOTAL),
            Column.of("Missing index", MISSING),
            Column.of("Plan", SUMMARY),
            Column.of("Note", NOTE)));
    this.statements = statements;
  }

  /**
   * The plan's indexes that the statement's own figures bear out, each with the rows that it needs.
   * A plan is made without values, so only those figures show what the application asks for.
   */
  public static List<Row> missingIndexes(Row plan, Row statement) {
    Histogram durations = statement.get(TimingFields.DURATION);
    if (durations == null || durations.count() == 0) {
      return List.of();
    }
    Long rows = statement.get(OutgoingSection.ROWS);
    long returned = rows == null ? 0 : rows / durations.count();
    List<Row> missing = new ArrayList<>();
    for (Row index : plan.get(INDEXES, List.of())) {
      long read = index.get(READ_ROWS, 0L);
      Long estimate = index.get(NEEDED_ROWS);
      boolean measured = rows != null && index.get(RETURNS_MATCHES, false);
      long needed = measured || estimate == null ? returned : Math.max(returned, estimate);
      // The rows of a delete are in another table than the one that refers to them.
      needed = isFor(index, Purpose.FOREIGN_KEY) ? 0 : needed;
      if ((measured || estimate != null)
          && needed <= MOST_SHARE_NEEDED * read
          && durations.mean() >= LEAST_NS_PER_ROW * read) {
        missing.add(index.toBuilder().put(NEEDED_ROWS, needed).build());
      }
    }
    double read = missing.stream().mapToDouble(index -> index.get(READ_ROWS, 0L)).sum();
    boolean waited =
        LOCKING.matcher(statement.require(Fields.ID)).find()
            && durations.valueAt(MEDIAN) > MOST_NS_PER_ROW * read * Math.max(1, returned);
    return waited ? List.of() : missing;
  }

  public static boolean isFor(Row index, Purpose purpose) {
    return purpose.key().equals(index.get(PURPOSE));
  }

  /** Such as {@code visit (pet_id, day)}. */
  public static String describe(Row index) {
    return index.get(TABLE, "") + " (" + String.join(", ", index.get(COLUMNS, List.of())) + ")";
  }

  @Override
  public List<Section> sources() {
    return List.of(statements);
  }

  /** A plan is shown only while its statement has figures, as in a window. */
  @Override
  public List<Row> present(List<Row> stored, Presentation presentation) {
    Map<String, Row> byId = new HashMap<>();
    presentation.snapshot().rows(statements).forEach(row -> byId.put(row.require(Fields.ID), row));
    List<Row> rows = new ArrayList<>();
    for (Row plan : stored) {
      Row statement = byId.get(plan.require(Fields.ID));
      if (statement != null) {
        List<Row> indexes = missingIndexes(plan, statement);
        String missing =
            indexes.stream().map(PlansSection::describe).collect(Collectors.joining(", "));
        String summary = summary(plan);
        rows.add(
            presentation
                .copy(SHAPE, plan)
                .put(INDEXES, indexes)
                .put(Fields.TOTAL, statement.get(Fields.TOTAL))
                .put(MISSING, missing.isEmpty() ? null : missing)
                .put(SUMMARY, summary)
                // In a merged fleet, one instance's plan answers another's failure to get it.
                .put(NOTE, summary == null ? plan.get(NOTE) : null)
                .build());
      }
    }
    return rows;
  }

  /** The plan on one line, without its estimates. */
  private static @Nullable String summary(Row plan) {
    List<String> lines = plan.get(PLAN);
    return lines == null
        ? null
        : lines.stream()
            .map(line -> line.replaceFirst("  \\(cost=.*", "").strip().replaceAll(" +", " "))
            .collect(Collectors.joining(" "));
  }
}
