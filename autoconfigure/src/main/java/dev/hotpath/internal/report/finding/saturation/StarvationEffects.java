package dev.hotpath.internal.report.finding.saturation;

import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Finding;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.sampling.Starvation;
import dev.hotpath.internal.report.saturation.SaturationSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * Tells which findings starvation alone could have caused. A root's own wait for a processor is in
 * no finding, but whatever it waits for may be starved too: a lock's holder, the collector, or a
 * database on the same machine. Those waits cannot be measured from here.
 */
public final class StarvationEffects {

  /** These rest on counts, plans or bytes, which a slow machine does not change. */
  private static final Set<FindingKind> COUNTED =
      EnumSet.of(
          FindingKind.CPU_STARVED,
          FindingKind.REPEATED_CALL,
          FindingKind.UNBATCHED_WRITES,
          FindingKind.N_PLUS_ONE,
          FindingKind.IN_MEMORY_PAGING,
          FindingKind.CARTESIAN_FETCH,
          FindingKind.LARGE_RESULT,
          FindingKind.MISSING_INDEX,
          FindingKind.ALLOCATION);

  /** In these, one starved thread holds up all that wait behind it. */
  private static final Set<FindingKind> QUEUES =
      EnumSet.of(
          FindingKind.REQUEST_QUEUE,
          FindingKind.POOL_EXHAUSTED,
          FindingKind.HTTP_POOL_EXHAUSTED,
          FindingKind.ROW_LOCK,
          FindingKind.EXECUTOR_SATURATED,
          FindingKind.LOCK_CONTENTION);

  /** Whoever a root waits for is taken to be at most this many times as starved as the root. */
  private static final int TIMES_OWN_WAIT = 2;

  /** A burst can make a queue much longer than its mean over the whole span shows. */
  private static final int LEAST_QUEUE_LENGTH = 10;

  private final Evidence evidence;
  private final Starvation starvation;
  private final boolean starved;

  public StarvationEffects(Evidence evidence) {
    this.evidence = evidence;
    this.starvation = evidence.starvation();
    this.starved = starvation.standsOut();
  }

  /** It is never true unless there is a finding of the kind {@code cpu-starved}. */
  public boolean couldExplain(Finding finding, List<Cost> costs) {
    FindingKind kind = finding.kind();
    if (!starved || COUNTED.contains(kind) || (kind == FindingKind.HOTSPOT && isOwnTime(costs))) {
      return false;
    }
    List<Starvation.RootWait> all = starvation.roots();
    if (QUEUES.contains(kind)) {
      return Starvation.areStarved(all)
          && finding.lostNs() <= queueLength() * Starvation.waitNs(all);
    }
    boolean waitsForAnotherProcess =
        kind == FindingKind.SLOW_STATEMENT || kind == FindingKind.SEQUENTIAL_CALLS;
    if (waitsForAnotherProcess
        && StarvationCause.of(starvation.processor()) == StarvationCause.CONTAINER_LIMIT) {
      return false;
    }
    Set<String> names = Set.copyOf(finding.roots().names());
    List<Starvation.RootWait> own =
        all.stream().filter(wait -> names.isEmpty() || names.contains(wait.root().name())).toList();
    return Starvation.areStarved(own)
        && finding.lostNs() <= TIMES_OWN_WAIT * Starvation.waitNs(own);
  }

  /** Running code and sleeps depend on no other thread, so what remains of them is true. */
  private static boolean isOwnTime(List<Cost> costs) {
    List<Cost> own =
        costs.stream()
            .filter(
                cost ->
                    Starvation.isRunningCode(cost.path()) || cost.activity().equals(Activity.SLEEP))
            .toList();
    return 2 * Cost.ns(own) > Cost.ns(costs);
  }

  private double queueLength() {
    double callsAtOnce =
        starvation.roots().stream().mapToDouble(wait -> (double) wait.root().totalNs()).sum()
            / Math.max(1, evidence.snapshot().header().spanNs());
    double mostWaiting =
        evidence.rows(Sections.SATURATION).stream()
            .mapToDouble(row -> (double) row.get(SaturationSection.MAX_WAITING, 0L))
            .sum();
    return Math.max(LEAST_QUEUE_LENGTH, Math.max(callsAtOnce, TIMES_OWN_WAIT * mostWaiting));
  }
}
