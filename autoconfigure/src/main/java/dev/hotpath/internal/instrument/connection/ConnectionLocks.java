package dev.hotpath.internal.instrument.connection;

import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.database.ConnectionsSection;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tells the source's {@link RowLocks} what one connection locks, and counts its waits for others.
 */
public final class ConnectionLocks {

  private static final int MOST_TABLES = 16;

  private final ConnectionSource source;
  private final ConnectionHold connection;
  private final List<RowLocks.Held> held = new ArrayList<>(0);

  ConnectionLocks(ConnectionSource source, ConnectionHold connection) {
    this.source = source;
    this.connection = connection;
  }

  /**
   * Notes a statement that has succeeded.
   *
   * @param transaction null if there is none, so that its locks have ended with it
   * @param pausedNs how much of its time was a pause of the collector
   */
  public void statementEnded(
      Operation statement, @Nullable String transaction, long start, long end, long pausedNs) {
    String table = LockedTables.of(statement);
    if (table == null) {
      return;
    }
    // After a pause, a commit and a statement return together although neither waited.
    if (end - start >= RowLocks.LEAST_WAIT_NS && 2 * pausedNs < end - start) {
      RowLocks.Overlap overlap = source.rowLocks.overlap(connection, table, start, end);
      if (overlap != null) {
        add(statement, overlap, false);
      }
    }
    if (transaction != null && held.size() < MOST_TABLES && !holds(table)) {
      RowLocks.Held locks =
          new RowLocks.Held(connection, table, transaction, statement.location, end);
      held.add(locks);
      source.rowLocks.add(locks);
    }
  }

  /** Notes a statement that failed because the database ended its wait for a lock. */
  public void waitFailed(Operation statement, long start, long end) {
    String table = LockedTables.of(statement);
    if (table != null) {
      RowLocks.Held holder = source.rowLocks.holderThroughout(connection, table, start, end);
      add(statement, new RowLocks.Overlap(holder, end - start, 0), true);
    }
  }

  /** Notes that a commit or a rollback begins. */
  public void ending(long now) {
    if (!held.isEmpty()) {
      source.rowLocks.ending(held, now);
    }
  }

  public void ended(long now) {
    if (!held.isEmpty()) {
      source.rowLocks.ended(held, now);
      held.clear();
    }
  }

  private boolean holds(String table) {
    for (int i = 0; i < held.size(); i++) {
      if (held.get(i).table.equals(table)) {
        return true;
      }
    }
    return false;
  }

  private void add(Operation statement, RowLocks.Overlap overlap, boolean failed) {
    RowLocks.Held holder = overlap.holder();
    boolean waited = failed || holder != null;
    synchronized (source.lock) {
      Breakdown.Entry entry =
          source.lockWaits.entry(
              connection.rootName(), statement.id(), holder == null ? null : holder.transaction);
      if (holder != null && holder.location != null && !holder.location.isEmpty()) {
        entry.location = holder.location;
      }
      entry
          .counters()
          .add(Fields.CALLS, waited ? 1 : 0)
          .add(ConnectionsSection.FAILED, failed ? 1 : 0)
          .add(Fields.TOTAL, waited ? overlap.nanos() : 0)
          .add(ConnectionsSection.OVERLAP, overlap.nanos())
          .add(ConnectionsSection.BY_CHANCE, Math.round(overlap.chance() * overlap.nanos()));
    }
  }
}
