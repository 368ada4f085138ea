package dev.hotpath.internal.report.finding.repeat;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.cause.Callers;
import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.section.FindingsSection;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Groups repeats by the one change that would remove them, and shares out their overhead. */
final class RepeatCauses {

  private final List<Repeats> all = new ArrayList<>();
  private final Map<Repeats, List<Cost>> overhead = new HashMap<>();

  RepeatCauses(Evidence evidence, List<Row> stored) {
    // Only one kind can have a callee's time in a root, so the costliest gets it.
    Map<List<String>, Row> rows = new LinkedHashMap<>();
    for (Row row : stored) {
      rows.merge(
          List.of(row.get(FindingsSection.ROOT, ""), row.get(FindingsSection.CALLEE, "")),
          row,
          (one, other) -> goneNs(one) >= goneNs(other) ? one : other);
    }
    rows.values().stream()
        .filter(row -> AssociationTexts.loadedBy(row).isEmpty())
        .forEach(row -> add(evidence, row, root -> Set.of()));
    Map<RootProfile, Set<String>> ownLoops = new HashMap<>();
    all.stream()
        .filter(repeats -> repeats.kind() == FindingKind.N_PLUS_ONE && repeats.site.inLoop())
        .forEach(
            repeats ->
                ownLoops
                    .computeIfAbsent(repeats.root, root -> new HashSet<>())
                    .add(repeats.line()));
    rows.values().stream()
        .filter(row -> !AssociationTexts.loadedBy(row).isEmpty())
        .forEach(row -> add(evidence, row, root -> ownLoops.getOrDefault(root, Set.of())));
    all.sort(Comparator.comparingDouble(repeats -> -repeats.callsNs()));
    shareOverhead(evidence);
  }

  /**
   * Joins the calls that one method's loop makes, directly or in an inner loop, and then the loops
   * whose costliest call is the same. What one entity's mapping loads is one cause too.
   */
  Collection<List<Repeats>> causes() {
    Map<List<Object>, List<Repeats>> byLoop = new LinkedHashMap<>();
    for (Repeats repeats : all) {
      Repeats outer = outermostLoopOf(repeats, all);
      String line = outer.line();
      String loop = line.isEmpty() ? repeats.root.id() : Callers.methodOf(line);
      byLoop
          .computeIfAbsent(
              List.of(outer.kind(), repeats.entity, repeats.entity.isEmpty() ? loop : ""),
              absent -> new ArrayList<>())
          .add(repeats);
    }
    Map<List<Object>, List<Repeats>> byCallee = new LinkedHashMap<>();
    for (List<Repeats> loop : byLoop.values()) {
      // A loop's own query says what to change, even where what comes with it costs more.
      loop.sort(Comparator.comparing(repeats -> !repeats.isOwnQuery()));
      Repeats first = loop.get(0);
      byCallee
          .computeIfAbsent(List.of(first.kind(), first.callee()), absent -> new ArrayList<>())
          .addAll(loop);
    }
    return byCallee.values();
  }

  /** The costs of the driver, the ORM and the transactions that would go with the calls. */
  List<Cost> overheadOf(Repeats repeats) {
    return overhead.getOrDefault(repeats, List.of());
  }

  /**
   * A loop around it that repeats calls of its own multiplies these too. If that is an N+1, its
   * remedy also removes the loop's repeats of the same read.
   */
  static Repeats outermostLoopOf(Repeats inner, List<Repeats> all) {
    List<Cost> calls = inner.site.calls();
    List<String> path = calls.isEmpty() ? List.of() : Callers.callPath(calls.get(0).frames());
    return all.stream()
        .filter(outer -> outer.root == inner.root && outer.site.inLoop())
        .filter(
            outer ->
                (inner.kind() == FindingKind.REPEATED_CALL && outer.isOwnQuery())
                    ? path.indexOf(outer.line()) >= Math.max(0, path.indexOf(inner.line()))
                    : outer.kind() == inner.kind()
                        && outer.entity.equals(inner.entity)
                        && path.indexOf(outer.line()) > path.indexOf(inner.line()))
        .max(
            Comparator.comparing((Repeats outer) -> outer.kind() == FindingKind.N_PLUS_ONE)
                .thenComparingInt(outer -> path.indexOf(outer.line())))
        .orElse(inner);
  }

  private void add(Evidence evidence, Row row, Function<RootProfile, Set<String>> ownLoops) {
    RootProfile root = evidence.root(row.get(FindingsSection.ROOT, ""));
    if (root != null) {
      List<Cost> calls = evidence.callsTo(row.get(FindingsSection.CALLEE, ""), root);
      all.addAll(Repeats.byLine(root, row, calls, ownLoops.apply(root)));
    }
  }

  /**
   * A stack does not say which of a line's statements the ORM was working for. So each cost goes to
   * the repeats that have the least for each of their calls so far.
   */
  private void shareOverhead(Evidence evidence) {
    Set<Cost> calls = new HashSet<>();
    all.forEach(repeats -> calls.addAll(repeats.site.calls()));
    Map<Cost, List<Repeats>> claimants = new LinkedHashMap<>();
    Map<Repeats, Set<String>> lines = new HashMap<>();
    for (Repeats repeats : all) {
      if (!repeats.site.calls().isEmpty()) {
        lines.put(
            repeats, repeats.site.calls().stream().map(Cost::line).collect(Collectors.toSet()));
        repeats.site.overhead(evidence.costsOf(repeats.root)).stream()
            .filter(cost -> !calls.contains(cost))
            .forEach(
                cost -> claimants.computeIfAbsent(cost, absent -> new ArrayList<>()).add(repeats));
      }
    }
    Map<Repeats, Double> givenNs = new HashMap<>();
    for (Cost cost :
        claimants.keySet().stream()
            .sorted(Comparator.comparingDouble(each -> -each.ns()))
            .toList()) {
      Repeats owner =
          Collections.min(
              Objects.requireNonNull(claimants.get(cost)),
              Comparator.comparing(
                      (Repeats each) -> !lines.getOrDefault(each, Set.of()).contains(cost.line()))
                  .thenComparingDouble(
                      each -> (givenNs.getOrDefault(each, 0.0) + cost.ns()) / each.calls()));
      givenNs.merge(owner, cost.ns(), Double::sum);
      overhead.computeIfAbsent(owner, absent -> new ArrayList<>()).add(cost);
    }
  }

  private static double goneNs(Row row) {
    double perRequest =
        (double) row.get(Fields.CALLS, 0L) / Math.max(1, row.get(FindingsSection.REQUESTS, 0L));
    return row.get(Fields.TOTAL, 0L) * Repeats.goneShare(row, perRequest);
  }
}
