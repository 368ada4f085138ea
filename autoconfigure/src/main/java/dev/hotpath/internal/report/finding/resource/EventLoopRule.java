package dev.hotpath.internal.report.finding.resource;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.cause.Callers;
import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.claim.Claim;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Finding;
import dev.hotpath.internal.report.claim.FindingRule;
import dev.hotpath.internal.report.claim.Phrases;
import dev.hotpath.internal.report.claim.Place;
import dev.hotpath.internal.report.claim.Prominence;
import dev.hotpath.internal.report.claim.RootLosses;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.sampling.Hotspot;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.CodeFrame;
import dev.hotpath.internal.report.stack.NodeKind;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/**
 * Blocking calls and long computation on a thread of Netty's or Reactor's that others need. What it
 * loses is the others' wait. The work itself takes as long on any thread, so it is left to the
 * other rules.
 */
public final class EventLoopRule implements FindingRule {

  private static final long LEAST_HELD_NS = 100 * Evidence.MILLISECOND;
  private static final long LEAST_BLOCKING_NS_PER_CALL = Evidence.MILLISECOND / 2;
  private static final long LEAST_COMPUTING_NS_PER_CALL = 5 * Evidence.MILLISECOND;

  private static final Set<Activity> BLOCKING =
      Set.of(Activity.SLEEP, Activity.FILE, Activity.LOCK_WAIT, Activity.FUTURE_WAIT);

  /** Netty's own sockets never block, and use none of these. */
  private static final List<String> BLOCKING_METHODS =
      List.of("sun.nio.ch.NioSocketImpl.", "sun.nio.ch.Net.poll", "java.net.InetAddress.get");

  private static final String FOR_BLOCKING =
      "Use a non-blocking client there, or wrap the call in Mono.fromCallable(...) and add"
          + " .subscribeOn(Schedulers.boundedElastic()).";
  private static final String FOR_COMPUTING =
      "Make that work cheaper, or move it off this thread with"
          + " .publishOn(Schedulers.boundedElastic()). Moving it lets other calls pass, but adds no"
          + " processor.";
  private static final String RISK =
      " The work then runs on many threads at once, so what it shares must be safe for that, and"
          + " thread-locals do not follow it.";

  @Override
  public List<Claim> claims(Evidence evidence) {
    List<Cost> onLoops = evidence.costs(cost -> cost.path().kinds().contains(NodeKind.EVENT_LOOP));
    List<Cost> placed =
        onLoops.stream()
            .filter(cost -> !cost.path().isWarmUp() && !placeOf(cost).isEmpty())
            .filter(cost -> !cost.activity().equals(Activity.CLASS_LOADING))
            .toList();
    List<Claim> claims = new ArrayList<>();
    for (List<Cost> inMethod : Cost.group(placed, EventLoopRule::placeOf)) {
      List<Cost> costs =
          Cost.group(inMethod, cost -> List.of(cost.root(), blocks(cost))).stream()
              .filter(EventLoopRule::holdsLoop)
              .flatMap(List::stream)
              .toList();
      boolean sure =
          Cost.samples(costs) >= Prominence.LEAST_SAMPLES
              || costs.stream().anyMatch(cost -> cost.path().isTimed());
      if (sure && Cost.ns(costs) >= LEAST_HELD_NS) {
        // Whatever runs on these threads has its part in the waits for them.
        double ofNetty = share(costs, onLoops, EventLoopRule::isOnNetty);
        double ofReactor = share(costs, onLoops, cost -> !isOnNetty(cost));
        ToLongFunction<RootProfile> waitNs = root -> waitNs(root, ofNetty, ofReactor);
        claims.add(Claim.of(describe(evidence, costs, waitNs), List.of()));
      }
    }
    return claims;
  }

  private static double share(List<Cost> some, List<Cost> all, Predicate<Cost> threads) {
    return Cost.ns(some.stream().filter(threads).toList())
        / Math.max(1, Cost.ns(all.stream().filter(threads).toList()));
  }

  private static boolean isOnNetty(Cost cost) {
    return cost.passesThrough(frame -> frame.method().startsWith("io.netty."));
  }

