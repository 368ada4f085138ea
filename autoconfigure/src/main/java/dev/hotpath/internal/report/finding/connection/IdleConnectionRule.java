package dev.hotpath.internal.report.finding.connection;

import static dev.hotpath.internal.report.database.ConnectionsSection.ACQUIRED;
import static dev.hotpath.internal.report.database.ConnectionsSection.HOLDERS;
import static dev.hotpath.internal.report.database.ConnectionsSection.LONG_IDLE;
import static dev.hotpath.internal.report.database.ConnectionsSection.LONG_IDLE_HOLDS;
import static dev.hotpath.internal.report.database.ConnectionsSection.OPEN_IN_VIEW;
import static dev.hotpath.internal.report.database.ConnectionsSection.REMOTE_CALLS;
import static dev.hotpath.internal.report.database.ConnectionsSection.ROOT;
import static dev.hotpath.internal.report.database.ConnectionsSection.SAMPLES;
import static dev.hotpath.internal.report.finding.connection.ConnectionEvidence.sum;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.claim.Claim;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Finding;
import dev.hotpath.internal.report.claim.FindingRule;
import dev.hotpath.internal.report.claim.Phrases;
import dev.hotpath.internal.report.claim.Prominence;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.remedy.Risks;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** A connection that is kept while no statement runs, for a reason that no other rule has named. */
public final class IdleConnectionRule implements FindingRule {

  private static final FindingKind KIND = FindingKind.IDLE_CONNECTION;

  /**
   * First requests, collections and a busy machine also leave a connection idle, but only now and
   * then.
   */
  private static final int LEAST_HOLDS = 3;

  private static final double LEAST_SHARE_OF_HOLDS = 0.25;
  private static final long LEAST_OF_FEW_NS = 5000 * Evidence.MILLISECOND;

  @Override
  public List<Claim> claims(Evidence evidence) {
    List<Row> inView = new ArrayList<>();
    List<Row> others = new ArrayList<>();
    List<Row> remoteCalls = ConnectionEvidence.rows(evidence, REMOTE_CALLS);
    for (Row holder : ConnectionEvidence.rows(evidence, HOLDERS)) {
      long idleNs = holder.get(LONG_IDLE, 0L);
      if (!isHabit(holder)) {
        continue;
      }
      if (holder.get(OPEN_IN_VIEW, 0L) > idleNs / 2) {
        inView.add(holder);
      } else if (sampledRemoteNs(remoteCalls, holder) < idleNs / 2) {
        others.add(holder);
      }
    }
    List<Claim> claims = new ArrayList<>();
    ConnectionEvidence.group(inView, OPEN_IN_VIEW, row -> "")
        .forEach(holders -> claims.add(Claim.of(openInView(holders), List.of())));
    ConnectionEvidence.group(others, LONG_IDLE, ConnectionEvidence::holderOf)
        .forEach(holders -> claims.add(Claim.of(idle(holders), List.of())));
    return claims;
  }

  private static boolean isHabit(Row holder) {
    long holds = holder.get(LONG_IDLE_HOLDS, 0L);
    return holds >= LEAST_SHARE_OF_HOLDS * holder.get(ACQUIRED, 0L)
        && (holds >= LEAST_HOLDS || holder.get(LONG_IDLE, 0L) >= LEAST_OF_FEW_NS);
  }

  /** Timed remote calls are no part of the long idle time, but sampled ones are. */
  private static long sampledRemoteNs(List<Row> remoteCalls, Row holder) {
    List<Row> sampled =
        remoteCalls.stream()
            .filter(
                call ->
                    call.get(SAMPLES) != null && Objects.equals(call.get(ROOT), holder.get(ROOT)))
            .toList();
    return sum(sampled, SAMPLES) < Prominence.LEAST_SAMPLES ? 0 : sum(sampled, Fields.TOTAL);
  }

  private static Finding openInView(List<Row> holders) {
    List<String> roots = ConnectionEvidence.roots(holders);
    String subject = roots.isEmpty() ? "open-in-view" : roots.get(0);
    long lostNs = sum(holders, OPEN_IN_VIEW);
    String message =
        "Open-in-view kept a database connection until the end of %s requests%s. It lay idle outside any transaction for %s each time."
            .formatted(
                sum(holders, LONG_IDLE_HOLDS),
                roots.isEmpty() ? "" : " of " + Phrases.list(roots),
                Phrases.time((double) lostNs / Math.max(1, sum(holders, LONG_IDLE_HOLDS))));
    String remedy = "Set spring.jpa.open-in-view=false." + Risks.NO_OPEN_IN_VIEW;
    return new Finding(
        KIND,
        subject,
        ConnectionEvidence.location(holders),
        lostNs,
        message,
        remedy,
        ConnectionEvidence.losses(holders, OPEN_IN_VIEW),
        "open-in-view");
  }

  private static Finding idle(List<Row> holders) {
    String subject = ConnectionEvidence.holderOf(holders.get(0));
    String location = ConnectionEvidence.location(holders);
    long lostNs = sum(holders, LONG_IDLE);
    long holds = sum(holders, LONG_IDLE_HOLDS);
    String message =
        "%s held a database connection %s times without running a statement, for %s each time."
            .formatted(
                ConnectionEvidence.describe(holders),
                holds,
                Phrases.time((double) lostNs / Math.max(1, holds)));
    String remedy =
        "Do the work that needs no database before taking the connection, or after"
            + " giving it back. The hotspots of the route show what that work is."
            + Risks.SHORTER_TRANSACTION;
    return new Finding(
        KIND,
        subject,
        location,
        lostNs,
        message,
        remedy,
        ConnectionEvidence.losses(holders, LONG_IDLE),
        subject);
  }
}
