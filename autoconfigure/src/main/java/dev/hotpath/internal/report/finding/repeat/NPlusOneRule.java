package dev.hotpath.internal.report.finding.repeat;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.cause.Callers;
import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.cause.RepeatSite;
import dev.hotpath.internal.report.claim.Claim;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Finding;
import dev.hotpath.internal.report.claim.FindingRule;
import dev.hotpath.internal.report.claim.Phrases;
import dev.hotpath.internal.report.claim.Place;
import dev.hotpath.internal.report.claim.RootLosses;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Calls that one request repeats many times, where one call could do. */
public final class NPlusOneRule implements FindingRule {
  private static final int DEFAULT_THRESHOLD = 10;
  private static final int MOST_SITES = 10;

  /**
   * The repeats of one callee from one line of one root.
   *
   * @param repeats the stored row, which is of all the root's lines together
   * @param share this line's part of the time in that row
   */
  private record Repeats(
      RootProfile root, Row repeats, RepeatSite site, double share, double perRequest) {

    String callee() {
      return repeats.get(FindingsSection.CALLEE, "");
    }

    String line() {
      return site.line().isEmpty() ? repeats.get(HotspotsSection.LOCATION, "") : site.line();
    }

    double callsNs() {
      return share * repeats.get(Fields.TOTAL, 0L);
    }

    /** One call would remain in each request. */
    double goneShare() {
      return 1 - 1 / perRequest;
    }

    /** The part of the line's costs that lies in the requests which reached the threshold. */
    double repeatedShare() {
      return Math.min(1, callsNs() / Math.max(1, Cost.ns(site.calls())));
    }
  }

  @Override
  public List<Claim> claims(Evidence evidence) {
    List<Repeats> all = new ArrayList<>();
    for (Row row : stored(evidence)) {
      RootProfile root = evidence.root(row.get(FindingsSection.ROOT, ""));
      if (root != null) {
        all.addAll(byLine(root, row, evidence.callsTo(row.get(FindingsSection.CALLEE, ""), root)));
      }
    }
    all.sort(Comparator.comparingDouble(repeats -> -repeats.callsNs()));
    return byCause(all).stream().map(cause -> claim(evidence, cause)).toList();
  }

  /** The rows of the calls that reached the threshold in some request. */
  static List<Row> stored(Evidence evidence) {
    return evidence.snapshot().sections().containsKey(Sections.FINDINGS)
        ? evidence.rows(Sections.FINDINGS)
        : fromAverages(evidence);
  }

  private static List<Repeats> byLine(RootProfile root, Row row, List<Cost> calls) {
    double perRequest =
        (double) row.get(Fields.CALLS, 0L) / Math.max(1, row.get(FindingsSection.REQUESTS, 0L));
    double allCalls = countOf(calls);
    List<Repeats> lines = new ArrayList<>();
    for (RepeatSite site : RepeatSite.of(calls)) {
      double share = Cost.ns(site.calls()) / Math.max(1, Cost.ns(calls));
      double own = perRequest * (allCalls > 0 ? countOf(site.calls()) / allCalls : share);
      // A line that makes the same call once is no part of the loop.
      if (own >= 1.5) {
        lines.add(new Repeats(root, row, site, share, own));
      }
    }
    return lines.isEmpty()
        ? List.of(new Repeats(root, row, new RepeatSite("", calls, false), 1, perRequest))
        : lines;
  }

  /**
   * Joins the calls that one method's loop makes, directly or in an inner loop, and then the loops
   * whose costliest call is the same.
   */
  private static Collection<List<Repeats>> byCause(List<Repeats> all) {
    Map<String, List<Repeats>> byLoop = new LinkedHashMap<>();
    for (Repeats repeats : all) {
      String line = outermostLoopOf(repeats, all).line();
      String key = line.isEmpty() ? repeats.root().id() : Callers.methodOf(line);
      byLoop.computeIfAbsent(key, absent -> new ArrayList<>()).add(repeats);
    }
    Map<String, List<Repeats>> byCallee = new LinkedHashMap<>();
    for (List<Repeats> loop : byLoop.values()) {
      byCallee.computeIfAbsent(loop.get(0).callee(), absent -> new ArrayList<>()).addAll(loop);
    }
    return byCallee.values();
  }

