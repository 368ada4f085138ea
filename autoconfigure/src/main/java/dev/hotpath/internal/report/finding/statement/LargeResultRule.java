package dev.hotpath.internal.report.finding.statement;

import static dev.hotpath.internal.report.database.ConnectionsSection.LARGE_RESULTS;
import static dev.hotpath.internal.report.database.ConnectionsSection.ROOT;
import static dev.hotpath.internal.report.database.ConnectionsSection.STATEMENT;
import static dev.hotpath.internal.report.finding.connection.ConnectionEvidence.sum;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.claim.Claim;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Finding;
import dev.hotpath.internal.report.claim.FindingRule;
import dev.hotpath.internal.report.claim.Phrases;
import dev.hotpath.internal.report.claim.Place;
import dev.hotpath.internal.report.claim.RootLosses;
import dev.hotpath.internal.report.finding.connection.ConnectionEvidence;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.schema.OutgoingSection;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A query that returns so many rows that going through them takes long. */
public final class LargeResultRule implements FindingRule {

  @Override
  public List<Claim> claims(Evidence evidence) {
    List<Claim> claims = new ArrayList<>();
    List<Row> all = ConnectionEvidence.rows(evidence, LARGE_RESULTS);
    for (List<Row> rows :
        ConnectionEvidence.group(all, Fields.TOTAL, row -> row.get(STATEMENT, ""))) {
      String sql = rows.get(0).get(STATEMENT, "");
      // Names in angle brackets stand for many statements.
      if (!sql.startsWith("<")) {
        List<Cost> costs = costsOf(evidence, sql, rows);
        claims.add(
            new Claim(
                FindingKind.LARGE_RESULT,
                0,
                costs,
                won -> rows.stream().anyMatch(row -> ConnectionEvidence.standsOut(evidence, row)),
                won -> describe(sql, rows, won, Cost.ns(costs) - Cost.ns(won))));
      }
    }
    return claims;
  }

  /** The statement's own time, and whatever runs under its line while the rows are read. */
  private static List<Cost> costsOf(Evidence evidence, String sql, List<Row> rows) {
    List<String> roots = ConnectionEvidence.roots(rows);
    String line = ConnectionEvidence.location(rows);
    return evidence.costs(
        cost ->
            roots.contains(cost.root().id())
                && (cost.path().isTimed()
                    ? cost.path().target().equals(sql)
                    : !line.isEmpty()
                        && (cost.line().equals(line)
                            || cost.passesThrough(frame -> frame.location().equals(line)))));
  }

  private static Finding describe(String sql, List<Row> rows, List<Cost> won, double takenNs) {
    long results = Math.max(1, sum(rows, Fields.CALLS));
    long allNs = sum(rows, Fields.TOTAL);
    double kept = Math.max(0, 1 - takenNs / Math.max(1, allNs));
    List<String> roots = ConnectionEvidence.roots(rows);
    String location = ConnectionEvidence.location(rows);
    String message =
        String.format(
            Locale.ROOT,
            "The statement %s returned about %,d rows in each of %d runs%s. Running it and going through its rows took %s each time.",
            Phrases.quote(sql),
            sum(rows, OutgoingSection.ROWS) / results,
            results,
            roots.isEmpty() ? "" : " for " + Phrases.list(roots),
            Phrases.time((double) allNs / results));
    String remedy =
        "Ask for one page of the rows, or let the database filter, count or add them"
            + " up. Pages need a unique order, or they can skip and repeat rows.";
    List<Cost> calls = won.stream().filter(cost -> cost.path().isTimed()).toList();
    return new Finding(
        FindingKind.LARGE_RESULT,
        sql,
        location,
        Math.round(kept * allNs),
        message,
        remedy,
        RootLosses.of(
            rows, row -> row.get(ROOT), row -> Math.round(kept * row.get(Fields.TOTAL, 0L))),
        sql,
        new Place(calls, call -> location).details().build());
  }
}
