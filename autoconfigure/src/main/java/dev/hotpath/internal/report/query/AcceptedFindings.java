package dev.hotpath.internal.report.query;

import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.schema.AcceptedSection;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The findings that a team has decided to live with.
 *
 * @param rows the patterns, as a snapshot stores them
 */
public record AcceptedFindings(List<Row> rows) {

  public static final AcceptedFindings NONE = new AcceptedFindings(List.of());

  static final Comparator<Row> ACCEPTED_LAST = Comparator.comparing(AcceptedFindings::isAccepted);

  /**
   * Parses entries of the form KIND:PATTERN.
   *
   * @throws IllegalArgumentException with the remedy
   */
  public static AcceptedFindings parse(List<String> entries) {
    return new AcceptedFindings(entries.stream().map(AcceptedFindings::parse).distinct().toList());
  }

  private static Row parse(String entry) {
    String[] parts = entry.split(":", 2);
    if (parts.length < 2 || parts[0].isBlank() || parts[1].isBlank()) {
      throw new IllegalArgumentException(
          "Use KIND:PATTERN, such as n-plus-one:com.acme.Import.*, or n-plus-one:* for every finding of that kind.");
    }
    String kind = parts[0].strip();
    if (!FindingsSection.KINDS.contains(kind)) {
      throw new IllegalArgumentException(
          "Use KIND:PATTERN, where KIND is one of "
              + String.join(", ", FindingsSection.KINDS)
              + ".");
    }
    return Row.builder()
        .put(AcceptedSection.KIND, kind)
        .put(AcceptedSection.PATTERN, parts[1].strip())
        .build();
  }

  /** The kinds are not checked, because a later release may know more of them. */
  static AcceptedFindings in(Snapshot snapshot) {
    return new AcceptedFindings(snapshot.rows(Sections.ACCEPTED));
  }

  public static boolean isAccepted(Row finding) {
    return finding.get(FindingsSection.ACCEPTED, false);
  }

  /** Returns the snapshot with these patterns besides its own. */
  public Snapshot addTo(Snapshot snapshot) {
    if (rows.isEmpty()) {
      return snapshot;
    }
    Map<Section, List<Row>> sections = new HashMap<>(snapshot.sections());
    sections.merge(Sections.ACCEPTED, rows, Sections.ACCEPTED.shape()::merge);
    return new Snapshot(snapshot.header(), snapshot.signatures(), sections);
  }

  /** Whether a pattern of this kind matches the whole of one of the names. */
  public boolean accepts(String kind, List<String> names) {
    return rows.stream()
        .filter(row -> kind.equals(row.get(AcceptedSection.KIND)))
        .map(row -> row.get(AcceptedSection.PATTERN, ""))
        .anyMatch(pattern -> names.stream().anyMatch(name -> matches(pattern, name)));
  }

  /** Marks the accepted findings, and moves them to the end. */
  List<Row> mark(List<Row> findings) {
    return findings.stream().map(this::mark).sorted(ACCEPTED_LAST).toList();
  }

  private Row mark(Row finding) {
    List<String> names = new ArrayList<>(finding.get(FindingsSection.ROOTS, List.of()));
    names.add(finding.require(FindingsSection.SUBJECT));
    names.add(finding.get(HotspotsSection.LOCATION, ""));
    return accepts(finding.require(FindingsSection.KIND), names)
        ? finding.toBuilder().put(FindingsSection.ACCEPTED, true).build()
        : finding;
  }

  /** A regular expression with many stars could backtrack for minutes on a long statement. */
  private static boolean matches(String pattern, String name) {
    String[] parts = pattern.split("\\*", -1);
    if (parts.length == 1) {
      return !pattern.isEmpty() && pattern.equals(name);
    }
    if (!name.startsWith(parts[0])) {
      return false;
    }
    int end = parts[0].length();
    for (int i = 1; i < parts.length - 1; i++) {
      int start = name.indexOf(parts[i], end);
      if (start < 0) {
        return false;
      }
      end = start + parts[i].length();
    }
    return name.substring(end).endsWith(parts[parts.length - 1]);
  }
}
