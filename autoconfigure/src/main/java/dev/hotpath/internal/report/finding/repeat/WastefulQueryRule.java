package dev.hotpath.internal.report.finding.repeat;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.claim.Claim;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Finding;
import dev.hotpath.internal.report.claim.FindingRule;
import dev.hotpath.internal.report.claim.Phrases;
import dev.hotpath.internal.report.claim.Place;
import dev.hotpath.internal.report.claim.Prominence;
import dev.hotpath.internal.report.claim.RootLosses;
import dev.hotpath.internal.report.database.RepeatFields;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** Queries of which the ORM keeps few rows: it cuts a page itself, or joins multiply the rows. */
public final class WastefulQueryRule implements FindingRule {

  @Override
  public List<Claim> claims(Evidence evidence) {
    List<Claim> claims = new ArrayList<>();
    for (FindingKind kind : List.of(FindingKind.IN_MEMORY_PAGING, FindingKind.CARTESIAN_FETCH)) {
      Map<String, List<Row>> byMethod = new LinkedHashMap<>();
      evidence.rows(Sections.FINDINGS).stream()
          .filter(row -> kind.key().equals(row.get(RepeatFields.PATTERN)))
          .filter(row -> evidence.root(row.get(FindingsSection.ROOT, "")) != null)
          .filter(row -> !row.get(RepeatFields.ASSOCIATIONS, List.of()).isEmpty())
          .sorted(Comparator.comparingLong(row -> -row.get(Fields.TOTAL, 0L)))
          .forEach(
              row ->
                  byMethod
                      .computeIfAbsent(
                          row.get(RepeatFields.METHOD, sqlOf(row)), absent -> new ArrayList<>())
                      .add(row));
      byMethod.values().forEach(rows -> claims.add(claim(evidence, kind, rows)));
    }
    return claims;
  }

  private static Claim claim(Evidence evidence, FindingKind kind, List<Row> rows) {
    List<Cost> costs = rows.stream().flatMap(row -> costsOf(evidence, row)).distinct().toList();
    return new Claim(
        kind,
        0,
        costs,
        won ->
            rows.stream()
                .anyMatch(
                    row ->
                        wastedNs(row) >= Prominence.LEAST_SHARE * rootOf(evidence, row).totalNs()
                            || wastedNs(row)
                                >= (double) Prominence.NOTICEABLE_NS * row.get(Fields.CALLS, 1L)),
        won -> describe(evidence, kind, rows, won, keptShare(costs, won)));
  }

  /** The statement's own time, and the ORM's work under its line. */
  private static Stream<Cost> costsOf(Evidence evidence, Row row) {
    String line = row.get(HotspotsSection.LOCATION, "");
    return evidence.costsOf(rootOf(evidence, row)).stream()
        .filter(
            cost ->
                cost.path().isTimed()
                    ? cost.path().target().equals(sqlOf(row))
                    : !line.isEmpty()
                        && cost.passesThrough(frame -> frame.location().equals(line)));
  }

  /** The stored time is without that of other statements, so only its own can be taken. */
  private static double keptShare(List<Cost> costs, List<Cost> won) {
    double all = Cost.ns(timed(costs));
    return all == 0 ? 1 : Cost.ns(timed(won)) / all;
  }

  private static Finding describe(
      Evidence evidence, FindingKind kind, List<Row> rows, List<Cost> won, double kept) {
    Row first = rows.get(0);
    String method = first.get(RepeatFields.METHOD, "A query");
    String location = first.get(HotspotsSection.LOCATION, "");
    List<Row> fetched =
        rows.stream()
            .flatMap(row -> row.get(RepeatFields.ASSOCIATIONS, List.of()).stream())
            .toList();
    List<String> names = AssociationTexts.names(fetched);
    RootLosses losses =
        RootLosses.of(
            rows, row -> rootOf(evidence, row).name(), row -> Math.round(kept * wastedNs(row)));
    long runs = Math.max(1, sum(rows, Fields.CALLS));
    boolean paging = kind == FindingKind.IN_MEMORY_PAGING;
    String message =
        String.format(
            Locale.ROOT,
            "%s fetches %s%s. The statement %s returned about %,d rows where %,d would do, in each of %d runs for %s.",
            method,
            AssociationTexts.and(names),
            paging
                ? " in a paged query, so Hibernate reads the whole result and cuts the page in memory"
                : " in one query, and these joins multiply its rows",
            Phrases.quote(sqlOf(first)),
            sum(rows, OutgoingSection.ROWS) / runs,
            sum(rows, RepeatFields.NEEDED_ROWS) / runs,
            runs,
            Phrases.list(losses.names()));
    String moved =
        AssociationTexts.and(paging || names.size() == 1 ? names : names.subList(1, names.size()));
    String remedy =
        "Take %s out of the query's join fetch or entity graph, and put @BatchSize(size = 100) on %s instead. A lazy collection is then loaded when it is first read, which must be in the same session.%s"
            .formatted(
                moved,
                moved.contains(" and ") ? "each" : "it",
                paging ? " Pages need a unique order, or they can skip and repeat rows." : "");
    return new Finding(
        kind,
        sqlOf(first),
        location,
        losses.totalNs(),
        message,
        remedy,
        losses,
        sqlOf(first),
        new Place(timed(won), call -> location)
            .details()
            .put(RepeatFields.ASSOCIATIONS, AssociationTexts.toField(fetched))
            .build());
  }

  private static double wastedNs(Row row) {
    double needed =
        (double) row.get(RepeatFields.NEEDED_ROWS, 0L)
            / Math.max(1, row.get(OutgoingSection.ROWS, 0L));
    return row.get(Fields.TOTAL, 0L) * Math.max(0, 1 - needed);
  }

  private static List<Cost> timed(List<Cost> costs) {
    return costs.stream().filter(cost -> cost.path().isTimed()).toList();
  }

  private static RootProfile rootOf(Evidence evidence, Row row) {
    return Objects.requireNonNull(evidence.root(row.get(FindingsSection.ROOT, "")));
  }

  private static String sqlOf(Row row) {
    return row.get(FindingsSection.CALLEE, "");
  }

  private static long sum(List<Row> rows, Field<Long> field) {
    return rows.stream().mapToLong(row -> row.get(field, 0L)).reduce(0, Sums::add);
  }
}
