package dev.hotpath.internal.report.finding.resource;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.claim.Claim;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Finding;
import dev.hotpath.internal.report.claim.FindingRule;
import dev.hotpath.internal.report.claim.Phrases;
import dev.hotpath.internal.report.claim.Place;
import dev.hotpath.internal.report.claim.RootLosses;
import dev.hotpath.internal.report.remedy.Contention;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.section.ExecutorAdvice;
import dev.hotpath.internal.report.section.ExecutorsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.SampleNodes;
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
        // Where the waits would fit several executors, the first one gets them.
        boolean taken = claims.stream().anyMatch(claim -> !claim.costs().isEmpty());
        List<Cost> waits = taken ? List.of() : waitsForResults(evidence, wait, run, threads);
        claims.add(claim(executor.require(Fields.ID), wait, run, threads, waits));
      }
    }
    return claims;
  }

  private static Claim claim(
      String name, Histogram wait, Histogram run, long threads, List<Cost> waits) {
    String message =
        "Tasks of the executor %s wait %s for a free thread, and then run for %s. It has %s."
            .formatted(
                Phrases.quote(name),
                Phrases.time((double) wait.mean()),
                Phrases.time((double) run.mean()),
                threads == 1 ? "one thread" : threads + " threads");
    double tasksNs = (double) wait.sum() + run.sum();
    return new Claim(
        FindingKind.EXECUTOR_SATURATED,
        0,
        waits,
        won -> true,
        won -> {
          double queued = wait.sum() / Math.max(tasksNs, Cost.ns(won));
          RootLosses losses =
              RootLosses.of(won, cost -> cost.root().name(), cost -> (long) (cost.ns() * queued));
          Place place = new Place(won, Cost::line);
          return new Finding(
              FindingKind.EXECUTOR_SATURATED,
              name,
              place.location(),
              won.isEmpty() ? wait.sum() : losses.totalNs(),
              message,
              ExecutorAdvice.forPool(name),
              losses,
              name,
              place.details().put(SampleNodes.SAMPLES, null).build());
        });
  }

  /**
   * A stack does not name the executor whose result it waits for. So these are the waits of roots
   * that hand work over, if their sum lies between what all threads together need for the tasks and
   * what the tasks took one by one.
   */
  private static List<Cost> waitsForResults(
      Evidence evidence, Histogram wait, Histogram run, long threads) {
    double leastNs = (double) run.sum() / Math.max(1, threads);
    double mostNs = (double) wait.sum() + run.sum();
    List<Cost> waits =
        evidence.costs(
            cost ->
                cost.activity().equals(Activity.FUTURE_WAIT)
                    && cost.root().hasWorkOnOtherThreads());
    return Cost.ns(waits) > leastNs / 2 && Cost.ns(waits) < 2 * mostNs ? waits : List.of();
  }
}
