package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.instrument.repeat.CallDetails;
import dev.hotpath.internal.instrument.repeat.OrmWork;
import dev.hotpath.internal.instrument.repeat.SeenReads;
import org.jspecify.annotations.Nullable;

/**
 * What has come between the outgoing calls of one call of a root: writes, commits and flushes. The
 * root's lock guards it, and it ends with that call.
 */
final class CallSequence {

  private final SeenReads reads = new SeenReads();
  private int commits;
  private long sequenceCalls;
  private long insertedRows;

  /** Adds a call that has ended. It has no repeat if it is of a kind that is never an N+1. */
  void add(OutgoingCall call, @Nullable Repeat repeat, long nanos, @Nullable OrmWork orm) {
    CallDetails details = call.details;
    if (call.failed) {
      // What follows may be a retry, of this call or of its whole transaction.
      reads.clear();
      if (repeat != null && repeat.hasOpenCall()) {
        repeat.count--;
      }
      return;
    }
    boolean duplicate = false;
    switch (details.effect()) {
      case READ -> duplicate = !reads.add(details.values());
      case COMMIT -> commits++;
      case SEQUENCE -> sequenceCalls++;
      case NONE -> {}
      default -> reads.clear();
    }
    if (repeat != null && repeat.hasOpenCall()) {
      repeat.add(details, nanos, duplicate);
      if (details.obstacle() != null) {
        repeat.addWrite(details.obstacle(), commits, orm == null ? 0 : orm.flushes());
      }
    }
  }

  void addRows(CallDetails details, @Nullable Repeat repeat, long rows) {
    if (details.effect() == CallDetails.Effect.INSERT) {
      insertedRows += rows;
    } else if (repeat != null) {
      repeat.latestRows += rows;
    }
  }

  /** Whether each call of a sequence gave the keys of several rows. */
  boolean poolsKeys() {
    return insertedRows >= 2 * sequenceCalls;
  }
}
