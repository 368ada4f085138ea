package dev.hotpath.internal.report.finding.saturation;

import dev.hotpath.internal.report.claim.Claim;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Finding;
import dev.hotpath.internal.report.claim.FindingRule;
import dev.hotpath.internal.report.claim.Phrases;
import dev.hotpath.internal.report.claim.RootLosses;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.sampling.Starvation;
import dev.hotpath.internal.report.stack.Activity;
import java.util.List;

/** Threads that could run and had no processor. */
public final class CpuStarvedRule implements FindingRule {

  @Override
  public List<Claim> claims(Evidence evidence) {
    Starvation starvation = evidence.starvation();
    if (!starvation.standsOut()) {
      return List.of();
    }
    List<Starvation.RootWait> waits =
        starvation.roots().stream().filter(wait -> wait.ns() >= 1).toList();
    RootLosses losses =
        RootLosses.of(waits, wait -> wait.root().name(), wait -> Math.round(wait.ns()));
    double lostNs = (double) losses.totalNs();
    boolean estimated =
        2 * waits.stream().mapToDouble(Starvation.RootWait::estimatedNs).sum() > lostNs;
    StarvationCause cause = StarvationCause.of(starvation.processor());
    String message =
        ("%s waited %s%s for a processor, which is %s of the time there.%s Slow statements, queues and"
                + " other waits that this could explain are not reported.")
            .formatted(
                Phrases.list(losses.names()),
                estimated ? "an estimated " : "",
                Phrases.time(lostNs),
                Phrases.percent(
                    lostNs,
                    waits.stream().mapToDouble(wait -> (double) wait.root().totalNs()).sum()),
                cause.explanation);
    Finding finding =
        new Finding(
            FindingKind.CPU_STARVED,
            cause.subject,
            "",
            losses.totalNs(),
            message,
            cause.remedy,
            losses,
            Activity.CPU_WAIT.key());
    return List.of(Claim.of(finding, List.of()));
  }
}
