package dev.hotpath;

import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * The figures at one moment; immutable. Accessors here and in the rows have the names of the
 * endpoint's JSON fields. Times are in nanoseconds, and what was not measured is null.
 */
public interface Report {

  /** The application's name. */
  String application();

  /** When measuring started, or was last reset. */
  Instant startedAt();

  /** The time since {@link #startedAt()}. */
  long elapsedNs();

  /** Whether measuring is paused. */
  boolean paused();

  /** What looks wrong, and what to try. */
  List<Warning> warnings();

  /** What to change, the most costly first. */
  default List<FindingRow> findings() {
    return List.of();
  }

  /** The lines and library calls that the roots' time goes to, the largest first. */
  default List<HotspotRow> hotspots() {
    return List.of();
  }

  /** The lines that allocate, the largest first. It needs {@code profiling.allocation.sites}. */
  default List<AllocationRow> allocations() {
    return List.of();
  }

  /** Measured methods and blocks, the largest total first. */
  List<FunctionRow> functions();

  /** The function with this id or name, if it was called. */
  default Optional<FunctionRow> function(String idOrName) {
    return functions().stream()
        .filter(row -> row.id().equals(idOrName) || row.name().equals(idOrName))
        .findFirst();
  }

  /** Requests served, by method and route template, the largest total first. */
  List<RouteRow> routes();

  /** SQL statements, commits and waits for a connection, the largest total first. */
  List<OutgoingRow> sql();

  /** Transactions by the method that began them, the largest total first. */
  default List<TransactionRow> transactions() {
    return List.of();
  }

  /** The connections of each data source. */
  default List<ConnectionRow> connections() {
    return List.of();
  }

  /** Outgoing HTTP calls, the largest total first. */
  List<OutgoingRow> http();

  /** Other outgoing calls, such as those to Redis or a message broker, the largest total first. */
  default List<OutgoingRow> outgoing() {
    return List.of();
  }

  /** The roots of the call tree, the largest total first. */
  List<TreeNode> tree();

  /** Futures, subscriptions to a {@code Mono} and suspending calls. */
  List<FutureRow> futures();

  /** Subscriptions to a {@code Flux}, and watched streams. */
  List<StreamRow> streams();

  /** Watched queues. */
  List<QueueRow> queues();

  /** Watched executors. */
  List<ExecutorRow> executors();

  /** Watched locks. */
  List<LockRow> locks();

  /** What is open now, the oldest first. */
  List<InflightRow> inflight();

  /** The deadlocks that exist now. */
  List<Deadlock> deadlocks();
}
