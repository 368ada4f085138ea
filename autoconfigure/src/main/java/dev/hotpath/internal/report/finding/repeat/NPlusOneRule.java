package dev.hotpath.internal.report.finding.repeat;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.claim.Claim;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Finding;
import dev.hotpath.internal.report.claim.FindingRule;
import dev.hotpath.internal.report.claim.Place;
import dev.hotpath.internal.report.claim.Prominence;
import dev.hotpath.internal.report.claim.RootLosses;
import dev.hotpath.internal.report.database.RepeatFields;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * Calls that one request repeats, where one call could do: an N+1, the same read again, or writes
 * that are not batched.
 */
public final class NPlusOneRule implements FindingRule {
  private static final int MOST_SITES = 10;

  @Override
  public List<Claim> claims(Evidence evidence) {
    RepeatCauses causes = new RepeatCauses(evidence, allStored(evidence));
    return causes.causes().stream().map(cause -> claim(causes, cause)).toList();
  }

  /** The rows of the calls that reached the threshold in some request. */
  static List<Row> stored(Evidence evidence) {
    return allStored(evidence).stream().filter(NPlusOneRule::reachesThreshold).toList();
  }

  private static List<Row> allStored(Evidence evidence) {
    return evidence.snapshot().sections().containsKey(Sections.FINDINGS)
        ? evidence.rows(Sections.FINDINGS).stream()
            .filter(row -> Repeats.kindOf(row) != null)
            .toList()
        : fromAverages(evidence);
  }

  private static boolean reachesThreshold(Row stored) {
    return stored.get(RepeatFields.REACHES_THRESHOLD, stored.get(RepeatFields.PATTERN) == null);
  }

  private static Claim claim(RepeatCauses causes, List<Repeats> cause) {
    boolean reached = cause.stream().anyMatch(repeats -> reachesThreshold(repeats.stored));
    Set<Cost> costs = new LinkedHashSet<>();
    Map<Cost, Repeats> overhead = new HashMap<>();
    for (Repeats repeats : cause) {
      costs.addAll(repeats.site.calls());
      costs.addAll(causes.overheadOf(repeats));
      causes.overheadOf(repeats).forEach(cost -> overhead.put(cost, repeats));
    }
    if (!reached) {
      neededCalls(cause).forEach(costs::remove);
    }
    Function<List<Cost>, Map<Repeats, Double>> losses =
        won -> {
          Map<Repeats, Double> lostNs = new LinkedHashMap<>();
          cause.forEach(repeats -> lostNs.put(repeats, repeats.callsNs() * repeats.goneShare()));
          for (Cost cost : won) {
            Repeats of = overhead.get(cost);
            if (of != null) {
              lostNs.merge(of, cost.ns() * of.repeatedShare() * of.goneShare(), Double::sum);
            }
          }
          return lostNs;
        };
    return new Claim(
        cause.get(0).kind(),
        0,
        List.copyOf(costs),
        won -> reached || isMuchOfARoot(losses.apply(won)),
        won -> {
          Map<Repeats, Double> lostNs = losses.apply(won);
          return describe(cause, reached, repeats -> lostNs.getOrDefault(repeats, 0.0));
        });
  }

  /** The read that remains may be slow in itself, so its time is left to other findings. */
  private static List<Cost> neededCalls(List<Repeats> cause) {
    List<Cost> needed = new ArrayList<>();
    Map<Row, Double> leftNs = new HashMap<>();
    cause.forEach(
        repeats ->
            leftNs.merge(
                repeats.stored,
                Cost.ns(repeats.site.calls()) - repeats.callsNs() * repeats.goneShare(),
                Double::sum));
    for (Repeats repeats : cause) {
      for (Cost call : repeats.site.calls()) {
        if (call.ns() <= leftNs.getOrDefault(repeats.stored, 0.0)) {
          leftNs.merge(repeats.stored, -call.ns(), Double::sum);
          needed.add(call);
        }
      }
    }
    return needed;
  }

