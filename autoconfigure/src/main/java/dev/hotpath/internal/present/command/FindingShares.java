package dev.hotpath.internal.present.command;

import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.sampling.Starvation;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.RoutesSection;
import java.util.Collection;
import java.util.List;
import java.util.Set;

/** How much of its own roots' time a finding loses, so that a rare route counts like a busy one. */
final class FindingShares {

  /** The roots' times here include neither of these waits. */
  private static final Set<String> OUTSIDE_ROOTS =
      Set.of(FindingKind.REQUEST_QUEUE.key(), FindingKind.CPU_STARVED.key());

  private final Collection<RootProfile> roots;

  FindingShares(Snapshot snapshot) {
    Presentation presentation = new Presentation(snapshot);
    // Findings are without the waits for a processor, so a busy machine must not shrink a share.
    this.roots = RootProfile.allOf(new Starvation(presentation).withoutWaits()).values();
  }

  /** A finding that names no root, such as an executor's, is held against all roots. */
  double percentOf(Row finding) {
    Set<String> names = Set.copyOf(finding.get(FindingsSection.ROOTS, List.of()));
    double totalNs =
        roots.stream()
            .filter(
                root ->
                    names.isEmpty()
                        ? !root.id().equals(RoutesSection.START_UP)
                        : names.contains(root.name()))
            .mapToDouble(root -> (double) root.totalNs())
            .sum();
    long lostNs = finding.require(FindingsSection.LOST);
    if (OUTSIDE_ROOTS.contains(finding.require(FindingsSection.KIND))) {
      totalNs += (double) lostNs;
    }
    return lostNs == 0 ? 0 : Math.min(100, 100.0 * (double) lostNs / totalNs);
  }
}
