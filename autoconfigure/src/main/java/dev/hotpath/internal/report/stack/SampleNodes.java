package dev.hotpath.internal.report.stack;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Shape;
import java.util.List;

/** The stored form of sampled trees. The rows at the top are named after roots. */
public final class SampleNodes {
  public static final Field<String> NAME = Field.key("name");

  /** The key of a {@link NodeKind}. A frame has none. */
  public static final Field<String> KIND = Field.key("kind");

  /** Like the total time, it includes the nodes below, so it never falls when those are pruned. */
  public static final Field<Long> SAMPLES = Field.counter("samples", Kind.COUNT);

  /** A histogram of the root's durations, in which each microsecond of own time counts once. */
  public static final Field<Histogram> BY_DURATION = Field.durations("byDuration");

  /** The key of a {@link LineShape}. */
  public static final Field<String> LINE_SHAPE = Field.text("shape");

  /** On a root: the packages of the application's code. */
  public static final Field<List<String>> PACKAGES = Field.texts("packages");

  /** On a root: the time between samples where the budget sets no limit. */
  public static final Field<Long> INTERVAL = Field.peak("intervalNs", Kind.NANOS);

  public static final Field<List<Row>> CHILDREN = Field.rows("children", () -> SampleNodes.SHAPE);

  /**
   * A node's self time is that of the stacks which end in it. The rest of its own time is that of
   * branches which were pruned.
   */
  public static final Shape SHAPE =
      Shape.of(
          NAME,
          KIND,
          LINE_SHAPE,
          PACKAGES,
          INTERVAL,
          SAMPLES,
          Fields.TOTAL,
          Fields.SELF,
          Fields.CALLS,
          BY_DURATION,
          CHILDREN);

  private SampleNodes() {}

  /** The node's value of a field, less that of the nodes below it. */
  public static long own(Row node, Field<Long> field) {
    long own = node.get(field, 0L);
    for (Row child : node.get(CHILDREN, List.of())) {
      own = Math.max(0, own - child.get(field, 0L));
    }
    return own;
  }
}
