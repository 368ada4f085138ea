package dev.hotpath.internal.report.startup;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;
import java.util.List;

/**
 * The phases and the beans of the start-up. A snapshot stores sums, so that starts can be merged,
 * and a report gives the times of an average start.
 */
public final class StartupSection extends AbstractSection {

  public static final String PHASE = "phase";
  public static final String BEAN = "bean";

  /** A part of the phases before the first beans, whose time is estimated from samples. */
  public static final String METHOD = "method";

  /** One of {@link #PHASE}, {@link #BEAN} and {@link #METHOD}. */
  public static final Field<String> KIND = Field.key("kind");

  /** In how many starts the row took part. */
  public static final Field<Long> STARTS = Field.counter("starts", Kind.COUNT);

  /** The time without that of the beans and methods within it. */
  public static final Field<Long> SELF = Field.counter("selfNs", Kind.NANOS);

  /** The bean was created on another thread, so its time lies beside that of the phases. */
  public static final Field<Boolean> BACKGROUND = Field.flag("background");

  /** The own time as a share of the whole start. */
  public static final Field<Double> PERCENT = Field.decimal("percent", Kind.PERCENT);

  public StartupSection() {
    super(
        "startup",
        Shape.of(Fields.ID, KIND, STARTS, SELF, Fields.TOTAL, BACKGROUND),
        "No start-up lies in this period. It is listed until the first reset, unless"
            + " profiling.routes.enabled is false.",
        TableLayout.of(
            "Start-up",
            SELF.key(),
            Column.of("Kind", KIND),
            Column.of("Self", SELF),
            Column.of("% Self", PERCENT),
            Column.of("Total", Fields.TOTAL),
            Column.of("Background", BACKGROUND)));
  }

  /** How long an average start took, which is the sum of its phases, or 0 if there was none. */
  public static long durationNs(List<Row> stored) {
    return stored.stream()
        .filter(row -> PHASE.equals(row.get(KIND)))
        .mapToLong(row -> meanOf(row, Fields.TOTAL))
        .sum();
  }

  @Override
  public List<Row> present(List<Row> stored, Presentation presentation) {
    long durationNs = durationNs(stored);
    return stored.stream()
        .filter(row -> row.get(STARTS, 0L) > 0)
        .map(
            row ->
                presentation
                    .copy(shape(), row)
                    .put(SELF, meanOf(row, SELF))
                    .put(Fields.TOTAL, meanOf(row, Fields.TOTAL))
                    .put(PERCENT, Presentation.ratio(100.0 * meanOf(row, SELF), durationNs))
                    .build())
        .toList();
  }

  private static long meanOf(Row row, Field<Long> time) {
    return row.get(time, 0L) / Math.max(1, row.get(STARTS, 0L));
  }
}
