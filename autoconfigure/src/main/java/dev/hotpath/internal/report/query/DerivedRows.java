package dev.hotpath.internal.report.query;

import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.finding.Findings;
import dev.hotpath.internal.report.finding.StartupFindings;
import dev.hotpath.internal.report.sampling.HotspotRows;
import dev.hotpath.internal.report.sampling.RouteActivities;
import dev.hotpath.internal.report.sampling.StackRows;
import dev.hotpath.internal.report.section.Sections;
import java.util.List;

/** Reports a section, with the analyses that need more than the section's own stored rows. */
final class DerivedRows {

  private DerivedRows() {}

  static List<Row> of(Section section, Presentation presentation) {
    if (section == Sections.FINDINGS) {
      return AcceptedFindings.in(presentation.snapshot()).mark(Findings.of(presentation));
    }
    if (section == Sections.STARTUP_FINDINGS) {
      return AcceptedFindings.in(presentation.snapshot()).mark(StartupFindings.of(presentation));
    }
    if (section == Sections.HOTSPOTS) {
      return HotspotRows.of(presentation);
    }
    if (section == Sections.CAPTURES) {
      return CaptureRows.of(presentation);
    }
    if (section == Sections.STACKS) {
      return StackRows.of(presentation);
    }
    List<Row> rows = section.present(presentation.snapshot().rows(section), presentation);
    return section == Sections.ROUTES ? RouteActivities.addTo(rows, presentation) : rows;
  }
}
