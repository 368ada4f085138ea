package dev.hotpath.internal.report.schema;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Shape;

/**
 * The patterns of the findings that a team accepts. It is stored and merged, but never reported.
 */
public final class AcceptedSection extends AbstractSection {
  public static final Field<String> KIND = Field.key("kind");
  public static final Field<String> PATTERN = Field.key("pattern");

  public AcceptedSection() {
    super("accepted", Shape.of(KIND, PATTERN), "");
  }
}
