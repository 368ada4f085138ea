package dev.hotpath.internal.report.section;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;

/** Subtotals of the functions. They add up self times, because totals overlap when calls nest. */
public final class CategoriesSection extends AbstractSection {

  public static final Field<String> KEY = Field.key("category");
  public static final Field<String> DESCRIPTION = Field.text("description");
  public static final Field<Long> PRIORITY = Field.peak("priority", Kind.COUNT);

  private static final Shape SHAPE =
      Shape.of(KEY, Fields.NAME, DESCRIPTION, PRIORITY, Fields.CALLS, Fields.ERRORS, Fields.SELF);

  CategoriesSection() {
    super(
        "categories",
        SHAPE,
        "Give @Measure or @MeasureAll a category, or put @Category on an enum.",
        TableLayout.of(
            "Categories",
            PRIORITY.key(),
            Column.of("Description", DESCRIPTION),
            Column.of("Calls", Fields.CALLS),
            Column.of("Errors", Fields.ERRORS),
            Column.of("Self", Fields.SELF)));
  }
}
