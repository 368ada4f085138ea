package dev.hotpath.internal.report.finding.code;

import dev.hotpath.internal.report.cause.Callers;
import dev.hotpath.internal.report.cause.Cause;
import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.cause.Symptom;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Finding;
import dev.hotpath.internal.report.claim.Phrases;
import dev.hotpath.internal.report.claim.Place;
import dev.hotpath.internal.report.claim.RootLosses;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.sampling.Hotspot;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.CodeFrame;
import dev.hotpath.internal.report.stack.StackSummary;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes the findings that rest on a {@link Cause}: what was seen, and the remedy that fits it. */
final class CauseText {
  private final Evidence evidence;
  private final Cause cause;
  private final List<Cost> costs;
  private final List<RootProfile> roots;

  /** The costs are those of the cause that no other finding has. */
  CauseText(Evidence evidence, Cause cause, List<Cost> costs) {
    this.evidence = evidence;
    this.cause = cause;
    this.costs = costs;
    this.roots = Cost.group(costs, Cost::root).stream().map(own -> own.get(0).root()).toList();
  }

  /** Such as "GET /a spends 40% of its time (12 ms a call) in Thread.sleep". */
  String describeCost() {
    double ns = Cost.ns(costs);
    return "%s %s %s of %s time (%s a call) %s"
        .formatted(
            rootNames(),
            roots.size() == 1 ? "spends" : "spend",
            Phrases.percent(ns, sum(RootProfile::totalNs)),
            roots.size() == 1 ? "its" : "their",
            Phrases.time(ns / Math.max(1, sum(RootProfile::calls))),
            describeWork());
  }

  String describeWork() {
    Cost first = costs.get(0);
    String call = Hotspot.withoutPackage(cause.call());
    if (cause.symptom() == Symptom.SPREAD_WORK) {
      return "under " + call + ", spread over many methods";
    }
    if (first.path().isTimed()) {
      return "waiting for "
          + (cause.call().isEmpty() ? first.activity() + " calls" : Phrases.quote(cause.call()));
    }
    if (first.activity().equals(Activity.LOCK_WAIT)) {
      return "waiting for a lock";
    }
    if (first.activity().equals(Activity.INSTRUMENTATION) && !cause.symptom().isAvoidable()) {
      return "being measured by metrics, tracing or Hotpath";
    }
    return switch (cause.symptom()) {
      case READING_TO_SKIP -> "in " + call + ", which reads what it skips";
      case SORT_KEY -> "in a sort that computes its key on each comparison";
      case LIST_SEARCH -> "searching a list with " + call;
      case LOOKUP -> "in " + call + under() + ", which looks for a class or a file each time";
      case EXCEPTION -> "creating exceptions in " + call;
      case OWN_CODE -> "in the code of " + Hotspot.withoutPackage(Callers.methodOf(first.line()));
      default -> call.isEmpty() ? "in the activity " + first.activity() : "in " + call + under();
    };
  }

  String rootNames() {
    return Phrases.list(roots.stream().map(RootProfile::name).toList());
  }

  double sum(ToDoubleFunction<RootProfile> figure) {
    return roots.stream().mapToDouble(figure).sum();
  }

  RootProfile mainRoot() {
    return roots.get(0);
  }

  Finding toFinding(FindingKind kind, String message, ToDoubleFunction<Cost> lostNs) {
    return toFinding(kind, message, remedy(), new Place(costs, cause::lineOf), lostNs);
  }

  Finding toFinding(
      FindingKind kind, String message, String remedy, Place place, ToDoubleFunction<Cost> lostNs) {
    RootLosses losses =
        RootLosses.of(
            costs, cost -> cost.root().name(), cost -> Math.round(lostNs.applyAsDouble(cost)));
    return new Finding(
        kind,
        losses.names().get(0),
        place.location(),
        losses.totalNs(),
        message,
        remedy,
        losses,
        cause.key(),
        place.details().build());
  }

  /** The remedy of a method that we know, if most of the time is under one. */
  @Nullable String knownRemedy() {
    Map<String, Double> byRemedy = new HashMap<>();
    for (Cost cost : costs) {
      StackSummary summary = cost.path().summary();
      Stream.concat(
              cost.frames().stream().map(CodeFrame::method),
              Stream.of(summary.innerCall(), summary.call()))
          .flatMap(method -> Stream.ofNullable(evidence.knownRemedy(method)))
          .reduce((inner, outer) -> outer)
          .ifPresent(remedy -> byRemedy.merge(remedy, cost.ns(), Double::sum));
    }
    double half = Cost.ns(costs) / 2;
    return byRemedy.entrySet().stream()
        .filter(remedy -> remedy.getValue() > half)
        .map(Map.Entry::getKey)
        .findFirst()
        .orElse(null);
  }

  private String remedy() {
    // A sort or a search repeats whatever is beneath it, so that is what to change first.
    boolean repeats = Set.of(Symptom.SORT_KEY, Symptom.LIST_SEARCH).contains(cause.symptom());
    String known = repeats ? null : knownRemedy();
    return known != null ? known : Remedies.of(cause.symptom(), costs.get(0).activity());
  }

  private String under() {
    String entry = costs.get(0).path().summary().call();
    return entry.isEmpty() || entry.equals(cause.call())
        ? ""
        : ", under " + Hotspot.withoutPackage(entry);
  }
}
