package dev.hotpath.internal.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Figures as they were recorded, with whole histograms and nothing derived, so that they merge.
 *
 * @param signatures the ids that name a method or an enum constant, and so may be shortened
 * @param sections the stored rows of each section that was read
 */
public record Snapshot(
    ReportHeader header, Set<String> signatures, Map<Section, List<Row>> sections) {

  public Snapshot {
    signatures = Set.copyOf(signatures);
    sections = Map.copyOf(sections);
  }

  public List<Row> rows(Section section) {
    return sections.getOrDefault(section, List.of());
  }

  public Snapshot withWarning(ReportWarning warning) {
    List<ReportWarning> warnings = new ArrayList<>(header.warnings());
    warnings.add(warning);
    return new Snapshot(
        new ReportHeader(
            header.application(),
            header.startedAt(),
            header.elapsedNs(),
            header.paused(),
            header.window(),
            header.spanNs(),
            warnings,
            header.span()),
        signatures,
        sections);
  }
}
