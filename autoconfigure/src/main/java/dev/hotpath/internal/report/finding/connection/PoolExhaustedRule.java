package dev.hotpath.internal.report.finding.connection;

import static dev.hotpath.internal.report.database.ConnectionsSection.ACQUIRED;
import static dev.hotpath.internal.report.database.ConnectionsSection.ACTIVE;
import static dev.hotpath.internal.report.database.ConnectionsSection.AGE;
import static dev.hotpath.internal.report.database.ConnectionsSection.BLOCKING;
import static dev.hotpath.internal.report.database.ConnectionsSection.FAILED;
import static dev.hotpath.internal.report.database.ConnectionsSection.HELD;
import static dev.hotpath.internal.report.database.ConnectionsSection.HOLDERS;
import static dev.hotpath.internal.report.database.ConnectionsSection.HOLD_NANOS;
import static dev.hotpath.internal.report.database.ConnectionsSection.IDLE;
import static dev.hotpath.internal.report.database.ConnectionsSection.LOCATION;
import static dev.hotpath.internal.report.database.ConnectionsSection.NOT_OPENED;
import static dev.hotpath.internal.report.database.ConnectionsSection.OPEN_IN_VIEW;
import static dev.hotpath.internal.report.database.ConnectionsSection.ROOT;
import static dev.hotpath.internal.report.database.ConnectionsSection.TRANSACTION;
import static dev.hotpath.internal.report.database.ConnectionsSection.WAITERS;
import static dev.hotpath.internal.report.finding.connection.ConnectionEvidence.sum;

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
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.remedy.Risks;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Callers that wait because every connection is in use. It blames those who hold them, unless the
 * database gave no connections.
 */
public final class PoolExhaustedRule implements FindingRule {

  private static final Field<List<String>> VICTIMS = Field.texts("victims");

  /** A root that holds the connections for less than this share only suffers. */
  private static final double MOST_SHARE_OF_VICTIM = 0.1;

  @Override
  public List<Claim> claims(Evidence evidence) {
    List<Claim> claims = new ArrayList<>();
    for (Row source : evidence.rows(Sections.CONNECTIONS)) {
      List<Row> waiters = longestFirst(ConnectionEvidence.rows(source, WAITERS));
      List<Row> notOpened = longestFirst(ConnectionEvidence.rows(source, NOT_OPENED));
      List<Row> holders = holders(source);
      List<Finding> findings = new ArrayList<>();
      // When a database comes back, those who queued for it find the pool empty for a moment.
      if (sum(notOpened, Fields.TOTAL) > sum(waiters, Fields.TOTAL)) {
        notOpened = longestFirst(Stream.concat(notOpened.stream(), waiters.stream()).toList());
      } else if (standsOut(evidence, waiters) && sum(holders, BLOCKING) > 0) {
        findings.add(toFinding(source, holders, waiters));
      }
      if (standsOut(evidence, notOpened)) {
        findings.add(notOpened(source, notOpened));
      }
      for (Finding finding : findings) {
        // Advice to those who wait would point away from the cause. The costs do not say which
        // pool they waited for, so another pool must not lose its finding.
        List<Cost> waits = evidence.costs(cost -> cost.activity().equals(Activity.CONNECTION_WAIT));
        claims.add(Claim.of(finding, claims.isEmpty() ? waits : List.of()));
      }
    }
    return claims;
  }

  private static List<Row> longestFirst(List<Row> waiters) {
    return waiters.stream()
        .sorted(Comparator.comparing((Row row) -> row.get(Fields.TOTAL, 0L)).reversed())
        .toList();
  }

  /** The pool had room, so no holder is to blame. */
  private static Finding notOpened(Row source, List<Row> waiters) {
    String name = source.require(Fields.ID);
    long lostNs = sum(waiters, Fields.TOTAL);
    String message =
        "Connections of '%s' could not be opened. Callers failed to get one %s times while most of the pool was not in use, and waited %s in all."
            .formatted(name, sum(waiters, FAILED), Phrases.time((double) lostNs));
    String remedy =
        "Check that the database is up and can be reached, that it accepts this user, and that it"
            + " is below its limit of connections. The exception that the callers got has the"
            + " driver's reason as its cause. A larger pool would not help.";
    return new Finding(
        FindingKind.POOL_EXHAUSTED,
        name,
        "",
        lostNs,
        message,
        remedy,
        ConnectionEvidence.losses(waiters, Fields.TOTAL),
        name + " (not opened)");
  }

  private static boolean standsOut(Evidence evidence, List<Row> waiters) {
    return waiters.stream().anyMatch(waiter -> ConnectionEvidence.standsOut(evidence, waiter));
  }

  /** A leaked connection is never given back, so those that are held now count with their age. */
  private static List<Row> holders(Row source) {
    Stream<Row> open =
        source.get(HELD, List.of()).stream()
            .map(row -> row.toBuilder().put(BLOCKING, row.get(AGE)).put(ACTIVE, 1L).build());
    return Stream.concat(source.get(HOLDERS, List.of()).stream(), open).toList();
  }

