package dev.hotpath.internal.report.section;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.List;

/**
 * The sampled stacks of each root, as a tree with the fields of the call tree. They are worked out
 * from the samples, and only snapshots of earlier releases store rows here.
 */
public final class StacksSection extends AbstractSection {

  /** The line of a frame of the application's. */
  public static final Field<Long> LINE = Field.peak("line", Kind.COUNT);

  public StacksSection() {
    super(
        "stacks",
        SampleNodes.SHAPE,
        "No stack has been sampled. Send some requests, and leave profiling.sampling.enabled on.",
        TableLayout.of(
            "Sampled stacks",
            Fields.TOTAL.key(),
            Column.of("Samples", SampleNodes.SAMPLES),
            Column.of("Total", Fields.TOTAL),
            Column.of("Self", Fields.SELF)));
  }

  @Override
  public List<Section> sources() {
    return Sections.HOTSPOTS.sources();
  }
}
