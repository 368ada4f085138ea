package dev.hotpath.internal.report.finding;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.claim.Claim;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Finding;
import dev.hotpath.internal.report.claim.FindingRule;
import dev.hotpath.internal.report.finding.code.HotspotRule;
import dev.hotpath.internal.report.finding.code.LockContentionRule;
import dev.hotpath.internal.report.finding.code.SlowTailRule;
import dev.hotpath.internal.report.finding.connection.IdleConnectionRule;
import dev.hotpath.internal.report.finding.connection.PoolExhaustedRule;
import dev.hotpath.internal.report.finding.connection.RemoteCallInTransactionRule;
import dev.hotpath.internal.report.finding.repeat.NPlusOneRule;
import dev.hotpath.internal.report.finding.repeat.SequentialCallsRule;
import dev.hotpath.internal.report.finding.repeat.WastefulQueryRule;
import dev.hotpath.internal.report.finding.resource.AllocationRule;
import dev.hotpath.internal.report.finding.resource.EventLoopRule;
import dev.hotpath.internal.report.finding.resource.ExecutorSaturatedRule;
import dev.hotpath.internal.report.finding.resource.GcPauseRule;
import dev.hotpath.internal.report.finding.saturation.CpuStarvedRule;
import dev.hotpath.internal.report.finding.saturation.HttpPoolExhaustedRule;
import dev.hotpath.internal.report.finding.saturation.RequestQueueRule;
import dev.hotpath.internal.report.finding.saturation.StarvationEffects;
import dev.hotpath.internal.report.finding.statement.LargeResultRule;
import dev.hotpath.internal.report.finding.statement.MissingIndexRule;
import dev.hotpath.internal.report.finding.statement.RowLockRule;
import dev.hotpath.internal.report.finding.statement.SlowStatementRule;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.remedy.KnownCauses;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.sampling.Starvation;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.HotspotsSection;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;

/** Runs the rules, settles their overlapping claims, and gives the rows of {@code findings}. */
public final class Findings {
  private static final long LEAST_LOST_NS = 100 * Evidence.MILLISECOND;
  private static final long LEAST_LOST_IN_ONE_CALL_NS = 20 * Evidence.MILLISECOND;
  private static final Set<FindingKind> REPEATS =
      Set.of(FindingKind.N_PLUS_ONE, FindingKind.REPEATED_CALL, FindingKind.UNBATCHED_WRITES);

  static final List<FindingRule> RULES =
      List.of(
          new AllocationRule(),
          new CpuStarvedRule(),
          new EventLoopRule(),
          new ExecutorSaturatedRule(),
          new GcPauseRule(),
          new HotspotRule(),
          new HttpPoolExhaustedRule(),
          new IdleConnectionRule(),
          new LargeResultRule(),
          new LockContentionRule(),
          new MissingIndexRule(),
          new NPlusOneRule(),
          new PoolExhaustedRule(),
          new RemoteCallInTransactionRule(),
          new RequestQueueRule(),
          new RowLockRule(),
          new SequentialCallsRule(),
          new SlowStatementRule(),
          new SlowTailRule(),
          new WastefulQueryRule());

  private Findings() {}

  /** The most costly first, and the risks last. */
  public static List<Row> of(Presentation presentation) {
    return of(new Evidence(presentation, KnownCauses::find), RULES, false);
  }

  /** The same with every cause that the rules see, however small. These may overlap. */
  public static List<Row> candidates(Presentation presentation) {
    return of(new Evidence(presentation, KnownCauses::find), RULES, true);
  }

  /**
   * The findings of a capture. Repeats count however quick they are, because they grow with data.
   */
  public static List<Row> ofOneCall(Presentation presentation) {
    return of(
        new Evidence(presentation, KnownCauses::find),
        RULES,
        false,
        kind -> REPEATS.contains(kind) ? 0 : LEAST_LOST_IN_ONE_CALL_NS);
  }

