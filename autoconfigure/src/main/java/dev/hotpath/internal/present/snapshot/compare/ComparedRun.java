package dev.hotpath.internal.present.snapshot.compare;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.finding.Findings;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One side of a comparison: its roots, what they called, and the causes of their lost time. */
final class ComparedRun {

  private final Snapshot snapshot;
  private final Presentation presentation;
  private final ReportData data;
  private final Map<String, RootProfile> roots;
  private final List<Row> candidates;
  private final Map<String, Row> outgoingById = new HashMap<>();

  ComparedRun(Snapshot snapshot, Query query) {
    Presentation presentation = new Presentation(snapshot);
    this.snapshot = snapshot;
    this.presentation = presentation;
    this.data = ReportData.of(snapshot, query);
    this.roots = RootProfile.allOf(presentation);
    this.candidates = Findings.candidates(presentation);
    Stream.of(Sections.SQL, Sections.HTTP, Sections.OUTGOING)
        .flatMap(section -> snapshot.rows(section).stream())
        .forEach(row -> outgoingById.put(row.require(Fields.ID), row));
  }

  List<Row> stored(Section section) {
    return snapshot.rows(section);
  }

  String nameOf(String id) {
    return presentation.nameOf(id);
  }

  long spanNs() {
    return snapshot.header().spanNs();
  }

  ReportData data() {
    return data;
  }

  Map<String, RootProfile> roots() {
    return roots;
  }

  List<RootProfile> rootsOf(Row finding) {
    Set<String> names = Set.copyOf(finding.get(FindingsSection.ROOTS, List.of()));
    return roots.values().stream().filter(root -> names.contains(root.name())).toList();
  }

  /** Every cause that the rules see, even if it is too small to be a finding. */
  List<Row> candidates() {
    return candidates;
  }

  /** The stored row of a statement or a remote call. */
  @Nullable Row outgoing(String id) {
    return outgoingById.get(id);
  }

  static double amount(@Nullable Row row, Field<Long> figure) {
    return row == null ? 0 : (double) row.get(figure, 0L);
  }

  /** The exact count and time that each root has of a statement or a remote call, by root id. */
  static Map<String, Row> byRoot(@Nullable Row outgoing) {
    Map<String, Row> links = new HashMap<>();
    for (Row link : outgoing == null ? List.<Row>of() : outgoing.get(Fields.CALLERS, List.of())) {
      if (Sections.ROUTES.name().equals(link.get(Fields.SECTION))) {
        links.put(link.require(Fields.ID), link);
      }
    }
    return links;
  }
}
