package dev.hotpath.internal.present.snapshot.compare;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.cause.Callers;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the cause of one run's finding costs in the other run. Each root weighs as it did in the
 * finding's own run, so that another mix of traffic is no gain.
 */
final class CauseInOtherRun {

  /** A cause is absent if no more than this share of its cost is left. */
  private static final double MOST_SHARE_IF_ABSENT = 0.1;

  /** A cause that would have had this many samples is not missed by chance. */
  private static final int ENOUGH_SAMPLES = 15;

  /** A timed cause may be in only some of a root's calls. */
  private static final int ENOUGH_CALLS = 40;

  /** A snapshot of an earlier release calls all of these an N+1. */
  private static final Set<String> KINDS_OF_REPEATS =
      Set.of(
          FindingKind.N_PLUS_ONE.key(),
          FindingKind.REPEATED_CALL.key(),
          FindingKind.UNBATCHED_WRITES.key());

  private static final String SLOW_TAIL = FindingKind.SLOW_TAIL.key();

  /** One line can be any of these, depending on how its time spreads over the calls. */
  private static final Set<String> KINDS_OF_A_LINE =
      Set.of(FindingKind.HOTSPOT.key(), FindingKind.LOCK_CONTENTION.key(), SLOW_TAIL);

  private final Row finding;
  private final ComparedRun own;
  private final ComparedRun other;
  private final String kind;
  private final String cause;
  private final double lostNs;
  private final List<RootProfile> roots;
  private final List<Row> candidates;

  CauseInOtherRun(Row finding, ComparedRun own, ComparedRun other) {
    this.finding = finding;
    this.own = own;
    this.other = other;
    this.kind = finding.require(FindingsSection.KIND);
    this.cause = finding.require(FindingsSection.CAUSE);
    this.lostNs = (double) finding.require(FindingsSection.LOST);
    this.roots = own.rootsOf(finding);
    this.candidates = other.candidates().stream().filter(this::isSameCause).toList();
  }

  private boolean isSameCause(Row candidate) {
    String itsKind = candidate.require(FindingsSection.KIND);
    if (cause.equals(candidate.require(FindingsSection.CAUSE))) {
      return itsKind.equals(kind)
          || KINDS_OF_A_LINE.containsAll(List.of(itsKind, kind))
          || KINDS_OF_REPEATS.containsAll(List.of(itsKind, kind));
    }
    return KINDS_OF_REPEATS.contains(kind) && itsKind.equals(kind) && isSameLoop(candidate);
  }

  /** A loop that repeats several calls is known by the costliest, and that may be another now. */
  private boolean isSameLoop(Row candidate) {
    String method = Callers.methodOf(finding.get(HotspotsSection.LOCATION, ""));
    String callee = candidate.require(FindingsSection.CAUSE);
    return !method.isEmpty()
        && method.equals(Callers.methodOf(candidate.get(HotspotsSection.LOCATION, "")))
        && roots.stream()
            .anyMatch(
                root ->
                    !repeats(own, root, callee).isEmpty()
                        || !repeats(other, root, cause).isEmpty());
  }

  /**
   * Whether the other run shows a real part of the cost. A risk has none, so it only has to show.
   */
  boolean isPresent() {
    boolean isRisk =
        candidates.stream().anyMatch(row -> lostNs == 0 || row.require(FindingsSection.LOST) == 0);
    return isRisk || otherLostNs() > MOST_SHARE_IF_ABSENT * lostNs;
  }

  /** Whether the other run has enough calls or samples to have shown the cause if it were there. */
  boolean wouldShow() {
    if (roots.isEmpty() || lacksARoot()) {
      return roots.isEmpty() && !other.roots().isEmpty();
    }
    if (weighted(root -> (double) root.totalNs()) <= MOST_SHARE_IF_ABSENT * lostNs) {
      return true;
    }
    // A tail that no longer stands out is no candidate, so the slow calls must be faster too.
    if (kind.equals(SLOW_TAIL) && gained(root -> (double) root.tail().nanos()) < lostNs / 2) {
      return false;
    }
    double lostPerCall = lostNs / ownCalls();
    if (finding.get(SampleNodes.SAMPLES) != null && own.outgoing(cause) == null) {
      return sumInOther(root -> expectedSamples(root, lostPerCall)) >= ENOUGH_SAMPLES;
    }
    return sumInOther(root -> (double) root.calls()) >= Math.min(ENOUGH_CALLS, ownCalls())
        || (lostNs > 0 && gainedNs() >= lostNs / 2);
  }

  boolean lacksARoot() {
    return roots.stream().anyMatch(root -> !other.roots().containsKey(root.id()));
  }

