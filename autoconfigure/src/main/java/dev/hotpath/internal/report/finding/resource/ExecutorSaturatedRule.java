package dev.hotpath.internal.report.finding.resource;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.claim.Claim;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Finding;
import dev.hotpath.internal.report.claim.FindingRule;
import dev.hotpath.internal.report.claim.Phrases;
import dev.hotpath.internal.report.claim.RootLosses;
import dev.hotpath.internal.report.remedy.Contention;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.section.ExecutorAdvice;
import dev.hotpath.internal.report.section.ExecutorsSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayList;
import java.util.List;

/** An executor whose tasks wait for a thread for a long time, compared with how long they run. */
public final class ExecutorSaturatedRule implements FindingRule {

  @Override
  public List<Claim> claims(Evidence evidence) {
    List<Claim> claims = new ArrayList<>();
    for (Row executor : evidence.rows(Sections.EXECUTORS)) {
      Histogram wait = executor.get(ExecutorsSection.WAIT);
      Histogram run = executor.get(ExecutorsSection.RUN);
      Long threads = executor.get(ExecutorsSection.THREADS);
      // Without a limit on threads, a task waits only for a processor.
      if (wait == null || run == null || threads == null) {
        continue;
      }
      if (Contention.ofExecutor(wait.count(), wait.mean(), run.mean())) {
        String name = executor.require(Fields.ID);
        String message =
            "Tasks of the executor %s wait %s for a free thread, and then run for %s. It has %s."
                .formatted(
                    Phrases.quote(name),
                    Phrases.time((double) wait.mean()),
                    Phrases.time((double) run.mean()),
                    threads == 1 ? "one thread" : threads + " threads");
        String remedy = ExecutorAdvice.forPool(name);
        Finding finding =
            new Finding(
                FindingKind.EXECUTOR_SATURATED,
                name,
                "",
                wait.sum(),
                message,
                remedy,
                RootLosses.NONE,
                name);
        claims.add(Claim.of(finding, List.of()));
      }
    }
    return claims;
  }
}
