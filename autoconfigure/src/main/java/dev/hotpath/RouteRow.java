package dev.hotpath;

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

  /** Statements and batches that these requests ran; commits and connection waits are not. */
  @Nullable Long sqlCalls();

  /** Time in those, in commits and rollbacks, and in waiting for a connection. */
  @Nullable Long sqlNs();

  /** Statements and batches per request. */
  @Nullable Double sqlPerRequest();

  /** Outgoing HTTP calls that these requests made. */
  @Nullable Long httpCalls();

  /** Time in those calls. */
  @Nullable Long httpNs();

  /** Outgoing HTTP calls per request. */
  @Nullable Double httpPerRequest();

  /** The share of the requests' time that went to SQL. The three shares add up to 100. */
  @Nullable Double percentSql();

  /** The share of the requests' time that went to outgoing HTTP calls. */
  @Nullable Double percentHttp();

  /** The share of the requests' time that went to neither. */
  @Nullable Double percentRest();
}
