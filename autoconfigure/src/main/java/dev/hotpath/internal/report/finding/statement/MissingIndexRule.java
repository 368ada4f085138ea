package dev.hotpath.internal.report.finding.statement;

import static dev.hotpath.internal.report.database.PlansSection.COLUMNS;
import static dev.hotpath.internal.report.database.PlansSection.CREATE_INDEX;
import static dev.hotpath.internal.report.database.PlansSection.NEEDED_ROWS;
import static dev.hotpath.internal.report.database.PlansSection.READ_ROWS;
import static dev.hotpath.internal.report.database.PlansSection.TABLE;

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
import dev.hotpath.internal.report.database.PlansSection;
import dev.hotpath.internal.report.database.PlansSection.Purpose;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.sampling.RootProfile;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Statements whose plans scan or sort a table that an index would spare. */
public final class MissingIndexRule implements FindingRule {

  @Override
  public List<Claim> claims(Evidence evidence) {
    StatementTimes times = new StatementTimes(evidence);
    List<IndexGain> gains = new ArrayList<>();
    for (Row statement : times.statements()) {
      String sql = statement.require(Fields.ID);
      Row plan = times.planOf(sql);
      if (plan != null) {
        gains.add(IndexGain.of(statement, plan, times));
      }
    }
    gains.removeIf(gain -> gain.ns() <= 0);
    gains.sort(Comparator.comparingDouble(gain -> -gain.ns()));
    List<Row> all = gains.stream().flatMap(gain -> gain.indexes().stream()).toList();
    Map<String, List<IndexGain>> byIndex = new LinkedHashMap<>();
    for (IndexGain gain : gains) {
      String create = widest(gain.indexes().get(0), all).get(CREATE_INDEX, "");
      byIndex.computeIfAbsent(create, absent -> new ArrayList<>()).add(gain);
    }
    return byIndex.values().stream().map(some -> claim(evidence, some, all)).toList();
  }

  /** An index also serves whoever needs only its first columns, so one is enough for both. */
  private static Row widest(Row index, List<Row> all) {
    Row widest = index;
    for (Row other : all) {
      List<String> columns = widest.get(COLUMNS, List.of());
      List<String> others = other.get(COLUMNS, List.of());
      // Directions matter to a sort by several columns.
      boolean anyDirection = !PlansSection.isFor(index, Purpose.ORDER) || columns.size() == 1;
      if (anyDirection
          && other.get(TABLE, "").equals(index.get(TABLE))
          && others.size() > columns.size()
          && Collections.indexOfSubList(others, columns) == 0) {
        widest = other;
      }
    }
    return widest;
  }

  private static Claim claim(Evidence evidence, List<IndexGain> gains, List<Row> all) {
    List<Row> indexes =
        gains.stream()
            .flatMap(gain -> gain.indexes().stream())
            .map(index -> widest(index, all))
            .collect(
                Collectors.toMap(
                    index -> index.get(CREATE_INDEX, ""),
                    index -> index,
                    (first, later) -> first,
                    LinkedHashMap::new))
            .values()
            .stream()
            .toList();
    return new Claim(
        FindingKind.MISSING_INDEX,
        0,
        gains.stream().flatMap(gain -> evidence.callsTo(gain.sql()).stream()).toList(),
        won -> standsOut(evidence, gains, won),
        won -> describe(evidence, gains, indexes, won));
  }

