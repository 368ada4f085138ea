package dev.hotpath.internal.report.finding.statement;

import static dev.hotpath.internal.report.database.ConnectionsSection.FAILED;
import static dev.hotpath.internal.report.database.ConnectionsSection.ROOT;
import static dev.hotpath.internal.report.database.ConnectionsSection.STATEMENT;
import static dev.hotpath.internal.report.database.ConnectionsSection.TRANSACTION;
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
import dev.hotpath.internal.report.database.TransactionsSection;
import dev.hotpath.internal.report.finding.connection.ConnectionEvidence;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.remedy.Risks;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Statements that wait for rows which another transaction has locked. It blames that one. */
public final class RowLockRule implements FindingRule {

  private static final String SHORTEN =
      "Shorten the time from the holder's write to its commit: write last, and move remote calls"
          + " and other slow work out of its transaction. If all callers change one row, such as a"
          + " counter, spread it over several rows, or insert rows and add them up later."
          + Risks.SHORTER_TRANSACTION;

  private static final String FIND_HOLDER =
      "While a statement waits, ask the database who holds the row: pg_blocking_pids on"
          + " PostgreSQL, or sys.innodb_lock_waits on MariaDB and MySQL. Then shorten that"
          + " transaction. If they deadlock, make all transactions lock rows in one order.";

  @Override
  public List<Claim> claims(Evidence evidence) {
    Map<String, List<Row>> byHolder = new LinkedHashMap<>();
    for (List<Row> waits : LockWaits.byStatement(evidence).values()) {
      byHolder.computeIfAbsent(holders(waits).get(0), holder -> new ArrayList<>()).addAll(waits);
    }
    List<Claim> claims = new ArrayList<>();
    byHolder.forEach(
        (holder, waits) -> {
          waits.sort(Comparator.comparing((Row row) -> row.get(Fields.TOTAL, 0L)).reversed());
          claims.add(
              new Claim(
                  FindingKind.ROW_LOCK,
                  0,
                  costsOf(evidence, waits),
                  won ->
                      waits.stream().anyMatch(row -> ConnectionEvidence.standsOut(evidence, row)),
                  won -> describe(holder, waits, won)));
        });
    return claims;
  }

  /** The transactions that were waited for the longest come first. An unknown one is empty. */
  private static List<String> holders(List<Row> waits) {
    return ConnectionEvidence.group(waits, Fields.TOTAL, row -> row.get(TRANSACTION, "")).stream()
        .sorted(Comparator.comparingLong(rows -> -sum(rows, Fields.TOTAL)))
        .map(rows -> rows.get(0).get(TRANSACTION, ""))
        .toList();
  }

  private static List<Cost> costsOf(Evidence evidence, List<Row> waits) {
    return waits.stream()
        .flatMap(
            row ->
                evidence.callsTo(row.get(STATEMENT, "")).stream()
                    .filter(cost -> cost.root().id().equals(row.get(ROOT))))
        .distinct()
        .toList();
  }

  private static Finding describe(String holder, List<Row> waits, List<Cost> won) {
    String sql = waits.get(0).get(STATEMENT, "");
    long others = waits.stream().map(row -> row.get(STATEMENT)).distinct().count() - 1;
    long lostNs = sum(waits, Fields.TOTAL);
    long calls = sum(waits, Fields.CALLS);
    long failed = sum(waits, FAILED);
    List<String> roots = ConnectionEvidence.roots(waits);
    String message =
        "The statement %s%s waited %s%s for rows that another transaction had locked, for %s on average.%s %s"
            .formatted(
                Phrases.quote(sql),
                others == 0 ? "" : " and " + others + " more",
                calls == 1 ? "once" : calls + " times",
                roots.isEmpty() ? "" : " in " + Phrases.list(roots),
                Phrases.time((double) lostNs / Math.max(1, calls)),
                failed == 0 ? "" : " The database ended " + failed + " of the waits with an error.",
                describeHolders(holder, waits));
    String location =
        holder.isEmpty()
            ? new Place(won, Cost::line).location()
            : ConnectionEvidence.location(
                waits.stream().filter(row -> holder.equals(row.get(TRANSACTION))).toList());
    return new Finding(
        FindingKind.ROW_LOCK,
        holder.isEmpty() ? sql : TransactionsSection.shortName(holder),
        location,
        lostNs,
        message,
        holder.isEmpty() ? FIND_HOLDER : SHORTEN,
        ConnectionEvidence.losses(waits, Fields.TOTAL),
        holder.isEmpty() ? sql : holder,
        new Place(won, cost -> location).details().build());
  }

  private static String describeHolders(String main, List<Row> waits) {
    if (main.isEmpty()) {
      return "The holder is not known, and may be in another application or instance.";
    }
    List<String> others =
        holders(waits).stream()
            .filter(holder -> !holder.isEmpty() && !holder.equals(main))
            .map(TransactionsSection::shortName)
            .toList();
    return "The holder was %s%s."
        .formatted(
            TransactionsSection.shortName(main),
            others.isEmpty() ? "" : ", and at times " + Phrases.list(others));
  }
}
