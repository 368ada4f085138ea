package dev.hotpath.internal.present.snapshot.compare;

import dev.hotpath.internal.present.snapshot.compare.FindingChange.Status;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.query.AcceptedFindings;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Matches the findings of two runs by kind and cause, and says what became of each. */
final class FindingComparison {

  private FindingComparison() {}

  static List<FindingChange> of(ComparedRun base, ComparedRun head) {
    Map<List<String>, Row> before = findingsOf(base);
    Map<List<String>, Row> after = findingsOf(head);
    List<FindingChange> changes = new ArrayList<>();
    for (Row finding : selected(before, base)) {
      CauseInOtherRun inHead = new CauseInOtherRun(finding, base, head);
      boolean remains = after.containsKey(keyOf(finding)) || inHead.isPresent();
      Status status = remains ? Status.REMAINS : inHead.wouldShow() ? Status.GONE : Status.UNKNOWN;
      changes.add(
          new FindingChange(
              finding,
              status,
              inHead.ownLostPerCall(),
              inHead.gainPerCall(),
              inHead.ownLostPerCall(),
              status == Status.UNKNOWN ? null : inHead.otherLostPerCall()));
    }
    for (Row finding : selected(after, head)) {
      if (!before.containsKey(keyOf(finding))) {
        changes.add(onlyInHead(finding, new CauseInOtherRun(finding, head, base)));
      }
    }
    changes.sort(
        Comparator.comparing(
                (FindingChange change) -> AcceptedFindings.isAccepted(change.finding()))
            .thenComparing(FindingChange::status));
    return changes;
  }

  private static FindingChange onlyInHead(Row finding, CauseInOtherRun inBase) {
    boolean isNew = inBase.lacksARoot() || inBase.ownLostPerCall() == null || inBase.wouldShow();
    Status status = inBase.isPresent() ? Status.REMAINS : isNew ? Status.NEW : Status.UNKNOWN;
    Long loss = inBase.gainPerCall();
    return new FindingChange(
        finding,
        status,
        null,
        loss == null ? null : -loss,
        status == Status.UNKNOWN ? null : inBase.otherLostPerCall(),
        inBase.ownLostPerCall());
  }

  private static Map<List<String>, Row> findingsOf(ComparedRun run) {
    Map<List<String>, Row> findings = new LinkedHashMap<>();
    for (Row row : run.data().rows(Sections.FINDINGS)) {
      findings.merge(keyOf(row), row, FindingComparison::join);
    }
    return findings;
  }

  private static List<Row> selected(Map<List<String>, Row> findings, ComparedRun run) {
    Set<List<String>> keys =
        run.data().page(Sections.FINDINGS).rows().stream()
            .map(FindingComparison::keyOf)
            .collect(Collectors.toSet());
    return findings.values().stream().filter(row -> keys.contains(keyOf(row))).toList();
  }

  private static List<String> keyOf(Row finding) {
    return List.of(finding.require(FindingsSection.KIND), finding.require(FindingsSection.CAUSE));
  }

  /** Two lines of one method have the same cause, because a cause holds no line number. */
  private static Row join(Row larger, Row smaller) {
    List<String> roots =
        Stream.of(larger, smaller)
            .flatMap(row -> row.get(FindingsSection.ROOTS, List.of()).stream())
            .distinct()
            .toList();
    return larger.toBuilder()
        .put(
            FindingsSection.LOST,
            Sums.add(larger.require(FindingsSection.LOST), smaller.require(FindingsSection.LOST)))
        .put(FindingsSection.ROOTS, roots)
        .build();
  }
}
