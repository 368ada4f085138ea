package dev.hotpath.internal.report.section;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.List;

/**
 * The lines and library calls that each root's time goes to, which are worked out from the samples.
 * Only snapshots of earlier releases store rows here.
 */
public final class HotspotsSection extends AbstractSection {
  public static final Field<String> ROOT = Field.text("root");
  public static final Field<String> LOCATION = Field.text("location");
  public static final Field<Double> PERCENT = Field.decimal("percent", Kind.PERCENT);

  public static final Field<Long> ESTIMATED = Field.counter("estimatedNs", Kind.NANOS);

  public HotspotsSection() {
    super(
        "hotspots",
        SampleNodes.SHAPE,
        "There are too few stack samples to name a hotspot. Send more requests, and leave"
            + " profiling.sampling.enabled on.",
        TableLayout.of(
            "Hotspots",
            ESTIMATED.key(),
            Column.of("Root", ROOT),
            Column.of("Activity", RoutesSection.ACTIVITY),
            Column.of("Estimated", ESTIMATED),
            Column.of("% Root", PERCENT),
            Column.of("Samples", SampleNodes.SAMPLES)));
  }

  @Override
  public List<Section> sources() {
    return List.of(
        Sections.ROUTES, Sections.FUNCTIONS, Sections.SQL, Sections.HTTP, Sections.OUTGOING);
  }
}
