package dev.hotpath.internal.present.snapshot.history;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Shape;
import java.util.List;

/** The constants of the compact form of a snapshot, which docs/snapshots.md describes. */
final class CompactForm {

  /** The first bytes. The next one is the version. */
  static final String MARK = "HOTPATH\n";

  /** Increase this only when an older reader would misread the file, not for a new field. */
  static final int VERSION = 1;

  // Each value begins with one of these.
  static final int FALSE = 0;
  static final int TRUE = 1;
  static final int WHOLE = 2;
  static final int DECIMAL = 3;
  static final int TEXT = 4;
  static final int LIST = 5;
  static final int ROW = 6;
  static final int HISTOGRAM = 7;

  /** The name of the first block. The others are named after sections. */
  static final String HEADER_BLOCK = "header";

  static final Field<String> APPLICATION = Field.text("application");
  static final Field<String> RELEASE = Field.text("release");
  static final Field<String> STARTED_AT = Field.text("startedAt");
  static final Field<Long> ELAPSED = Field.counter("elapsedNs", Kind.NANOS);
  static final Field<Long> SPAN = Field.counter("spanNs", Kind.NANOS);
  static final Field<Boolean> PAUSED = Field.flag("paused");
  static final Field<List<String>> SIGNATURES = Field.texts("signatures");
  static final Field<String> KIND = Field.text("kind");
  static final Field<String> SUBJECT = Field.text("subject");
  static final Field<String> MESSAGE = Field.text("message");
  static final Shape WARNING = Shape.of(KIND, SUBJECT, MESSAGE);
  static final Field<List<Row>> WARNINGS = Field.rows("warnings", () -> WARNING);
  static final Shape HEADER =
      Shape.of(APPLICATION, RELEASE, STARTED_AT, ELAPSED, SPAN, PAUSED, SIGNATURES, WARNINGS);

  private CompactForm() {}
}
