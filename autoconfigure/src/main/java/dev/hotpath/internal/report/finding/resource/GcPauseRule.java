package dev.hotpath.internal.report.finding.resource;

import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.claim.Claim;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Finding;
import dev.hotpath.internal.report.claim.FindingRule;
import dev.hotpath.internal.report.claim.Phrases;
import dev.hotpath.internal.report.claim.Prominence;
import dev.hotpath.internal.report.claim.RootLosses;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.sampling.SlowTail;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.stack.Activity;
import java.util.List;
import java.util.Set;

/** Roots that the garbage collector stops for much of their time, or of their slow calls' time. */
public final class GcPauseRule implements FindingRule {
  private static final Activity GC = Activity.GC;

  private static final Set<Activity> RUNNING =
      Set.of(
          Activity.APPLICATION,
          Activity.FRAMEWORK,
          Activity.ORM,
          Activity.SERIALIZATION,
          Activity.TEMPLATE);

  @Override
  public List<Claim> claims(Evidence evidence) {
    List<RootProfile> stopped = evidence.roots().stream().filter(GcPauseRule::suffers).toList();

    if (stopped.isEmpty()) {
      return List.of();
    }
    RootLosses losses = RootLosses.of(stopped, RootProfile::name, GcPauseRule::lostNs);
    long lostNs = losses.totalNs();
    long totalNs = stopped.stream().mapToLong(RootProfile::totalNs).reduce(0, Sums::add);
    List<String> names = losses.names();
    String message =
        "The garbage collector delayed %s by %s, which is %s of the time there."
            .formatted(
                Phrases.list(names),
                Phrases.time((double) lostNs),
                Phrases.percent((double) lostNs, (double) totalNs));
    Garbage garbage = new Garbage(evidence);
    Garbage.Source source = garbage.largeSources().stream().findFirst().orElse(null);
    Finding finding =
        new Finding(
            FindingKind.GC_PAUSE,
            names.get(0),
            source == null ? "" : source.location(),
            lostNs,
            source == null ? message : message + " " + source.describe(),
            whereToLook(garbage, source != null)
                + " Remove any call of System.gc(). A larger -Xmx helps too, but a container kills"
                + " a JVM that outgrows its memory limit. Replacing the collector with"
                + " -XX:+UseZGC shortens pauses, but without spare heap and processors it stalls"
                + " the threads that allocate.",
            losses,
            GC.key(),
            (source == null ? Row.builder() : source.details()).build());
    return List.of(Claim.of(finding, List.of()));
  }

  private static String whereToLook(Garbage garbage, boolean hasLine) {
    if (hasLine) {
      return "Allocate less on that line, or keep its objects for a shorter time.";
    }
    return garbage.isSampled()
        ? "Allocate less. No line of yours stands out, so see the section allocations."
        : "Allocate less. Set profiling.allocation.sites=true to see which line allocates.";
  }

  /**
   * A thread that sleeps or waits through a pause may lose nothing. So those pauses count only as
   * far as the root's calls took longer than its median call, or its samples show it running.
   */
  private static long lostNs(RootProfile root) {
    long gcNs = root.timedNs(GC);
    Row route = root.route();
    long waitingNs =
        route == null ? 0 : Math.min(gcNs, route.get(RoutesSection.GC_WHILE_WAITING, 0L));
    waitingNs -= Math.round(waitingNs * runningShare(root));
    double delayNs = root.totalNs() - (double) root.tail().medianNs() * root.calls();
    return gcNs - waitingNs + Math.min(waitingNs, Math.max(0, Math.round(delayNs)));
  }

  /** The part of the root's untimed time in which its samples show that it computes. */
  private static double runningShare(RootProfile root) {
    double runningNs =
        root.activities().stream()
            .filter(part -> RUNNING.contains(part.activity()))
            .mapToDouble(part -> part.ns() - part.timedNs())
            .sum();
    return Math.min(1, runningNs / Math.max(1, root.untimedNs()));
  }

  static boolean suffers(RootProfile root) {
    long gcNs = lostNs(root);
    if (gcNs == 0 || root.calls() < 5) {
      return false;
    }
    double slowNs =
        (double) gcNs
            / root.timedNs(GC)
            * root.slowActivities().stream()
                .filter(activity -> activity.activity().equals(GC))
                .mapToLong(RootProfile.ActivityTime::ns)
                .sum();
    SlowTail tail = root.tail();
    return gcNs >= Prominence.LEAST_SHARE * root.totalNs()
        || (slowNs > tail.nanos() / 2.0 && slowNs >= 10.0 * Evidence.MILLISECOND * tail.calls());
  }
}
