package dev.hotpath.internal.report.sampling;

import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.saturation.LimitedResource;
import dev.hotpath.internal.report.saturation.SaturationSection;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** How long a snapshot's roots waited for a processor, and the snapshot without that time. */
public final class Starvation {

  /** Roots are starved if they wait for this share of the time in which they do not queue. */
  private static final double LEAST_SHARE = 0.25;

  private static final long LEAST_NS = 500_000_000;
  private static final long LEAST_NS_PER_CALL = 1_000_000;

  private final Presentation measured;
  private final @Nullable Row processor;
  private final List<RootWait> roots = new ArrayList<>();

  /**
   * One root, as it was measured.
   *
   * @param estimatedNs the wait of its calls that could not measure their own
   */
  public record RootWait(RootProfile root, double estimatedNs) {

    public double ns() {
      return (double) root.timedNs(Activity.CPU_WAIT) + estimatedNs;
    }

    /** Queueing for others is left out, because their starvation can make it any length. */
    private double activeNs() {
      return root.activities().stream()
          .filter(part -> !part.activity().isQueueing() && !part.activity().equals(Activity.GC))
          .mapToDouble(part -> (double) part.ns())
          .sum();
    }
  }

  public Starvation(Presentation measured) {
    this.measured = measured;
    this.processor =
        LimitedResource.PROCESSOR.rowsIn(measured.snapshot().rows(Sections.SATURATION)).stream()
            .findFirst()
            .orElse(null);
    List<RootProfile> traffic =
        RootProfile.allOf(measured).values().stream()
            .filter(root -> root.route() != null && !root.id().equals(RoutesSection.START_UP))
            .toList();
    double share =
        estimatedShare(traffic.stream().mapToDouble(root -> (double) root.totalNs()).sum());
    for (RootProfile root : traffic) {
      long unknownNs = Objects.requireNonNull(root.route()).get(RoutesSection.CPU_WAIT_UNKNOWN, 0L);
      long restNs = root.totalNs() - root.timedNs(Activity.CPU_WAIT);
      roots.add(new RootWait(root, share * (double) Math.min(unknownNs, restNs)));
    }
  }

  /** The wait of all threads is spread over all roots' time, as far as running code waited. */
  private double estimatedShare(double allNs) {
    double waitNs = processor == null ? 0 : (double) processor.get(SaturationSection.WAIT, 0L);
    double runNs = processor == null ? 0 : (double) processor.get(SaturationSection.RUN, 0L);
    return waitNs / Math.max(1, Math.max(allNs, waitNs + runNs));
  }

  /** The stored row of the processor, if there is one. */
  public @Nullable Row processor() {
    return processor;
  }

  public List<RootWait> roots() {
    return roots;
  }

  /** Whether the waits are worth a finding. */
  public boolean standsOut() {
    List<RootWait> starved =
        roots.stream()
            .filter(root -> root.ns() >= (double) LEAST_NS_PER_CALL * root.root().calls())
            .filter(root -> areStarved(List.of(root)))
            .toList();
    return waitNs(starved) >= LEAST_NS;
  }

  public static boolean areStarved(List<RootWait> some) {
    double waitNs = waitNs(some);
    return waitNs > 0
        && waitNs >= LEAST_SHARE * some.stream().mapToDouble(RootWait::activeNs).sum();
  }

  public static double waitNs(List<RootWait> some) {
    return some.stream().mapToDouble(RootWait::ns).sum();
  }

  /** Whether the time of this path is that of code which runs, rather than of a wait. */
  public static boolean isRunningCode(CallPath path) {
    return RootCpuWait.runs(path);
  }

  /**
   * What the rules for all other findings read. Its rows of HTTP calls are also without their waits
   * for a pool.
   */
  public Presentation withoutWaits() {
    if (waitNs(roots) == 0 && roots.stream().noneMatch(wait -> wait.root().waitedForHttpPool())) {
      return measured;
    }
    RootProfiles all = RootProfiles.of(measured);
    Map<String, RootProfile> profiles = new LinkedHashMap<>(all.byId());
    roots.forEach(
        wait -> profiles.put(wait.root().id(), wait.root().withoutCpuWait(wait.estimatedNs())));
    Presentation rest =
        new Presentation(new ShortenedRows(all.byId(), profiles).of(measured.snapshot()));
    rest.derived(
        RootProfiles.class, () -> new RootProfiles(profiles, all.nsPerSample(), all.intervalNs()));
    return rest;
  }
}