  private static boolean isMuchOfARoot(Map<Repeats, Double> lostNs) {
    Map<RootProfile, Double> byRoot = new HashMap<>();
    lostNs.forEach((repeats, ns) -> byRoot.merge(repeats.root, ns, Double::sum));
    return byRoot.entrySet().stream()
        .anyMatch(root -> root.getValue() >= Prominence.LEAST_SHARE * root.getKey().totalNs());
  }

  private static Finding describe(
      List<Repeats> cause, boolean reached, ToDoubleFunction<Repeats> lostNs) {
    // A site is one loop in one root, with the loops inside it.
    Map<List<String>, List<Repeats>> bySite = new LinkedHashMap<>();
    for (Repeats repeats : cause) {
      List<String> key =
          List.of(RepeatCauses.outermostLoopOf(repeats, cause).line(), repeats.root.name());
      bySite.computeIfAbsent(key, absent -> new ArrayList<>()).add(repeats);
    }
    ToDoubleFunction<List<Repeats>> sum = site -> site.stream().mapToDouble(lostNs).sum();
    List<Map.Entry<List<String>, List<Repeats>>> sites = new ArrayList<>(bySite.entrySet());
    sites.sort(Comparator.comparingDouble(site -> -sum.applyAsDouble(site.getValue())));
    List<Row> rows = new ArrayList<>();
    for (var site : sites.subList(0, Math.min(MOST_SITES, sites.size()))) {
      double percent =
          100 * sum.applyAsDouble(site.getValue()) / Math.max(1, sum.applyAsDouble(cause));
      rows.add(
          Place.site(site.getKey().get(0), percent)
              .put(FindingsSection.ROOT, site.getKey().get(1))
              .put(
                  FindingsSection.CALLS_PER_REQUEST,
                  site.getValue().stream().mapToDouble(repeats -> repeats.perRequest).sum())
              .build());
    }
    String location = sites.get(0).getKey().get(0);
    List<Repeats> main = sites.get(0).getValue();
    Repeats first = main.get(0);
    FindingKind kind = first.kind();
    List<Row> stored =
        Stream.concat(Stream.of(first), cause.stream())
            .map(repeats -> repeats.stored)
            .distinct()
            .toList();
    RootLosses losses =
        RootLosses.of(
            cause,
            repeats -> repeats.root.name(),
            repeats -> Math.round(lostNs.applyAsDouble(repeats)));
    Row details =
        new Place(first.site.calls(), call -> location)
            .details()
            .put(FindingsSection.SITES, rows.size() > 1 ? rows : null)
            .put(
                RepeatFields.ASSOCIATIONS,
                AssociationTexts.toField(AssociationTexts.loadedBy(stored)))
            .put(
                RepeatFields.REACHES_THRESHOLD,
                (reached && kind != FindingKind.N_PLUS_ONE) ? Boolean.TRUE : null)
            .build();
    return new Finding(
        kind,
        first.root.name(),
        location,
        losses.totalNs(),
        RepeatTexts.message(main, stored, sites.size() - 1),
        RepeatTexts.remedy(kind, stored),
        losses,
        cause.get(0).callee(),
        details);
  }

  /** Older snapshots have only each root's mean number of calls. */
  private static List<Row> fromAverages(Evidence evidence) {
    List<Row> rows = new ArrayList<>();
    for (Section section : Sections.TIMED) {
      for (Row callee : evidence.rows(section)) {
        for (Row link : evidence.rootsCalling(callee)) {
          RootProfile root = Objects.requireNonNull(evidence.root(link.require(Fields.ID)));
          String id = callee.require(Fields.ID);
          if (link.get(Fields.CALLS, 0L) / RepeatFields.DEFAULT_THRESHOLD >= root.calls()
              && !id.startsWith("<")) {
            rows.add(
                link.toBuilder()
                    .put(FindingsSection.ROOT, root.id())
                    .put(FindingsSection.CALLEE, id)
                    .put(FindingsSection.REQUESTS, root.calls())
                    .build());
          }
        }
      }
    }
    return rows;
  }
}
