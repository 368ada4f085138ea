package dev.hotpath.internal.report.cause;

import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.CodeFrame;
import dev.hotpath.internal.report.stack.LineShape;
import dev.hotpath.internal.report.stack.StackClassifier;
import dev.hotpath.internal.report.stack.StackSummary;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/**
 * Sorts costs into causes, across lines, lambdas and roots. A cost may be offered to several, such
 * as the JDK method that it is in and the application's method that calls that.
 */
public final class Causes {

  /** A call that a library makes is a lookup if this much of its time goes to finding resources. */
  private static final double LEAST_SHARE_OF_LOOKUPS = 0.25;

  /** The same method of these does different work for each caller. */
  private static final Set<Activity> BY_LINE =
      Set.of(
          Activity.ORM,
          Activity.SQL,
          Activity.CONNECTION_WAIT,
          Activity.TEMPLATE,
          Activity.FILE,
          Activity.NETWORK,
          Activity.FUTURE_WAIT,
          Activity.SLEEP);

  private final Map<List<Object>, Cause> causes = new LinkedHashMap<>();

  /** For each of the application's methods that waits, the methods that call it. */
  private final Map<String, Set<String>> callersOfWaits = new HashMap<>();

  private Causes() {}

  public static List<Cause> of(List<Cost> costs) {
    Causes all = new Causes();
    costs.forEach(all::noteCaller);
    costs.forEach(all::add);
    List<Cost> sampled = costs.stream().filter(cost -> !cost.path().isTimed()).toList();
    Cost.group(sampled, Cost::root).forEach(all::addSpreadWork);
    return all.causes.values().stream().map(Causes::withLookups).toList();
  }

  /**
   * Each cost's line in the one method that does this work from several lines, for about as long
   * each. It is empty if there is no such method.
   */
  public static Map<Cost, String> repeatedCalls(List<Cost> costs) {
    Map<Cost, String> lines = new LinkedHashMap<>();
    List<Cost> rest = costs;
    for (int level = 1; !rest.isEmpty(); level++) {
      int depth = level;
      List<List<Cost>> byLine = Cost.group(rest, cost -> callerAt(cost, depth));
      String first = callerAt(byLine.get(0).get(0), depth);
      if (first.isEmpty()) {
        break;
      }
      if (Cost.ns(byLine.get(0)) < 0.65 * Cost.ns(costs)) {
        List<List<Cost>> same =
            byLine.stream()
                .filter(line -> Cost.ns(line) >= Cost.ns(byLine.get(0)) / 2)
                .filter(
                    line ->
                        Callers.methodOf(callerAt(line.get(0), depth))
                            .equals(Callers.methodOf(first)))
                .toList();
        same.forEach(line -> line.forEach(cost -> lines.put(cost, callerAt(cost, depth))));
        boolean oneRoot = Cost.group(lines.keySet(), Cost::root).size() == 1;
        return oneRoot && Cost.ns(lines.keySet()) >= 0.9 * Cost.ns(costs) ? lines : Map.of();
      }
      rest = byLine.get(0);
    }
    return Map.of();
  }

  /** The line of the first frame outside the cost's own method, or of a frame further out. */
  private static String callerAt(Cost cost, int level) {
    String own = Callers.methodOf(cost.line());
    return Callers.callPath(cost.frames()).stream()
        .filter(line -> !Callers.methodOf(line).equals(own))
        .skip(level - 1L)
        .findFirst()
        .orElse("");
  }

  private void noteCaller(Cost cost) {
    if (cost.activity().equals(Activity.SLEEP) || cost.activity().equals(Activity.FUTURE_WAIT)) {
      callersOfWaits
          .computeIfAbsent(cost.line(), line -> new HashSet<>())
          .add(Callers.methodOf(callerAt(cost, 1)));
    }
  }

  private void add(Cost cost) {
    List<CodeFrame> frames = cost.frames();
    Activity activity = cost.activity();
    // The table of known methods has had a say in the path's own summary, and must have none here.
    StackSummary summary =
        frames.isEmpty() || cost.path().isTimed()
            ? cost.path().summary()
            : StackClassifier.classify(frames, false, frame -> false);
    Symptoms.Seen seen = cost.path().isTimed() ? null : Symptoms.in(frames, activity);
    if (seen != null && Callers.from(frames, seen.anchor()) < frames.size()) {
      addSeen(cost, seen, summary);
    } else if (!summary.innerCall().isEmpty() && !activity.equals(Activity.ORM)) {
      add(Symptom.LIBRARY_CALL, summary.innerCall(), "", cost, cost.line());
      addByLine(cost, summary.call());
    } else if (activity.equals(Activity.APPLICATION)) {
      if (!summary.call().isEmpty()) {
        add(Symptom.LIBRARY_CALL, summary.call(), "", cost, cost.line());
      }
      add(Symptom.OWN_CODE, "", Callers.methodOf(cost.line()), cost, cost.line());
    } else if (cost.path().isTimed() || activity.isServiceCall() || BY_LINE.contains(activity)) {
      addByLine(cost, cost.path().isTimed() ? cost.path().target() : summary.call());
    } else {
      add(Symptom.LIBRARY_CALL, summary.call(), "", cost, lineToChange(cost));
    }
  }