  /** A loop around it that repeats calls of its own multiplies these too. */
  private static Repeats outermostLoopOf(Repeats inner, List<Repeats> all) {
    List<Cost> calls = inner.site().calls();
    List<String> path = calls.isEmpty() ? List.of() : Callers.callPath(calls.get(0).frames());
    return all.stream()
        .filter(outer -> outer.root() == inner.root() && outer.site().inLoop())
        .filter(outer -> path.indexOf(outer.line()) > path.indexOf(inner.line()))
        .max(Comparator.comparingInt(outer -> path.indexOf(outer.line())))
        .orElse(inner);
  }

  private static Claim claim(Evidence evidence, List<Repeats> cause) {
    Map<Cost, Repeats> owners = new LinkedHashMap<>();
    cause.forEach(repeats -> repeats.site().calls().forEach(call -> owners.put(call, repeats)));
    Map<Cost, Repeats> overhead = new LinkedHashMap<>();
    for (Repeats repeats : cause) {
      if (!repeats.site().calls().isEmpty()) {
        repeats.site().overhead(evidence.costsOf(repeats.root())).stream()
            .filter(cost -> !owners.containsKey(cost))
            .forEach(cost -> overhead.putIfAbsent(cost, repeats));
      }
    }
    List<Cost> costs = Stream.concat(owners.keySet().stream(), overhead.keySet().stream()).toList();
    return new Claim(
        FindingKind.N_PLUS_ONE,
        0,
        costs,
        won -> true,
        won -> {
          IdentityHashMap<Repeats, Double> lostNs = new IdentityHashMap<>();
          cause.forEach(repeats -> lostNs.put(repeats, repeats.callsNs() * repeats.goneShare()));
          for (Cost cost : won) {
            Repeats of = overhead.get(cost);
            if (of != null) {
              lostNs.merge(of, cost.ns() * of.repeatedShare() * of.goneShare(), Double::sum);
            }
          }
          return describe(cause, repeats -> lostNs.getOrDefault(repeats, 0.0));
        });
  }

  private static Finding describe(List<Repeats> cause, ToDoubleFunction<Repeats> lostNs) {
    // A site is one loop in one root, with the loops inside it.
    Map<List<String>, List<Repeats>> bySite = new LinkedHashMap<>();
    for (Repeats repeats : cause) {
      List<String> key = List.of(outermostLoopOf(repeats, cause).line(), repeats.root().name());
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
                  site.getValue().stream().mapToDouble(Repeats::perRequest).sum())
              .build());
    }
    String location = sites.get(0).getKey().get(0);
    List<Repeats> main = sites.get(0).getValue();
    Repeats first = main.get(0);
    RootLosses losses =
        RootLosses.of(
            cause,
            repeats -> repeats.root().name(),
            repeats -> Math.round(lostNs.applyAsDouble(repeats)));
    Row details =
        new Place(first.site().calls(), call -> location)
            .details()
            .put(FindingsSection.SITES, rows.size() > 1 ? rows : null)
            .build();
    return new Finding(
        FindingKind.N_PLUS_ONE,
        first.root().name(),
        location,
        losses.totalNs(),
        message(main, sites.size() - 1),
        first.repeats().get(FindingsSection.REMEDY, "Ask for all the items in one call."),
        losses,
        cause.get(0).callee(),
        details);
  }

  private static String message(List<Repeats> site, int otherSites) {
    Repeats first = site.get(0);
    long more = Math.round(site.stream().skip(1).mapToDouble(Repeats::perRequest).sum());
    return "%s ran %s about %s times in each of %s calls.%s%s"
        .formatted(
            first.root().name(),
            Phrases.quote(first.callee()),
            Math.round(first.perRequest()),
            first.repeats().get(FindingsSection.REQUESTS, 0L),
            more == 0 ? "" : " About %s other calls are repeated with it.".formatted(more),
            otherSites == 0
                ? ""
                : " It is also repeated in %s."
                    .formatted(otherSites == 1 ? "one other place" : otherSites + " other places"));
  }

  private static double countOf(List<Cost> calls) {
    return calls.stream().mapToDouble(call -> call.path().calls()).sum();
  }

  /** Older snapshots have only each root's mean number of calls. */
  private static List<Row> fromAverages(Evidence evidence) {
    List<Row> rows = new ArrayList<>();
    for (Section section : Sections.TIMED) {
      for (Row callee : evidence.rows(section)) {
        for (Row link : evidence.rootsCalling(callee)) {
          RootProfile root = Objects.requireNonNull(evidence.root(link.require(Fields.ID)));
          String id = callee.require(Fields.ID);
          if (link.get(Fields.CALLS, 0L) / DEFAULT_THRESHOLD >= root.calls()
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
