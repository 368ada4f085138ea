package dev.hotpath.internal.report.database;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Shape;
import java.util.List;

/** The fields of the stored rows of {@code findings} that say why a root made a call so often. */
public final class RepeatFields {

  /** The default of {@code profiling.routes.repeat-threshold}, whose value no snapshot holds. */
  public static final int DEFAULT_THRESHOLD = 10;

  /** The kind of finding that the row is evidence for. It is absent for an N+1. */
  public static final Field<String> PATTERN = Field.key("pattern");

  /** The calls that sent what an earlier one had sent, with no write between. */
  public static final Field<Long> DUPLICATES = Field.counter("duplicates", Kind.COUNT);

  public static final Field<Boolean> REACHES_THRESHOLD = Field.flag("reachesRepeatThreshold");

  /** The key of a {@link WriteObstacle}. */
  public static final Field<String> REASON = Field.key("reason");

  private static final Shape REASON_SHAPE = Shape.of(REASON, Fields.CALLS);
  public static final Field<List<Row>> REASONS = Field.rows("reasons", () -> REASON_SHAPE);

  /** Such as {@code Owner.pets}. */
  public static final Field<String> ASSOCIATION = Field.key("association");

  /** The entity that a batch size would be set in: a collection's owner, or else the target. */
  public static final Field<String> ENTITY = Field.text("entity");

  public static final Field<Boolean> EAGER = Field.flag("eager");
  public static final Field<Boolean> COLLECTION = Field.flag("collection");

  /** Whether it is loaded by another key than its target's id, which Hibernate cannot batch. */
  public static final Field<Boolean> BY_UNIQUE_KEY = Field.flag("byUniqueKey");

  /** The method whose query loaded the owners. It is absent unless one query loaded them all. */
  public static final Field<String> QUERY = Field.key("query");

  /** Whether that method is one of a Spring Data repository. */
  public static final Field<Boolean> REPOSITORY = Field.flag("repository");

  /** Whether some of the owners were a page of a query. */
  public static final Field<Boolean> PAGED = Field.flag("paged");

  /** Whether many of the owners were no query's own result, or that of a native one. */
  public static final Field<Boolean> INDIRECT = Field.flag("indirect");

  /** Whether the owners' query has more rows than owners, as when it fetches a collection. */
  public static final Field<Boolean> JOINED = Field.flag("joined");

  private static final Shape ASSOCIATION_SHAPE =
      Shape.of(
          ASSOCIATION,
          QUERY,
          ENTITY,
          EAGER,
          COLLECTION,
          BY_UNIQUE_KEY,
          REPOSITORY,
          PAGED,
          INDIRECT,
          JOINED,
          Fields.CALLS);

  public static final Field<List<Row>> ASSOCIATIONS =
      Field.rows("associations", () -> ASSOCIATION_SHAPE);

  /** The method that runs a wasteful query. */
  public static final Field<String> METHOD = Field.text("method");

  /** How many of a wasteful query's rows would do. */
  public static final Field<Long> NEEDED_ROWS = Field.counter("neededRows", Kind.COUNT);

  private RepeatFields() {}
}