  private void addSpreadWork(List<Cost> ofRoot) {
    SpreadWork.in(ofRoot)
        .forEach(
            (cost, call) ->
                add(Symptom.SPREAD_WORK, Callers.methodOf(call.get(1)), "", cost, call.get(0)));
  }

  private void addSeen(Cost cost, Symptoms.Seen seen, StackSummary summary) {
    List<CodeFrame> frames = cost.frames();
    int caller = Callers.from(frames, seen.anchor());
    String call = frames.get(seen.anchor()).method();
    String method = Callers.methodOf(frames.get(caller).location());
    switch (seen.symptom()) {
      case SORT_KEY -> add(seen.symptom(), "", method, cost, frames.get(caller).location());
      case LIST_SEARCH -> {
        // The set has to be built before the loop, so that is the place to change.
        int loop = Callers.loop(frames, caller);
        int line = loop < frames.size() ? loop : Callers.aboveDelegates(frames, caller);
        add(seen.symptom(), call, "", cost, frames.get(line).location());
      }
      case LOOKUP, EXCEPTION -> {
        // What the application called says more than the JDK's frame far below it.
        String entry = summary.call().isEmpty() ? call : summary.call();
        add(seen.symptom(), entry, "", cost, frames.get(caller).location());
      }
      default -> add(seen.symptom(), call, "", cost, frames.get(caller).location());
    }
  }

  private void addByLine(Cost cost, String call) {
    Symptom symptom = cost.activity().equals(Activity.SLEEP) ? Symptom.SLEEP : Symptom.LINE;
    String line = lineToChange(cost);
    // One remote call is one cause, wherever it is made.
    add(symptom, call, cost.path().isTimed() ? "" : Callers.methodOf(line), cost, line);
  }

  private void add(Symptom symptom, String call, String method, Cost cost, String line) {
    // A sort or a skip is one cause, whatever runs beneath it.
    boolean anyActivity = symptom.isAvoidable() || symptom == Symptom.SPREAD_WORK;
    String activity = anyActivity ? "" : cost.activity().key();
    causes
        .computeIfAbsent(
            List.of(symptom, activity, call, method),
            absent -> {
              String name = anyActivity ? symptom.name() : activity;
              String key = String.join(" ", name.toLowerCase(Locale.ROOT), method, call);
              return new Cause(symptom, call, key.strip(), new LinkedHashMap<>());
            })
        .lines()
        .put(cost, line);
  }

  /**
   * Each caller of a helper that only waits has its own reason for it, and is a cause of its own.
   */
  private String lineToChange(Cost cost) {
    List<CodeFrame> frames = cost.frames();
    int own = Callers.from(frames, 0);
    if (own == frames.size()) {
      return cost.line();
    }
    if (callersOfWaits.getOrDefault(cost.line(), Set.of()).size() > 1
        && frames.get(own).shape() != LineShape.IN_LOOP
        && Callers.from(frames, own + 1) < frames.size()) {
      // A caller's one line may be all that there is to change, so the climb ends there.
      return frames.get(Callers.from(frames, own + 1)).location();
    }
    int index = Callers.aboveDelegates(frames, own);
    return index == own ? cost.line() : frames.get(index).location();
  }

  /** The stacks of such a call are mostly in the code that prepares the lookup, or follows it. */
  private static Cause withLookups(Cause cause) {
    if (cause.symptom() != Symptom.LIBRARY_CALL) {
      return cause;
    }
    List<Cost> costs = cause.costs();
    List<Cost> lookups =
        costs.stream().filter(cost -> cost.passesThrough(Symptoms::isLookup)).toList();
    return Cost.ns(lookups) >= LEAST_SHARE_OF_LOOKUPS * Cost.ns(costs)
        ? new Cause(Symptom.LOOKUP, cause.call(), cause.key(), cause.lines())
        : cause;
  }
}
