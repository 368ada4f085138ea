package dev.hotpath.internal.report.finding.repeat;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.cause.RepeatSite;
import dev.hotpath.internal.report.database.RepeatFields;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.HotspotsSection;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The repeats of one callee from one line of one root. Two are never equal. */
final class Repeats {

  final RootProfile root;

  /** The stored row, which is of all the root's lines together. */
  final Row stored;

  final RepeatSite site;
  final double perRequest;

  /** The entity whose mapping causes them, or empty if the application's own loop does. */
  final String entity;

  /** This line's part of the time in the stored row. */
  private final double share;

  private Repeats(
      RootProfile root,
      Row stored,
      RepeatSite site,
      double share,
      double perRequest,
      String entity) {
    this.root = root;
    this.stored = stored;
    this.site = site;
    this.share = share;
    this.perRequest = perRequest;
    this.entity = entity;
  }

  /**
   * Splits a stored row by the lines that make its calls.
   *
   * @param ownLoops the lines at which the application repeats calls of its own
   */
  static List<Repeats> byLine(RootProfile root, Row row, List<Cost> calls, Set<String> ownLoops) {
    double perRequest =
        (double) row.get(Fields.CALLS, 0L) / Math.max(1, row.get(FindingsSection.REQUESTS, 0L));
    List<Row> associations =
        kindOf(row) == FindingKind.N_PLUS_ONE ? AssociationTexts.loadedBy(row) : List.of();
    String entity = associations.isEmpty() ? "" : associations.get(0).get(RepeatFields.ENTITY, "");
    Map<Boolean, List<Cost>> byMapping =
        calls.stream()
            .collect(
                Collectors.partitioningBy(
                    call ->
                        !entity.isEmpty()
                            && !call.passesThrough(frame -> ownLoops.contains(frame.location()))));
    List<Repeats> lines = new ArrayList<>();
    double allCalls = countOf(calls);
    byMapping.forEach(
        (mapped, some) -> {
          boolean eager =
              mapped && !some.isEmpty() && associations.get(0).get(RepeatFields.EAGER, false);
          for (RepeatSite site : eager ? RepeatSite.ofEagerLoads(some) : RepeatSite.of(some)) {
            double share = Cost.ns(site.calls()) / Math.max(1, Cost.ns(calls));
            double own = perRequest * (allCalls > 0 ? countOf(site.calls()) / allCalls : share);
            // A line that makes the same call once is no part of the loop.
            if (own >= 1.5 || kindOf(row) == FindingKind.REPEATED_CALL) {
              lines.add(new Repeats(root, row, site, share, own, mapped ? entity : ""));
            }
          }
        });
    return lines.isEmpty()
        ? List.of(new Repeats(root, row, new RepeatSite("", calls, false), 1, perRequest, entity))
        : lines;
  }

  /** Null if the row is of no repeat, or of a kind that only a later release knows. */
  static @Nullable FindingKind kindOf(Row stored) {
    String pattern = stored.get(RepeatFields.PATTERN, FindingKind.N_PLUS_ONE.key());
    return Stream.of(
            FindingKind.N_PLUS_ONE, FindingKind.REPEATED_CALL, FindingKind.UNBATCHED_WRITES)
        .filter(kind -> kind.key().equals(pattern))
        .findFirst()
        .orElse(null);
  }

  /** The part of a stored row's calls that would go. Of an N+1, one remains in each request. */
  static double goneShare(Row stored, double perRequest) {
    return kindOf(stored) == FindingKind.REPEATED_CALL
        ? Math.min(
            1,
            (double) stored.get(RepeatFields.DUPLICATES, 0L)
                / Math.max(1, stored.get(Fields.CALLS, 0L)))
        : 1 - 1 / perRequest;
  }

  FindingKind kind() {
    return Objects.requireNonNull(kindOf(stored));
  }

  /** Whether it is an N+1 that the application itself sends, and not the ORM for a mapping. */
  boolean isOwnQuery() {
    return kind() == FindingKind.N_PLUS_ONE && AssociationTexts.loadedBy(stored).isEmpty();
  }

  String callee() {
    return stored.get(FindingsSection.CALLEE, "");
  }

  String line() {
    return site.line().isEmpty() ? stored.get(HotspotsSection.LOCATION, "") : site.line();
  }

  double callsNs() {
    return share * stored.get(Fields.TOTAL, 0L);
  }

  double calls() {
    return perRequest * stored.get(FindingsSection.REQUESTS, 0L);
  }

  double goneShare() {
    return goneShare(stored, perRequest);
  }

  /** The part of the line's costs that lies in the requests which repeated the call. */
  double repeatedShare() {
    return Math.min(1, callsNs() / Math.max(1, Cost.ns(site.calls())));
  }

  private static double countOf(List<Cost> calls) {
    return calls.stream().mapToDouble(call -> call.path().calls()).sum();
  }
}
