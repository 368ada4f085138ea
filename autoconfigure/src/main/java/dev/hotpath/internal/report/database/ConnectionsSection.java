package dev.hotpath.internal.report.database;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;
import dev.hotpath.internal.report.schema.OutgoingSection;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The connections of each data source: who holds them, who waits, and what is done with them. */
public final class ConnectionsSection extends AbstractSection {

  public static final Field<Long> ACQUIRED = Field.counter("acquired", Kind.COUNT);

  /** Requests for a connection that ended in an exception, such as the pool's timeout. */
  public static final Field<Long> FAILED = Field.counter("failed", Kind.COUNT);

  public static final Field<Long> ACTIVE = Field.gauge("active", Kind.COUNT);
  public static final Field<Long> WAITING = Field.gauge("waiting", Kind.COUNT);

  /** The most connections that the pool gives out, where that is known. */
  public static final Field<Long> POOL_SIZE = Field.gauge("poolSize", Kind.COUNT);

  public static final Field<Histogram> WAIT = Field.durations("wait");
  public static final Field<Histogram> HOLD = Field.durations("hold");

  /** The time that connections were held while no statement ran on them. */
  public static final Field<Long> IDLE = Field.counter("idleNs", Kind.NANOS);

  public static final Field<String> ROOT = Field.key("root");
  public static final Field<String> TRANSACTION = Field.key("transaction");
  public static final Field<String> LOCATION = Field.text("location");
  public static final Field<Long> HOLD_NANOS = Field.counter("holdNs", Kind.NANOS);
  public static final Field<Long> MAX_HOLD = Field.peak("maxHoldNs", Kind.NANOS);

  /** The time of those holds during which another caller found the pool empty. */
  public static final Field<Long> BLOCKING = Field.counter("blockingNs", Kind.NANOS);

  /**
   * The holds that were idle for long, and not because of a timed remote call or a large result.
   */
  public static final Field<Long> LONG_IDLE_HOLDS = Field.counter("longIdleHolds", Kind.COUNT);

  public static final Field<Long> LONG_IDLE = Field.counter("longIdleNs", Kind.NANOS);

  /** The part of the long idle time in which only open-in-view kept the connection. */
  public static final Field<Long> OPEN_IN_VIEW = Field.counter("openInViewNs", Kind.NANOS);

  /** Those who have held a connection and given it back. */
  public static final Field<List<Row>> HOLDERS =
      nested(
          "holders",
          ROOT,
          TRANSACTION,
          LOCATION,
          ACQUIRED,
          HOLD_NANOS,
          MAX_HOLD,
          IDLE,
          BLOCKING,
          LONG_IDLE_HOLDS,
          LONG_IDLE,
          OPEN_IN_VIEW);

  // These are labels rather than keys, so that two connections are never merged into one.
  public static final Field<String> HELD_FOR = Field.text("root");
  public static final Field<String> HELD_IN = Field.text("transaction");
  public static final Field<Long> AGE = Field.peak("ageNs", Kind.NANOS);

  /** The connections that are held at the moment of reading, the oldest first. */
  public static final Field<List<Row>> HELD =
      nested("held", HELD_FOR, HELD_IN, LOCATION, Fields.THREAD, AGE);

  /** The roots that found the pool empty, and how long they waited. */
  public static final Field<List<Row>> WAITERS =
      nested("waiters", ROOT, Fields.CALLS, FAILED, Fields.TOTAL);

  /** The roots that got no connection although the pool had room, and how long they waited. */
  public static final Field<List<Row>> NOT_OPENED =
      nested("notOpened", ROOT, Fields.CALLS, FAILED, Fields.TOTAL);

  public static final Field<String> CALL = Field.key("call");
  public static final Field<Long> SAMPLES = Field.counter("samples", Kind.COUNT);

  /** Remote calls inside a transaction. A timed one has calls, and any other has samples. */
  public static final Field<List<Row>> REMOTE_CALLS =
      nested("remoteCalls", ROOT, TRANSACTION, CALL, LOCATION, Fields.CALLS, SAMPLES, Fields.TOTAL);

  public static final Field<String> STATEMENT = Field.key("statement");

  /** Queries that returned many rows. Their time runs from the execution to the last row read. */
  public static final Field<List<Row>> LARGE_RESULTS =
      nested(
          "largeResults",
          ROOT,
          STATEMENT,
          LOCATION,
          Fields.CALLS,
          OutgoingSection.ROWS,
          OutgoingSection.MAX_ROWS,
          Fields.TOTAL);

  /** The time that a statement ran while other transactions had locks in its table. */
  public static final Field<Long> OVERLAP = Field.counter("overlapNs", Kind.NANOS);

  /** The part of the overlap that would look like a wait even if the rows were different ones. */
  public static final Field<Long> BY_CHANCE = Field.counter("byChanceNs", Kind.NANOS);

  /**
   * Statements that ran beside others' locks. Their calls and total are those that returned just as
   * the transaction ended, or that failed for a lock. The location is where it took its locks.
   */
  public static final Field<List<Row>> LOCK_WAITS =
      nested(
          "lockWaits",
          ROOT,
          STATEMENT,
          TRANSACTION,
          LOCATION,
          Fields.CALLS,
          FAILED,
          Fields.TOTAL,
          OVERLAP,
          BY_CHANCE);

