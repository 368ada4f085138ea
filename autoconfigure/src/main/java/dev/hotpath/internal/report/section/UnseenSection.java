package dev.hotpath.internal.report.section;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;

/** Methods that have {@code @Measure} but that no call has reached since the start. */
final class UnseenSection extends AbstractSection {

  private static final Shape SHAPE = Shape.of(Fields.ID);

  UnseenSection() {
    super(
        "unseen",
        SHAPE,
        "Every bean method that has @Measure has been called.",
        TableLayout.of(
            "Never seen (calls from the same class need a guard or weaving)", Fields.NAME.key()));
  }
}
