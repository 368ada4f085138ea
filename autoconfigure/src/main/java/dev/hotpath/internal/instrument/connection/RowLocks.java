package dev.hotpath.internal.instrument.connection;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The transactions of one data source that have locked rows, and the statements that waited for
 * them. Its own monitor guards it.
 *
 * <p>We see tables, but no rows. A statement seems to have waited if other transactions had locks
 * in its table for most of its time, and it returned just as one of them ended, or once all had.
 * That also happens by chance, so each {@link Overlap} says how likely it was, and the finding
 * weighs the two.
 */
final class RowLocks {

  /** A quicker statement is not examined, which keeps the usual one cheap. */
  static final long LEAST_WAIT_NS = TimeUnit.MILLISECONDS.toNanos(2);

  /** How long after the holder's commit a waiter may return. It grows with the holder's time. */
  private static final long LEAST_DELAY_NS = TimeUnit.MILLISECONDS.toNanos(1);

  private static final long MOST_DELAY_NS = TimeUnit.MILLISECONDS.toNanos(20);
  private static final int HOLD_PER_DELAY = 8;

  private static final int MOST_OPEN = 1024;
  private static final int MOST_ENDED = 256;

  /** One transaction's locks in one table. */
  static final class Held {
    final String table;
    final String transaction;
    final @Nullable String location;
    private final ConnectionHold connection;
    private final long since;
    private State state = State.OPEN;
    private long endingSince;
    private long endedAt;

    Held(
        ConnectionHold connection,
        String table,
        String transaction,
        @Nullable String location,
        long since) {
      this.connection = connection;
      this.table = table;
      this.transaction = transaction;
      this.location = location;
      this.since = since;
    }

    private long until(long now) {
      return state == State.ENDED ? Math.min(now, endedAt) : now;
    }

    private long delayNs(long now) {
      long shareNs = (until(now) - since) / HOLD_PER_DELAY;
      return Math.max(LEAST_DELAY_NS, Math.min(MOST_DELAY_NS, shareNs));
    }

    /** The time around its end in which a statement that returns seems to have waited for it. */
    private long windowNs(long now) {
      return delayNs(now) + (state == State.OPEN ? 0 : Math.max(0, until(now) - endingSince));
    }

    private boolean hasJustEnded(long now) {
      return state != State.OPEN && endingSince <= now && now - until(now) <= delayNs(now);
    }
  }

  private enum State {
    OPEN,
    /** The database frees the locks at some moment during the commit or rollback. */
    ENDING,
    ENDED
  }

  /**
   * A statement's time beside other transactions' locks in its table.
   *
   * @param holder the transaction that it seems to have waited for, if any
   * @param chance how likely it was to seem so without waiting, from 0 to 1
   */
  record Overlap(@Nullable Held holder, long nanos, double chance) {}

  private final List<Held> open = new ArrayList<>();
  private final @Nullable Held[] ended = new Held[MOST_ENDED];
  private int nextEnded;

  synchronized void add(Held held) {
    if (open.size() < MOST_OPEN) {
      open.add(held);
    }
  }

  synchronized void ending(List<Held> locks, long now) {
    for (Held held : locks) {
      held.state = State.ENDING;
      held.endingSince = now;
    }
  }

  synchronized void ended(List<Held> locks, long now) {
    for (Held held : locks) {
      held.endingSince = held.state == State.OPEN ? now : held.endingSince;
      held.state = State.ENDED;
      held.endedAt = now;
      open.remove(held);
      ended[nextEnded] = held;
      nextEnded = (nextEnded + 1) % MOST_ENDED;
    }
  }

  /** Returns null if other transactions had locks in the table for less than half of this time. */
  synchronized @Nullable Overlap overlap(ConnectionHold own, String table, long start, long end) {
    List<Held> others = others(own, table, start, end);
    long coveredNs = 0;
    long coveredUntil = start;
    double chanceNs = 0;
    Held holder = null;
    for (Held held : others) {
      long until = held.until(end);
      coveredNs += Math.max(0, until - Math.max(coveredUntil, held.since));
      coveredUntil = Math.max(coveredUntil, until);
      double shareOfWindow = (double) held.windowNs(end) / (until - held.since + held.delayNs(end));
      chanceNs += shareOfWindow * (until - Math.max(start, held.since));
      if (held.hasJustEnded(end) && (holder == null || until > holder.until(end))) {
        holder = held;
      }
    }
    if (2 * coveredNs < end - start) {
      return null;
    }
    long lockedSince = Math.max(start, others.get(0).since);
    if (holder == null && lockedSince - start <= (end - start) / 4) {
      holder = lastIfAllEnded(others, end);
    }
    // By chance, the table is free at a statement's end up to twice as often as during it.
    double freeAtEnd = 2 * (1 - (double) coveredNs / (end - start));
    double chance = Math.min(1, Math.max(freeAtEnd, chanceNs / coveredNs));
    return new Overlap(holder, coveredUntil - lockedSince, chance);
  }

  /** On a busy machine a waiter returns late, but still before anybody else can have its row. */
  private static @Nullable Held lastIfAllEnded(List<Held> others, long end) {
    return others.stream().anyMatch(held -> held.state == State.OPEN)
        ? null
        : Collections.max(others, Comparator.comparingLong(held -> held.until(end) - end));
  }

  /**
   * The one other transaction that had locks in the table for all of this time, if there is one.
   */
  synchronized @Nullable Held holderThroughout(
      ConnectionHold own, String table, long start, long end) {
    List<Held> holders =
        others(own, table, start, end).stream()
            .filter(held -> held.since <= start && held.until(end) == end)
            .toList();
    return holders.stream().map(held -> held.transaction).distinct().count() == 1
        ? holders.get(0)
        : null;
  }

  /** The earliest first. */
  private List<Held> others(ConnectionHold own, String table, long start, long end) {
    List<Held> others = new ArrayList<>(open);
    for (Held held : ended) {
      if (held != null && held.endedAt > start) {
        others.add(held);
      }
    }
    others.removeIf(
        held -> held.connection == own || held.since >= end || !held.table.equals(table));
    others.sort(Comparator.comparingLong(held -> held.since));
    return others;
  }
}