  /** What a call of the finding's roots loses in its own run, or null if it names no root. */
  @Nullable Long ownLostPerCall() {
    return roots.isEmpty() ? null : Math.round(lostNs / ownCalls());
  }

  /** The same in the other run, or null if that lacks one of the roots. */
  @Nullable Long otherLostPerCall() {
    return roots.isEmpty() || lacksARoot() ? null : Math.round(otherLostNs() / ownCalls());
  }

  /** How much faster a call of the roots is in the other run, or null if that lacks one of them. */
  @Nullable Long gainPerCall() {
    return roots.isEmpty() || lacksARoot() ? null : Math.round(gainedNs() / ownCalls());
  }

  private double gainedNs() {
    return gained(root -> (double) root.totalNs());
  }

  private double gained(ToDoubleFunction<RootProfile> time) {
    return roots.stream().mapToDouble(time).sum() - weighted(time);
  }

  /** What the other run would have lost to the cause with the traffic of the finding's own run. */
  private double otherLostNs() {
    if (roots.isEmpty()) {
      return sum(candidates, FindingsSection.LOST)
          * (double) own.spanNs()
          / (double) Math.max(1, other.spanNs());
    }
    double seenNs = weighted(this::lostToCandidates);
    return seenNs > MOST_SHARE_IF_ABSENT * lostNs
        ? seenNs
        : Math.max(seenNs, lostNs * exactShare());
  }

  private double lostToCandidates(RootProfile root) {
    List<Row> parts =
        candidates.stream()
            .flatMap(row -> row.get(FindingsSection.BY_ROOT, List.of()).stream())
            .filter(part -> root.name().equals(part.get(FindingsSection.ROOT)))
            .toList();
    return sum(parts, FindingsSection.LOST);
  }

  /**
   * The share that is left of a cause that is a statement or a remote call. No rule sees one that
   * is repeated fewer times than the threshold, but its row still has the exact figures.
   */
  private double exactShare() {
    Map<String, Row> here = ComparedRun.byRoot(own.outgoing(cause));
    Map<String, Row> there = ComparedRun.byRoot(other.outgoing(cause));
    boolean repeats = KINDS_OF_REPEATS.contains(kind);
    Field<Long> figure = repeats ? Fields.CALLS : Fields.TOTAL;
    double whole = 0;
    double left = 0;
    for (RootProfile root : roots) {
      RootProfile same = other.roots().get(root.id());
      double ownAmount = ComparedRun.amount(here.get(root.id()), figure);
      double needed = repeats ? neededCalls(root, ownAmount) : 0;
      whole += ownAmount - needed;
      if (same != null) {
        double perCall = ComparedRun.amount(there.get(root.id()), figure) / (double) same.calls();
        left += Math.max(0, perCall * (double) root.calls() - needed);
      }
    }
    return whole > 0 ? left / whole : 0;
  }

  /** The calls that would remain if each request that repeats the call made it only once. */
  private double neededCalls(RootProfile root, double calls) {
    List<Row> repeats = repeats(own, root, cause);
    return repeats.isEmpty()
        ? Math.min(calls, (double) root.calls())
        : Math.max(0, calls - sum(repeats, Fields.CALLS) + sum(repeats, FindingsSection.REQUESTS));
  }

  private static List<Row> repeats(ComparedRun run, RootProfile root, String callee) {
    return run.stored(Sections.FINDINGS).stream()
        .filter(row -> root.id().equals(row.get(FindingsSection.ROOT)))
        .filter(row -> callee.equals(row.get(FindingsSection.CALLEE)))
        .toList();
  }

  private static double expectedSamples(RootProfile root, double lostPerCall) {
    double samplesPerNs = (double) root.samples() / (double) Math.max(1, root.totalNs());
    return root.samples() < RootProfile.LEAST_SAMPLES
        ? 0
        : lostPerCall * (double) root.calls() * samplesPerNs;
  }

  /** Adds up a figure of the other run's roots, scaled to the calls that they have in this run. */
  private double weighted(ToDoubleFunction<RootProfile> figure) {
    double sum = 0;
    for (RootProfile root : roots) {
      RootProfile same = other.roots().get(root.id());
      if (same != null) {
        sum += figure.applyAsDouble(same) / (double) same.calls() * (double) root.calls();
      }
    }
    return sum;
  }

  private double sumInOther(ToDoubleFunction<RootProfile> figure) {
    return roots.stream()
        .flatMap(root -> Stream.ofNullable(other.roots().get(root.id())))
        .mapToDouble(figure)
        .sum();
  }

  private double ownCalls() {
    return roots.stream().mapToDouble(root -> (double) root.calls()).sum();
  }

  private static double sum(List<Row> rows, Field<Long> figure) {
    return rows.stream().mapToDouble(row -> ComparedRun.amount(row, figure)).sum();
  }
}
