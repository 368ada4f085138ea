package dev.hotpath.internal.report.finding.saturation;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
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
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.saturation.LimitedResource;
import dev.hotpath.internal.report.saturation.SaturationSection;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Requests that wait for one of the server's threads. It names the roots that hold those. */
public final class RequestQueueRule implements FindingRule {

  /** From this load on, the processors have no room for more threads' work. */
  private static final double FULL_PROCESSORS = 0.8;

  /** More threads would only join a wait that has this share of the holders' time. */
  private static final double MOST_QUEUEING = 0.25;

  /** Below this share of the holders' time, their computing does not limit the server. */
  private static final double LEAST_COMPUTING = 0.25;

  private record Holder(RootProfile root, double share) {}

  @Override
  public List<Claim> claims(Evidence evidence) {
    List<RootProfile> requests =
        evidence.roots().stream()
            .filter(
                root ->
                    root.route() != null
                        && !root.id().startsWith("@")
                        && !RoutesSection.runsOnce(root.id()))
            .toList();
    double calls = requests.stream().mapToDouble(root -> (double) root.calls()).sum();
    List<Claim> claims = new ArrayList<>();
    for (Row server : LimitedResource.SERVER_THREADS.rowsIn(evidence.rows(Sections.SATURATION))) {
      long waitNs = server.get(SaturationSection.WAIT, 0L);
      if (waitNs > 0
          && waitNs >= Prominence.LEAST_SHARE * server.get(SaturationSection.BUSY, 0L)
          && waitNs >= calls * Evidence.MILLISECOND) {
        // A request has no route while it waits, and each waits as long as the next.
        RootLosses losses =
            RootLosses.of(
                requests, RootProfile::name, root -> (long) (waitNs * (root.calls() / calls)));
        claims.add(Claim.of(describe(evidence, server, calls, losses), List.of()));
      }
    }
    return claims;
  }

  private static Finding describe(Evidence evidence, Row server, double calls, RootLosses losses) {
    String name = server.require(Fields.ID);
    long waitNs = server.get(SaturationSection.WAIT, 0L);
    List<Row> held =
        server.get(SaturationSection.HOLDERS, List.of()).stream()
            .sorted(Comparator.comparingLong((Row row) -> -row.get(SaturationSection.BUSY, 0L)))
            .toList();
    double heldNs =
        held.stream().mapToDouble(row -> (double) row.get(SaturationSection.BUSY, 0L)).sum();
    List<Holder> holders = new ArrayList<>();
    for (Row row : held) {
      RootProfile root = evidence.root(row.get(SaturationSection.ROOT, ""));
      if (root != null) {
        holders.add(new Holder(root, row.get(SaturationSection.BUSY, 0L) / Math.max(1, heldNs)));
      }
    }
    String message =
        "Requests waited %s for a thread of %s, which has %s for them.%s Up to %s waited at once."
            .formatted(
                Phrases.time((double) waitNs),
                name,
                server.get(SaturationSection.LIMIT, 0L),
                calls == 0
                    ? ""
                    : " That is %s for each request, which no route's duration includes."
                        .formatted(Phrases.time(waitNs / calls)),
                server.get(SaturationSection.MAX_WAITING, 0L));
    List<Cost> work = List.of();
    if (!held.isEmpty()) {
      String main = held.get(0).get(SaturationSection.ROOT, "");
      RootProfile root = evidence.root(main);
      work = root == null ? List.of() : mainWork(evidence, root);
      message +=
          " %s held %s of the threads at those times%s."
              .formatted(
                  main,
                  Phrases.percent((double) held.get(0).get(SaturationSection.BUSY, 0L), heldNs),
                  work.isEmpty() ? "" : ", mostly in the activity " + work.get(0).activity());
    }
    Place place = new Place(work, Cost::line);
    return new Finding(
        FindingKind.REQUEST_QUEUE,
        name,
        place.location(),
        waitNs,
        message,
        remedy(evidence, name, holders),
        losses,
        name,
        place.details().put(SampleNodes.SAMPLES, null).put(FindingsSection.SITES, null).build());
  }

  /** The costs of the activity that has most of the root's time, if one has. */
  private static List<Cost> mainWork(Evidence evidence, RootProfile root) {
    return Cost.group(evidence.costsOf(root), Cost::activity).stream()
        .filter(costs -> 2 * Cost.ns(costs) > root.totalNs())
        .filter(costs -> !costs.get(0).activity().equals(Activity.UNKNOWN))
        .findFirst()
        .orElse(List.of());
  }

  private static String remedy(Evidence evidence, String server, List<Holder> holders) {
    if (holders.stream().mapToDouble(Holder::share).sum() < 0.5) {
      return "The requests that hold the threads have not ended, or have no route. Look at the"
          + " section inflight to see what they wait for. More threads may only get stuck too.";
    }
    if (shareOf(holders, part -> part.activity().isQueueing()) >= MOST_QUEUEING) {
      return "Do not add threads: they would only join the wait for a connection, a lock or a task that"
          + " holds up those you have. Remove that wait first.";
    }
    double waiting =
        shareOf(
            holders,
            part ->
                part.activity().equals(Activity.SLEEP)
                    || part.activity().equals(Activity.NETWORK)
                    || part.activity().equals(Activity.SQL)
                    || part.activity().isServiceCall());
    if (1 - waiting >= LEAST_COMPUTING && !hasSpareProcessors(evidence)) {
      return "Make the holder's work cheaper, or give the application more processors or instances."
          + " More threads help only if they wait for something else, or if processors are idle.";
    }
    String property = server.startsWith(SaturationSection.JETTY) ? "jetty" : "tomcat";
    return "Make the holder faster, or raise server.%s.threads.max. More threads also take more memory,"
            .formatted(property)
        + " and send more calls at once to the database and to other services, which may not keep"
        + " up.";
  }

  /** A mean over the whole span would hide a burst, so every period must have had room. */
  private static boolean hasSpareProcessors(Evidence evidence) {
    Row processor = evidence.starvation().processor();
    if (processor == null || processor.get(SaturationSection.CAPACITY) == null) {
      return false;
    }
    return Stream.concat(
            Stream.of(processor), processor.get(SaturationSection.HISTORY, List.of()).stream())
        .allMatch(
            period ->
                period.get(SaturationSection.BUSY, 0L)
                    <= FULL_PROCESSORS * period.get(SaturationSection.CAPACITY, 0L));
  }

  private static double shareOf(List<Holder> holders, Predicate<RootProfile.ActivityTime> wanted) {
    double share = 0;
    for (Holder holder : holders) {
      double ns =
          holder.root().activities().stream()
              .filter(wanted)
              .mapToDouble(part -> (double) part.ns())
              .sum();
      share += holder.share() * ns / Math.max(1, holder.root().totalNs());
    }
    return share / holders.stream().mapToDouble(Holder::share).sum();
  }
}
