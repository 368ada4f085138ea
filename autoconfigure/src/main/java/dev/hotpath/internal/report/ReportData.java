package dev.hotpath.internal.report;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A snapshot with everything derived: names, percentiles and shares. Shares are of the whole
 * section, whatever the query then selects.
 *
 * @param sections all reported rows of each section that was read, in the report's order
 */
public record ReportData(Envelope envelope, Query query, Map<Section, List<Row>> sections) {

  public static ReportData of(Snapshot snapshot, Query query) {
    Presentation presentation = new Presentation(snapshot, query.percentiles());
    Map<Section, List<Row>> sections = new LinkedHashMap<>();
    for (Section section : Sections.ALL) {
      if (snapshot.sections().containsKey(section)) {
        sections.put(section, section.present(snapshot.rows(section), presentation));
      }
    }
    return new ReportData(snapshot.envelope(), query, Collections.unmodifiableMap(sections));
  }

  /** The rows that the query selects for the section's first table. */
  public Query.Page page(Section section) {
    return query.select(sections.getOrDefault(section, List.of()), section.tables().get(0));
  }
}