  static List<Row> of(Evidence evidence, List<FindingRule> rules, boolean withSmallOnes) {
    return of(evidence, rules, withSmallOnes, kind -> LEAST_LOST_NS);
  }

  private static List<Row> of(
      Evidence evidence,
      List<FindingRule> rules,
      boolean withSmallOnes,
      ToLongFunction<FindingKind> leastLostNs) {
    // Each kind has one rule, and the sort is stable, so the order of the rules leaves no trace.
    List<Claim> claims =
        rules.stream()
            .flatMap(rule -> rule.claims(evidence).stream())
            .map(claim -> Map.entry(claim, Cost.ns(claim.costs())))
            .sorted(
                Comparator.comparing((Map.Entry<Claim, Double> entry) -> entry.getKey().kind())
                    .thenComparingInt(entry -> entry.getKey().rank())
                    .thenComparingDouble(entry -> -entry.getValue()))
            .map(Map.Entry::getKey)
            .toList();
    StarvationEffects starvation = new StarvationEffects(evidence);
    Set<Cost> taken = new HashSet<>();
    List<Finding> findings = new ArrayList<>();
    for (Claim claim : claims) {
      List<Cost> won = claim.costs().stream().filter(cost -> !taken.contains(cost)).toList();
      if (won.isEmpty() && !claim.costs().isEmpty()) {
        continue;
      }
      boolean standsOut = claim.standsOut().test(won);
      Finding finding = standsOut || withSmallOnes ? claim.describe().apply(won) : null;
      if (finding != null && standsOut && isWorthReporting(finding, leastLostNs)) {
        taken.addAll(won);
        if (withSmallOnes || !starvation.couldExplain(finding, won)) {
          findings.add(finding);
        }
      } else if (finding != null && withSmallOnes && claim.kind() != FindingKind.SLOW_TAIL) {
        findings.add(finding);
      }
    }
    long allNs =
        evidence.roots().stream()
            .mapToLong(RootProfile::totalNs)
            .reduce(Math.round(Starvation.waitNs(evidence.starvation().roots())), Sums::add);
    return findings.stream()
        .sorted(
            Comparator.comparing((Finding finding) -> finding.kind().isRisk())
                .thenComparingLong(finding -> -finding.lostNs()))
        .map(finding -> toRow(finding, allNs))
        .toList();
  }

  /** A blocked event loop costs nothing until a second call comes, and then stops that one. */
  private static boolean isWorthReporting(
      Finding finding, ToLongFunction<FindingKind> leastLostNs) {
    return finding.lostNs() >= leastLostNs.applyAsLong(finding.kind())
        || finding.kind() == FindingKind.EVENT_LOOP_BLOCKED;
  }

  /** Time that was lost outside the roots, as in an executor's queue, may be no share of theirs. */
  static Row toRow(Finding finding, long rootsNs) {
    boolean risk = finding.kind().isRisk();
    long lostNs = risk ? 0 : finding.lostNs();
    long allNs = finding.kind() == FindingKind.REQUEST_QUEUE ? Sums.add(rootsNs, lostNs) : rootsNs;
    Double percent =
        lostNs > 1.001 * allNs ? null : Math.min(100, 100.0 * lostNs / Math.max(1, allNs));
    Row.Builder row =
        Row.builder()
            .put(FindingsSection.KIND, finding.kind().key())
            .put(FindingsSection.SUBJECT, finding.subject())
            .put(Fields.NAME, finding.subject())
            .put(HotspotsSection.LOCATION, finding.location().isEmpty() ? null : finding.location())
            .put(FindingsSection.LOST, lostNs)
            .put(HotspotsSection.PERCENT, percent)
            .put(FindingsSection.MESSAGE, finding.message())
            .put(FindingsSection.REMEDY, finding.remedy())
            .put(FindingsSection.ROOTS, finding.roots().names())
            .put(FindingsSection.BY_ROOT, finding.roots().toRows(risk))
            .put(FindingsSection.CAUSE, finding.cause());
    finding.details().values().forEach(row::put);
    return row.build();
  }
}
