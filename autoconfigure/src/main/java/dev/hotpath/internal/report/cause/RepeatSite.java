package dev.hotpath.internal.report.cause;

import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.CodeFrame;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * One place from which one root repeats one timed call.
 *
 * @param line the loop's line, or empty if the stacks have none of the application's
 * @param calls the costs of the calls themselves
 * @param inLoop whether the application repeats the call, rather than a library below that line
 */
public record RepeatSite(String line, List<Cost> calls, boolean inLoop) {

  private static final Set<String> LOADS_ASSOCIATION =
      Set.of(
          "org.hibernate.internal.SessionImpl.initializeCollection",
          "org.hibernate.internal.SessionImpl.internalLoad");

  /** Splits the costs of one callee in one root by the loops that they are made in. */
  public static List<RepeatSite> of(List<Cost> calls) {
    return Cost.group(calls, RepeatSite::lineOf).stream()
        .map(
            group -> {
              List<CodeFrame> frames = group.get(0).frames();
              return new RepeatSite(
                  lineOf(group.get(0)), group, Callers.loop(frames, 0) < frames.size());
            })
        .toList();
  }

  /** The same for what an ORM loads eagerly, which no loop of the application's repeats. */
  public static List<RepeatSite> ofEagerLoads(List<Cost> calls) {
    return Cost.group(calls, Cost::line).stream()
        .map(group -> new RepeatSite(group.get(0).line(), group, false))
        .toList();
  }

  /**
   * The root's other costs that would go with the repeats: those of the driver, the ORM and the
   * transactions. The application's own work on each element stays.
   */
  public List<Cost> overhead(List<Cost> ofRoot) {
    Set<String> callingLines = calls.stream().map(Cost::line).collect(Collectors.toSet());
    Set<String> entries =
        inLoop
            ? Set.of(line)
            : calls.stream().map(call -> entryOf(call, ofRoot)).collect(Collectors.toSet());
    boolean database = calls.get(0).activity().isDatabase();
    return ofRoot.stream()
        .filter(cost -> !cost.path().isWarmUp() && !isOtherCall(cost) && !readsLoadedRows(cost))
        .filter(
            cost ->
                (!inLoop && cost.activity().equals(Activity.INSTRUMENTATION))
                    || cost.passesThrough(frame -> entries.contains(frame.location())))
        .filter(
            cost ->
                (callingLines.contains(cost.line())
                        && !cost.activity().equals(Activity.APPLICATION))
                    || (inLoop && database && isDataAccess(cost)))
        .toList();
  }

  /** Commits and waits for a connection have rows in angle brackets, and belong to the calls. */
  private static boolean isOtherCall(Cost cost) {
    return cost.path().isTimed() && !cost.path().target().startsWith("<");
  }

  /** An association's rows must still become entities, however few statements load them. */
  private static boolean readsLoadedRows(Cost cost) {
    boolean inRows = false;
    for (CodeFrame frame : cost.frames()) {
      if (LOADS_ASSOCIATION.contains(frame.method())) {
        return inRows && !cost.path().isTimed();
      }
      inRows |=
          frame.method().startsWith("org.hibernate.sql.results.graph.")
              || frame.method().endsWith(".StatefulPersistenceContext.postLoad");
    }
    return false;
  }

  private static boolean isDataAccess(Cost cost) {
    return cost.activity().isDatabase()
        || cost.activity().equals(Activity.ORM)
        || (!cost.activity().equals(Activity.APPLICATION)
            && cost.frames().subList(0, Callers.from(cost.frames(), 0)).stream()
                .anyMatch(frame -> frame.method().startsWith("org.springframework.transaction.")));
  }

  /**
   * The outermost frame that a library runs only for the repeats. That is where the stack parts
   * from that of the line's first statement, or else where it enters the library that makes the
   * call.
   */
  private static String entryOf(Cost call, List<Cost> ofRoot) {
    List<CodeFrame> frames = call.frames();
    for (CodeFrame frame : frames.subList(0, Callers.from(frames, 0))) {
      if (LOADS_ASSOCIATION.contains(frame.method())) {
        return frame.location();
      }
    }
    Set<String> shared = new HashSet<>();
    for (Cost other : ofRoot) {
      if (isOtherCall(other)
          && other.line().equals(call.line())
          && other.path().calls() < 1.5 * other.root().calls()) {
        other.frames().forEach(frame -> shared.add(frame.location()));
      }
    }
    boolean entered = !call.line().isEmpty();
    for (int i = Callers.from(frames, 0) - 1; i >= 0; i--) {
      CodeFrame frame = frames.get(i);
      entered |= Activity.ORM.equals(frame.activity()) || call.activity().equals(frame.activity());
      if (entered && !shared.contains(frame.location())) {
        return frame.location();
      }
    }
    return call.line();
  }

  private static String lineOf(Cost call) {
    List<CodeFrame> frames = call.frames();
    int loop = Callers.loop(frames, 0);
    return loop < frames.size() ? frames.get(loop).location() : call.line();
  }
}