  private static final Shape SHAPE =
      Shape.of(
          Fields.ID,
          ACQUIRED,
          FAILED,
          ACTIVE,
          WAITING,
          POOL_SIZE,
          WAIT,
          HOLD,
          IDLE,
          HOLDERS,
          HELD,
          WAITERS,
          NOT_OPENED,
          LOCK_WAITS,
          REMOTE_CALLS,
          LARGE_RESULTS);

  // A table shows no nested rows, so these sum them up.
  private static final Field<String> MAIN_HOLDERS = Field.text("mainHolders");
  private static final Field<String> OLDEST_HOLDER = Field.text("oldestHolder");
  private static final Field<String> OLDEST_THREAD = Field.text("oldestThread");
  private static final Field<Long> OLDEST_AGE = Field.peak("oldestAgeNs", Kind.NANOS);

  public ConnectionsSection() {
    super(
        "connections",
        SHAPE,
        "No data source is measured. Each DataSource bean appears here, unless profiling.sql.enabled is false.",
        TableLayout.of(
            "Connections",
            "hold.totalNs",
            Column.of("Acquired", ACQUIRED),
            Column.of("Failed", FAILED),
            Column.of("Active", ACTIVE),
            Column.of("Pool", POOL_SIZE),
            Column.of("Waiting", WAITING),
            Column.of("Wait max", Kind.NANOS, "wait", "maxNs"),
            Column.of("Wait total", Kind.NANOS, "wait", "totalNs"),
            Column.of("Hold max", Kind.NANOS, "hold", "maxNs"),
            Column.of("Hold total", Kind.NANOS, "hold", "totalNs"),
            Column.of("Idle", IDLE)),
        TableLayout.of(
            "Connection holders",
            "hold.totalNs",
            Column.of("Share of the hold time", MAIN_HOLDERS)),
        TableLayout.of(
            "Oldest connection held now",
            OLDEST_AGE.key(),
            Column.of("Age", OLDEST_AGE),
            Column.of("Holder", OLDEST_HOLDER),
            Column.of("Thread", OLDEST_THREAD)),
        TableLayout.of(
            "Connection times",
            "hold.totalNs",
            Column.percentiles("Wait", Kind.NANOS, "wait"),
            Column.percentiles("Hold", Kind.NANOS, "hold")));
  }

  /** Names a holder in words, such as {@code Orders.place in POST /orders}. */
  public static String describe(@Nullable String root, @Nullable String transaction) {
    if (transaction == null) {
      return root == null ? "code outside any request or transaction" : root;
    }
    return TransactionsSection.shortName(transaction) + (root == null ? "" : " in " + root);
  }

  @Override
  public List<Row> present(List<Row> stored, Presentation presentation) {
    return stored.stream().map(row -> presentOne(row, presentation)).toList();
  }

  private static Row presentOne(Row stored, Presentation presentation) {
    List<Row> holders = named(stored, HOLDERS, HOLD_NANOS);
    List<Row> held = named(stored, HELD, AGE);
    Row.Builder row =
        presentation
            .copy(SHAPE, stored)
            .put(HOLDERS, holders)
            .put(HELD, held)
            .put(MAIN_HOLDERS, mainHolders(holders));
    for (Field<List<Row>> field :
        List.of(WAITERS, NOT_OPENED, LOCK_WAITS, REMOTE_CALLS, LARGE_RESULTS)) {
      row.put(field, largestFirst(stored, field, Fields.TOTAL));
    }
    if (!held.isEmpty()) {
      Row oldest = held.get(0);
      row.put(OLDEST_HOLDER, oldest.get(Fields.NAME))
          .put(OLDEST_THREAD, oldest.get(Fields.THREAD))
          .put(OLDEST_AGE, oldest.get(AGE));
    }
    return row.build();
  }

  private static @Nullable String mainHolders(List<Row> holders) {
    long all = holders.stream().mapToLong(row -> row.get(HOLD_NANOS, 0L)).reduce(0, Sums::add);
    return all == 0
        ? null
        : holders.stream()
            .limit(3)
            .map(
                row ->
                    row.get(Fields.NAME)
                        + " "
                        + Math.round(100.0 * row.get(HOLD_NANOS, 0L) / all)
                        + "%")
            .collect(Collectors.joining(", "));
  }

  private static List<Row> named(Row source, Field<List<Row>> holders, Field<Long> order) {
    return largestFirst(source, holders, order).stream()
        .map(
            row ->
                row.toBuilder()
                    .put(Fields.NAME, describe(row.get(ROOT), row.get(TRANSACTION)))
                    .build())
        .toList();
  }

  private static List<Row> largestFirst(Row source, Field<List<Row>> rows, Field<Long> order) {
    return source.get(rows, List.of()).stream()
        .sorted(Comparator.comparing((Row row) -> row.get(order, 0L)).reversed())
        .toList();
  }

  private static Field<List<Row>> nested(String key, Field<?>... fields) {
    Shape shape = Shape.of(fields);
    return Field.rows(key, () -> shape);
  }
}