  /** The application's method. Without one, only a library's call that blocks can be named. */
  private static String placeOf(Cost cost) {
    if (!cost.line().isEmpty()) {
      return Callers.methodOf(cost.line());
    }
    return blocks(cost) ? cost.path().summary().call() : "";
  }

  private static boolean blocks(Cost cost) {
    return cost.path().isTimed()
        || BLOCKING.contains(cost.activity())
        || cost.passesThrough(
            frame ->
                frame.role() == CodeFrame.Role.PARKING
                    || BLOCKING_METHODS.stream().anyMatch(frame.method()::startsWith));
  }

  /** A stream may compute for long in all, and yet let go of the thread after each item. */
  private static boolean holdsLoop(List<Cost> alike) {
    RootProfile root = alike.get(0).root();
    double ns = Cost.ns(alike);
    if (root.route() == null || RoutesSection.runsOnce(root.id())) {
      return false;
    }
    return blocks(alike.get(0))
        ? ns >= (double) LEAST_BLOCKING_NS_PER_CALL * root.calls()
        : ns >= (double) LEAST_COMPUTING_NS_PER_CALL * root.calls()
            && counter(root, RoutesSection.EVENT_LOOP_HOLD) >= ns / 2;
  }

  private static Finding describe(
      Evidence evidence, List<Cost> costs, ToLongFunction<RootProfile> waitNs) {
    List<RootProfile> delayed =
        evidence.roots().stream().filter(root -> waitNs.applyAsLong(root) > 0).toList();
    List<RootProfile> holders =
        Cost.group(costs, Cost::root).stream().map(group -> group.get(0).root()).toList();
    // The roots that hold the thread are named even if they have not waited themselves.
    RootLosses losses =
        RootLosses.of(
            Stream.concat(holders.stream(), delayed.stream()).distinct().toList(),
            RootProfile::name,
            waitNs);
    List<Cost> main = Cost.group(costs, EventLoopRule::blocks).get(0);
    boolean blocks = blocks(main.get(0));
    Place place = new Place(costs, Cost::line);
    String method = placeOf(costs.get(0));
    String message =
        "%s %s on an event loop, for %s in each call of %s. %s"
            .formatted(
                Hotspot.withoutPackage(place.location().isEmpty() ? method : place.location()),
                blocks
                    ? "blocks in the activity "
                        + Cost.group(main, Cost::activity).get(0).get(0).activity()
                    : "computes",
                Phrases.time(
                    Cost.ns(costs)
                        / Math.max(1, holders.stream().mapToLong(RootProfile::calls).sum())),
                Phrases.list(holders.stream().map(RootProfile::name).toList()),
                delayed.isEmpty()
                    ? "No call was seen to wait behind it, but all that share the thread will."
                    : "Other calls waited %s for their turn behind it."
                        .formatted(Phrases.time((double) losses.totalNs())));
    double allNs =
        evidence.roots().stream()
            .mapToDouble(
                root -> (double) root.totalNs() + counter(root, RoutesSection.EVENT_LOOP_QUEUE))
            .sum();
    return new Finding(
        FindingKind.EVENT_LOOP_BLOCKED,
        holders.get(0).name(),
        place.location(),
        losses.totalNs(),
        message,
        (blocks ? FOR_BLOCKING : FOR_COMPUTING) + RISK,
        losses,
        method,
        place
            .details()
            .put(HotspotsSection.PERCENT, 100 * losses.totalNs() / Math.max(1, allNs))
            .build());
  }

  /** The tasks of one call may wait side by side, but never cost it more than it took. */
  private static long waitNs(RootProfile root, double ofNetty, double ofReactor) {
    long tasksNs = Math.min(root.totalNs(), counter(root, RoutesSection.EVENT_LOOP_WAIT));
    long requestsNs = counter(root, RoutesSection.EVENT_LOOP_QUEUE);
    return Math.round(ofNetty * (double) requestsNs + ofReactor * (double) tasksNs);
  }

  private static long counter(RootProfile root, Field<Long> field) {
    Row route = root.route();
    return route == null ? 0 : route.get(field, 0L);
  }
}
