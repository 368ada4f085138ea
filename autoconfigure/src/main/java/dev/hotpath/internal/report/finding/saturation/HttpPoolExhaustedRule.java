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
import dev.hotpath.internal.report.saturation.HttpLibrary;
import dev.hotpath.internal.report.saturation.LimitedResource;
import dev.hotpath.internal.report.saturation.SaturationSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Calls that wait because an HTTP client has no free connection to their host. */
public final class HttpPoolExhaustedRule implements FindingRule {

  private record Pool(HttpLibrary library, String host, Row row) {

    long waitNs() {
      return row.get(SaturationSection.WAIT, 0L);
    }
  }

  /** The wait of one root's calls to one row of {@code http}. */
  private record CalleeWait(RootProfile root, String callee, double ns) {}

  @Override
  public List<Claim> claims(Evidence evidence) {
    List<Pool> pools =
        LimitedResource.HTTP_POOL.rowsIn(evidence.rows(Sections.SATURATION)).stream()
            .flatMap(HttpPoolExhaustedRule::poolOf)
            .filter(pool -> pool.waitNs() > 0)
            .sorted(Comparator.comparingLong(Pool::waitNs).reversed())
            .toList();
    if (pools.isEmpty()) {
      return List.of();
    }
    Map<Pool, List<CalleeWait>> byPool = new LinkedHashMap<>();
    for (RootProfile root : evidence.roots()) {
      root.poolWaitByCallee()
          .forEach(
              (callee, ns) ->
                  byPool
                      .computeIfAbsent(poolFor(callee, pools), pool -> new ArrayList<>())
                      .add(new CalleeWait(root, callee, ns)));
    }
    List<Claim> claims = new ArrayList<>();
    byPool.forEach(
        (pool, waits) -> {
          if (standsOut(waits)) {
            // The costs do not say which pool they waited for, so only the first claim takes them.
            List<Cost> costs =
                evidence.costs(
                    cost -> claims.isEmpty() && cost.activity().equals(Activity.HTTP_POOL_WAIT));
            claims.add(Claim.of(describe(evidence, pool, waits), costs));
          }
        });
    return claims;
  }

  private static Stream<Pool> poolOf(Row row) {
    String name = row.require(Fields.ID);
    return Stream.of(HttpLibrary.values())
        .filter(library -> name.startsWith(library.poolName("")))
        .map(library -> new Pool(library, name.substring(library.poolName("").length()), row));
  }

  /** A call beyond the limit on names has no host, and goes to the pool with the most waiting. */
  private static Pool poolFor(String callee, List<Pool> pools) {
    String target = callee.substring(callee.indexOf(' ') + 1);
    return pools.stream()
        .filter(pool -> target.startsWith(pool.host() + "/"))
        .findFirst()
        .orElse(pools.get(0));
  }

  private static boolean standsOut(List<CalleeWait> waits) {
    Map<RootProfile, Double> byRoot = new LinkedHashMap<>();
    waits.forEach(wait -> byRoot.merge(wait.root(), wait.ns(), Double::sum));
    return byRoot.entrySet().stream()
        .anyMatch(
            wait ->
                wait.getValue() >= Prominence.LEAST_SHARE * wait.getKey().totalNs()
                    || wait.getValue()
                        >= (double) Prominence.NOTICEABLE_NS * wait.getKey().calls());
  }

  private static Finding describe(Evidence evidence, Pool pool, List<CalleeWait> waits) {
    String name = pool.row().require(Fields.ID);
    RootLosses losses =
        RootLosses.of(waits, wait -> wait.root().name(), wait -> Math.round(wait.ns()));
    List<Cost> calls =
        waits.stream()
            .flatMap(wait -> evidence.callsTo(wait.callee(), wait.root()).stream())
            .distinct()
            .toList();
    Place place = new Place(calls, Cost::line);
    String message =
        ("%s waited %s for a connection of %s, which allows %s to that host. Up to %s waited at once."
                + " The other service had not yet received those calls.")
            .formatted(
                Phrases.list(losses.names()),
                Phrases.time((double) losses.totalNs()),
                name,
                pool.row().get(SaturationSection.LIMIT, 0L),
                pool.row().get(SaturationSection.MAX_WAITING, 0L));
    String remedy =
        pool.library().remedy()
            + " More connections send that service more calls at once, and it may not keep up. If"
            + " the pool is also full while traffic is light, look for responses that are never closed.";
    return new Finding(
        FindingKind.HTTP_POOL_EXHAUSTED,
        name,
        place.location(),
        losses.totalNs(),
        message,
        remedy,
        losses,
        name,
        place.details().build());
  }
}
