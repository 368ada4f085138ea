package dev.hotpath;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The requests of one method and route template, such as {@code GET /orders/{id}}. The SQL and HTTP
 * figures are null where those calls are not measured.
 */
public interface RouteRow extends Timing {

  /** Responses with a status from 400 to 499. */
  long status4xx();

  /** Responses with a status of 500 or more. */
  long status5xx();

  /** The statements and batches that these requests ran, without commits and connection waits. */
  @Nullable Long sqlCalls();

  /** The time in statements, batches, commits, rollbacks and waiting for a connection. */
  @Nullable Long sqlNs();

  /** Statements and batches per request. */
  @Nullable Double sqlPerRequest();

  /** Outgoing HTTP calls that these requests made. */
  @Nullable Long httpCalls();

  /** The time in outgoing HTTP calls. */
  @Nullable Long httpNs();

  /** Outgoing HTTP calls per request. */
  @Nullable Double httpPerRequest();

  /** The share of the requests' time that went to SQL. The three shares add up to 100. */
  @Nullable Double percentSql();

  /** The share of the requests' time that went to outgoing HTTP calls. */
  @Nullable Double percentHttp();

  /** The share of the requests' time that went to neither SQL nor outgoing HTTP calls. */
  @Nullable Double percentRest();

  /** Bytes allocated by the requests that the JVM could measure. */
  default @Nullable Long allocatedBytes() {
    return null;
  }

  /** Bytes allocated, less those of measured callees. */
  default @Nullable Long selfAllocatedBytes() {
    return null;
  }

  /** Bytes allocated per request. */
  default @Nullable Allocation allocation() {
    return null;
  }

  /** Where the requests' time went, the largest part first. */
  default List<ActivityRow> activities() {
    return List.of();
  }

  /** The same for the requests above the route's own p95. It is empty if there are none. */
  default List<ActivityRow> slowActivities() {
    return List.of();
  }
}
