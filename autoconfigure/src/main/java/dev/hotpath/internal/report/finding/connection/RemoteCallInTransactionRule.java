package dev.hotpath.internal.report.finding.connection;

import static dev.hotpath.internal.report.database.ConnectionsSection.CALL;
import static dev.hotpath.internal.report.database.ConnectionsSection.LOCATION;
import static dev.hotpath.internal.report.database.ConnectionsSection.REMOTE_CALLS;
import static dev.hotpath.internal.report.database.ConnectionsSection.SAMPLES;
import static dev.hotpath.internal.report.database.ConnectionsSection.TRANSACTION;
import static dev.hotpath.internal.report.finding.connection.ConnectionEvidence.sum;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.claim.Claim;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Finding;
import dev.hotpath.internal.report.claim.FindingRule;
import dev.hotpath.internal.report.claim.Phrases;
import dev.hotpath.internal.report.claim.Prominence;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.remedy.Risks;
import dev.hotpath.internal.report.sampling.Hotspot;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A transaction that keeps its connection while it waits for another service. */
public final class RemoteCallInTransactionRule implements FindingRule {

  /** A quick look into a cache does not drain a pool. */
  private static final long LEAST_PER_CALL_NS = 5 * Evidence.MILLISECOND;

  @Override
  public List<Claim> claims(Evidence evidence) {
    List<Claim> claims = new ArrayList<>();
    List<Row> all = ConnectionEvidence.rows(evidence, REMOTE_CALLS);
    for (List<Row> rows :
        ConnectionEvidence.group(all, Fields.TOTAL, row -> row.get(TRANSACTION, ""))) {
      boolean enoughSamples = sum(rows, SAMPLES) >= Prominence.LEAST_SAMPLES;
      List<Row> calls =
          rows.stream().filter(row -> enoughSamples || row.get(SAMPLES) == null).toList();
      if (!calls.isEmpty() && isCostly(evidence, calls)) {
        claims.add(Claim.of(toFinding(calls), List.of()));
      }
    }
    return claims;
  }

  /** Either the calls are slow, or a transaction makes so many that they are slow together. */
  private static boolean isCostly(Evidence evidence, List<Row> calls) {
    String id = calls.get(0).get(TRANSACTION, "");
    long transactions =
        evidence.rows(Sections.TRANSACTIONS).stream()
            .filter(row -> row.require(Fields.ID).equals(id))
            .flatMap(row -> Stream.ofNullable(row.get(TimingFields.DURATION)))
            .mapToLong(Histogram::count)
            .sum();
    long timed = calls.get(0).get(Fields.CALLS, 0L);
    return sum(calls, Fields.TOTAL) / Math.max(1, transactions) >= LEAST_PER_CALL_NS
        || (timed > 0 && calls.get(0).get(Fields.TOTAL, 0L) / timed >= LEAST_PER_CALL_NS);
  }

  private static Finding toFinding(List<Row> calls) {
    Row largest = calls.get(0);
    long lostNs = sum(calls, Fields.TOTAL);
    String location = largest.get(LOCATION, "");
    List<String> names =
        calls.stream().map(RemoteCallInTransactionRule::nameOf).distinct().toList();
    String message =
        "%s held a database connection for %s while it waited for %s%s.%s"
            .formatted(
                ConnectionEvidence.describe(calls),
                Phrases.time((double) lostNs),
                Phrases.list(names),
                ConnectionEvidence.from(location),
                sum(calls, SAMPLES) > 0 ? " The time is estimated from stack samples." : "");
    String remedy =
        "Make the call before the transaction begins or after its method has returned,"
            + " or split the transaction in two around it. An after-commit callback still"
            + " holds the connection. If the call must stay, give it a short timeout."
            + Risks.SHORTER_TRANSACTION;
    return new Finding(
        FindingKind.REMOTE_CALL_IN_TRANSACTION,
        ConnectionEvidence.holderOf(largest),
        location,
        lostNs,
        message,
        remedy,
        ConnectionEvidence.losses(calls, Fields.TOTAL),
        largest.get(TRANSACTION, ""));
  }

  private static String nameOf(Row call) {
    String name = call.get(CALL, "");
    return call.get(SAMPLES) == null ? Phrases.quote(name) : Hotspot.withoutPackage(name);
  }
}
