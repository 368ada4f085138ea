package dev.hotpath.internal.instrument.route;

/** What an outgoing call adds to its request, besides its time. */
public enum CallKind {
  /** One SQL call, which may be part of an N+1. */
  STATEMENT,
  /** One SQL call. Batches are the cure for N+1, so they are never warned of. */
  BATCH,
  /** Nothing: a commit, a rollback or the wait for a connection. */
  SQL_OVERHEAD,
  /** One HTTP call, which may be part of an N+1. */
  HTTP
}