  private static Finding toFinding(Row source, List<Row> holders, List<Row> waiters) {
    List<Row> worst =
        Collections.max(
            ConnectionEvidence.group(holders, BLOCKING, ConnectionEvidence::holderOf),
            Comparator.comparingLong(rows -> sum(rows, BLOCKING)));
    long lostNs = sum(waiters, Fields.TOTAL);
    long failed = sum(waiters, FAILED);
    List<String> victims = victims(holders, waiters);
    String message =
        "The pool of '%s' was empty %s times, and callers waited %s for it%s. %s held the connections the longest, with %s of their use at those times.%s%s"
            .formatted(
                source.require(Fields.ID),
                sum(waiters, Fields.CALLS),
                Phrases.time((double) lostNs),
                failed > 0 ? ", of whom " + failed + " got no connection" : "",
                ConnectionEvidence.describe(worst),
                Phrases.percent((double) sum(worst, BLOCKING), (double) sum(holders, BLOCKING)),
                describeHolds(worst),
                describeVictims(victims));
    return new Finding(
        FindingKind.POOL_EXHAUSTED,
        ConnectionEvidence.holderOf(worst.get(0)),
        ConnectionEvidence.location(worst),
        lostNs,
        message,
        remedy(worst),
        ConnectionEvidence.losses(waiters, Fields.TOTAL),
        source.require(Fields.ID),
        Row.builder().put(VICTIMS, victims).put(HOLDERS, blockers(holders)).build());
  }

  /** One row for each root and transaction that held a connection while others waited. */
  private static List<Row> blockers(List<Row> holders) {
    long allNs = sum(holders, BLOCKING);
    List<Row> blocking = holders.stream().filter(row -> row.get(BLOCKING, 0L) > 0).toList();
    return ConnectionEvidence.group(
            blocking, BLOCKING, row -> row.get(ROOT) + "\n" + row.get(TRANSACTION))
        .stream()
        .map(rows -> toBlocker(rows, allNs))
        .sorted(Comparator.comparing((Row row) -> row.require(BLOCKING)).reversed())
        .toList();
  }

  private static Row toBlocker(List<Row> rows, long allNs) {
    String location = ConnectionEvidence.location(rows);
    return Row.builder()
        .put(Fields.NAME, ConnectionEvidence.describe(rows))
        .put(ROOT, rows.get(0).get(ROOT))
        .put(TRANSACTION, rows.get(0).get(TRANSACTION))
        .put(LOCATION, location.isEmpty() ? null : location)
        .put(BLOCKING, sum(rows, BLOCKING))
        .put(HotspotsSection.PERCENT, 100.0 * sum(rows, BLOCKING) / allNs)
        .build();
  }

  private static String describeHolds(List<Row> worst) {
    long ended = sum(worst, ACQUIRED);
    long oldestNs = worst.stream().mapToLong(row -> row.get(AGE, 0L)).max().orElse(0);
    String past =
        ended == 0
            ? ""
            : " It keeps one for %s on average, and runs no statement for %s of that."
                .formatted(
                    Phrases.time((double) sum(worst, HOLD_NANOS) / ended),
                    Phrases.percent((double) sum(worst, IDLE), (double) sum(worst, HOLD_NANOS)));
    return past
        + (oldestNs == 0
            ? ""
            : " It still holds %s, the oldest for %s."
                .formatted(sum(worst, ACTIVE), Phrases.time((double) oldestNs)));
  }

  private static List<String> victims(List<Row> holders, List<Row> waiters) {
    Map<String, Long> heldNs = new HashMap<>();
    holders.forEach(row -> heldNs.merge(row.get(ROOT, ""), row.get(BLOCKING, 0L), Sums::add));
    double most = MOST_SHARE_OF_VICTIM * sum(holders, BLOCKING);
    return ConnectionEvidence.roots(waiters).stream()
        .filter(root -> heldNs.getOrDefault(root, 0L) < most)
        .toList();
  }

  private static String describeVictims(List<String> victims) {
    return victims.isEmpty()
        ? ""
        : " "
            + Phrases.list(victims)
            + (victims.size() == 1 ? " is only a victim." : " are only victims.");
  }

  private static String remedy(List<Row> worst) {
    long holdNs = sum(worst, HOLD_NANOS);
    if (sum(worst, AGE) > holdNs) {
      return "Look at the open calls of the thread that the connections section names. If it has moved on, the connection has leaked: close it with try-with-resources.";
    }
    if (sum(worst, OPEN_IN_VIEW) > holdNs / 2) {
      return "Set spring.jpa.open-in-view=false, so that a connection goes back to the pool"
          + " when its transaction ends."
          + Risks.NO_OPEN_IN_VIEW;
    }
    return sum(worst, IDLE) > holdNs / 2
        ? "Move remote calls and other work that needs no database out of the holder's"
            + " transaction. A larger pool would only put off the outage."
            + Risks.SHORTER_TRANSACTION
        : "Make the holder's statements faster or fewer. Enlarge the pool only if the database has capacity to spare.";
  }
}