  private static boolean standsOut(Evidence evidence, List<IndexGain> gains, List<Cost> won) {
    boolean noticeable =
        gains.stream()
            .anyMatch(gain -> gain.ns() / gain.durations().count() >= Prominence.NOTICEABLE_NS);
    return noticeable
        || losses(evidence, gains, won).stream()
            .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue, Long::sum))
            .entrySet()
            .stream()
            .anyMatch(
                loss -> {
                  RootProfile root = evidence.root(loss.getKey());
                  return root != null && loss.getValue() >= Prominence.LEAST_SHARE * root.totalNs();
                });
  }

  /** What each root would gain on each statement. */
  private static List<Map.Entry<String, Long>> losses(
      Evidence evidence, List<IndexGain> gains, List<Cost> won) {
    List<Map.Entry<String, Long>> losses = new ArrayList<>();
    for (IndexGain gain : gains) {
      for (Row link : evidence.rootsCalling(gain.statement())) {
        String root = link.require(Fields.ID);
        List<Cost> calls =
            evidence.callsTo(gain.sql()).stream()
                .filter(cost -> cost.root().id().equals(root))
                .toList();
        long ns = Math.min(link.get(Fields.TOTAL, 0L), gain.durations().sum());
        losses.add(Map.entry(root, Math.round(gain.share() * wonShare(calls, won) * ns)));
      }
    }
    losses.removeIf(loss -> loss.getValue() == 0);
    return losses;
  }

  private static double wonShare(List<Cost> calls, List<Cost> won) {
    double all = Cost.ns(calls);
    return all == 0 ? 1 : Cost.ns(calls.stream().filter(won::contains).toList()) / all;
  }

  private static Finding describe(
      Evidence evidence, List<IndexGain> gains, List<Row> indexes, List<Cost> won) {
    IndexGain main = gains.get(0);
    RootLosses losses =
        RootLosses.of(losses(evidence, gains, won), Map.Entry::getKey, Map.Entry::getValue);
    double lostNs =
        gains.stream()
            .mapToDouble(gain -> gain.ns() * wonShare(evidence.callsTo(gain.sql()), won))
            .sum();
    String message =
        "The statement %s takes %s on average, and ran %s times%s. %s%s"
            .formatted(
                Phrases.quote(main.sql()),
                Phrases.time((double) main.durations().mean()),
                main.durations().count(),
                ranFor(evidence, main),
                main.indexes().stream()
                    .map(MissingIndexRule::describeScan)
                    .collect(Collectors.joining(" ")),
                switch (gains.size()) {
                  case 1 -> "";
                  case 2 -> " One more statement needs the same index.";
                  default -> " " + (gains.size() - 1) + " more statements need the same index.";
                });
    Place place = new Place(won, Cost::line);
    return new Finding(
        FindingKind.MISSING_INDEX,
        main.sql(),
        place.location(),
        Math.round(lostNs),
        message,
        remedy(indexes),
        losses,
        PlansSection.describe(indexes.get(0)),
        place
            .details()
            .put(PlansSection.PLAN, main.plan().get(PlansSection.PLAN))
            .put(PlansSection.INDEXES, indexes)
            .build());
  }

  private static String ranFor(Evidence evidence, IndexGain gain) {
    List<String> roots =
        evidence.rootsCalling(gain.statement()).stream()
            .map(link -> link.require(Fields.ID))
            .toList();
    return roots.isEmpty() ? "" : " for " + Phrases.list(roots);
  }

  private static String describeScan(Row index) {
    String rows =
        String.format(
            Locale.ROOT, "about %,d rows of %s", index.get(READ_ROWS, 0L), index.get(TABLE, ""));
    String columns = String.join(", ", index.get(COLUMNS, List.of()));
    if (PlansSection.isFor(index, Purpose.FOREIGN_KEY)) {
      return "For each row that it deletes, the database reads %s, because the foreign key (%s) has no index."
          .formatted(rows, columns);
    }
    if (PlansSection.isFor(index, Purpose.ORDER)) {
      return "It sorts %s to return a few, because no index has the order (%s)."
          .formatted(rows, columns);
    }
    return String.format(
        Locale.ROOT,
        "It reads %s and needs about %,d, because its %s no index on (%s).",
        rows,
        Math.max(1, index.get(NEEDED_ROWS, 0L)),
        PlansSection.isFor(index, Purpose.JOIN) ? "join has" : "conditions have",
        columns);
  }

  private static String remedy(List<Row> indexes) {
    String statements =
        indexes.stream()
            .map(index -> index.get(CREATE_INDEX, "") + ";")
            .collect(Collectors.joining(" "));
    String building =
        statements.startsWith("create index concurrently")
            ? "It does not block writes, but it must run outside a transaction, and a failed build leaves an invalid index to drop."
            : statements.endsWith("lock=none;")
                ? "It fails rather than block writes while it builds, but it needs a brief lock, for which it waits behind open transactions."
                : "H2 blocks writes to the table while it builds an index.";
    return "Run: %s %s An index takes space, and slows each write to its table a little."
        .formatted(statements, building);
  }
}
