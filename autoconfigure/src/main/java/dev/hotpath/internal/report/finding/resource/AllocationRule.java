package dev.hotpath.internal.report.finding.resource;

import dev.hotpath.internal.report.cause.Callers;
import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.claim.Claim;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Finding;
import dev.hotpath.internal.report.claim.FindingRule;
import dev.hotpath.internal.report.claim.Phrases;
import dev.hotpath.internal.report.claim.Prominence;
import dev.hotpath.internal.report.claim.RootLosses;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A method that allocates much of what the collector has to clear. It loses the time in which it
 * runs. The pauses that follow are those of {@code gc-pause}.
 */
public final class AllocationRule implements FindingRule {

  /** Code that allocates more slowly than 250 MB a second spends its time on something else. */
  private static final double LEAST_BYTES_PER_NS = 0.25;

  /** Some line always allocates the most. Unless pauses hurt, it needs this much in each call. */
  private static final long LEAST_BYTES_PER_CALL = 1 << 20;

  private static final Set<Activity> RUNNING =
      Set.of(Activity.APPLICATION, Activity.FRAMEWORK, Activity.SERIALIZATION);

  private static final String REMEDY =
      "Allocate less there: give buffers and collections their final size, append to one"
          + " StringBuilder, and stream large data instead of copying it. An object that you keep"
          + " for reuse must not be shared between threads, unless it is made for that.";

  @Override
  public List<Claim> claims(Evidence evidence) {
    List<Garbage.Source> sources = new Garbage(evidence).largeSources();
    if (sources.isEmpty()) {
      return List.of();
    }
    // Where the stacks show a cure, that says more than the bytes do.
    Set<Cost> curable =
        evidence.causes().stream()
            .filter(
                cause ->
                    cause.symptom().isAvoidable() || evidence.knownRemedy(cause.call()) != null)
            .flatMap(cause -> cause.costs().stream())
            .collect(Collectors.toSet());
    boolean pausesHurt = evidence.roots().stream().anyMatch(GcPauseRule::suffers);
    List<Claim> claims = new ArrayList<>();
    for (Garbage.Source source : sources) {
      List<Cost> running =
          evidence.costs(
              cost ->
                  RUNNING.contains(cost.activity())
                      && !cost.path().isWarmUp()
                      && !curable.contains(cost)
                      && Callers.methodOf(cost.line()).equals(source.method()));
      List<Cost> costs =
          Cost.group(running, Cost::root).stream()
              .filter(inRoot -> allocatesMuch(source, inRoot, pausesHurt))
              .flatMap(List::stream)
              .toList();
      if (!costs.isEmpty()) {
        claims.add(
            new Claim(
                FindingKind.ALLOCATION,
                0,
                costs,
                won ->
                    pausesHurt
                        ? Cost.samples(won) >= Prominence.LEAST_SAMPLES
                        : evidence.prominence().ofNeeded(won),
                won -> describe(source, won)));
      }
    }
    return claims;
  }

  private static boolean allocatesMuch(Garbage.Source source, List<Cost> inRoot, boolean pauses) {
    RootProfile root = inRoot.get(0).root();
    long bytes = source.bytesIn(root);
    return bytes >= LEAST_BYTES_PER_NS * Cost.ns(inRoot)
        && (pauses || bytes / Math.max(1, root.calls()) >= LEAST_BYTES_PER_CALL);
  }

  private static Finding describe(Garbage.Source source, List<Cost> costs) {
    RootLosses losses =
        RootLosses.of(costs, cost -> cost.root().name(), cost -> Math.round(cost.ns()));
    String message =
        "%s Running it took %s, without the collector's pauses."
            .formatted(source.describe(), Phrases.time((double) losses.totalNs()));
    return new Finding(
        FindingKind.ALLOCATION,
        losses.names().get(0),
        source.location(),
        losses.totalNs(),
        message,
        REMEDY,
        losses,
        source.method(),
        source.details().put(SampleNodes.SAMPLES, Cost.samples(costs)).build());
  }
}
