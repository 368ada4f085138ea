package dev.hotpath.internal.instrument.route;

import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.Operation;
import dev.hotpath.internal.report.Fields;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One request or scheduled run, as the {@linkplain CallStack#context() context} of the threads that
 * work for it. It opens before its route is known, so that the filters' time counts.
 *
 * <p>Several threads may make calls for it at once; the lock guards what they add up. Its life
 * cycle is driven by one thread at a time, except that a cancellation may race with the end.
 */
public final class ServedRequest {

  final Routes routes;
  final Frame frame;

  private final Object lock = new Object();
  private volatile @Nullable Operation route;
  private volatile boolean onStack;
  private boolean leftOut;
  private boolean ended;
  private @Nullable Throwable failure;
  private long sqlCalls;
  private long sqlNs;
  private long httpCalls;
  private long httpNs;
  private @Nullable Map<Operation, Repeat> repeated;

  private static final class Repeat {
    long count;
    volatile @Nullable String line;
  }

  ServedRequest(Routes routes, Frame frame, boolean onStack) {
    this.routes = routes;
    this.frame = frame;
    this.onStack = onStack;
  }

  /** The request that the stack's thread works for, if any. */
  public static @Nullable ServedRequest of(CallStack stack) {
    return stack.context() instanceof ServedRequest request ? request : null;
  }

  /** The user's line that is running, if the next HTTP call could be the one that is warned of. */
  public @Nullable String lineOfNextHttpCall() {
    synchronized (lock) {
      if (ended || httpCalls + 1 < routes.repeats.threshold()) {
        return null;
      }
    }
    return routes.repeats.callingLine();
  }

  boolean isRouted() {
    return route != null;
  }

  void routeTo(Operation known) {
    route = known;
    frame.rename(known);
  }

  /** The request turned out to be Actuator's, and gives no sample. */
  void leaveOut() {
    route = routes.undecided;
    leftOut = true;
  }

  void fail(@Nullable Throwable cause) {
    if (failure == null) {
      failure = cause;
    }
  }

  /** Takes the request off the current thread, which opened it. */
  void detach() {
    frame.detach();
    onStack = false;
  }

  /** Null while the request is on its thread, where no other thread may add to its frame. */
  @Nullable Frame detachedFrame() {
    return onStack ? null : frame;
  }

  /** Counts a call as it starts. A null line is looked for on this thread, if it is needed. */
  void called(Operation callee, CallKind kind, @Nullable String line) {
    Repeat reached;
    synchronized (lock) {
      sqlCalls += kind == CallKind.STATEMENT || kind == CallKind.BATCH ? 1 : 0;
      httpCalls += kind == CallKind.HTTP ? 1 : 0;
      reached = kind == CallKind.STATEMENT || kind == CallKind.HTTP ? repeat(callee) : null;
    }
    if (reached != null && !routes.repeats.isKnown(routeSoFar(), callee)) {
      reached.line = line != null ? line : routes.repeats.callingLine();
    }
  }

  void spent(CallKind kind, long nanos) {
    synchronized (lock) {
      if (kind == CallKind.HTTP) {
        httpNs += nanos;
      } else {
        sqlNs += nanos;
      }
    }
  }

  /**
   * Ends the request, once; on its thread unless it is detached.
   *
   * @param status the response's, or 0 where there is none
   */
  void end(int status, boolean cancelled) {
    long[] counts;
    Map<Operation, Repeat> calls;
    synchronized (lock) {
      if (ended) {
        return;
      }
      ended = true;
      counts = counts(status);
      calls = repeated;
      repeated = null;
    }
    if (leftOut) {
      if (onStack) {
        frame.discard();
      } else {
        frame.abandon();
      }
      return;
    }
    if (!isRouted()) {
      routeTo(routes.unmatched);
    }
    record(status, cancelled, counts);
    if (calls != null) {
      calls.forEach(
          (callee, repeat) ->
              routes.repeats.check(routeSoFar(), callee, repeat.count, repeat.line));
    }
  }

  private void record(int status, boolean cancelled, long @Nullable [] counts) {
    if (cancelled) {
      frame.cancel();
    } else if (failure != null && status / 100 != 4) {
      frame.fail(failure);
    } else if (status >= 500) {
      frame.fail("HTTP " + status);
    }
    if (counts != null) {
      frame.count(counts);
    }
    if (onStack) {
      frame.exit();
    } else {
      frame.finish();
    }
  }

  /** In the order of {@link Routes#counters}; null if all are zero. */
  private long @Nullable [] counts(int status) {
    if (status < 400 && (sqlCalls | sqlNs | httpCalls | httpNs) == 0) {
      return null;
    }
    long[] counts = new long[routes.counters.size()];
    int at = 0;
    counts[at++] = status / 100 == 4 ? 1 : 0;
    counts[at++] = status >= 500 ? 1 : 0;
    if (routes.withSql) {
      counts[at++] = sqlCalls;
      counts[at++] = sqlNs;
    }
    if (routes.withHttp) {
      counts[at++] = httpCalls;
      counts[at] = httpNs;
    }
    return counts;
  }

  /** Returns the callee's entry if this call brings it to the threshold. */
  private @Nullable Repeat repeat(Operation callee) {
    if (ended || callee.id().equals(Fields.OTHER)) {
      return null;
    }
    if (repeated == null) {
      repeated = new HashMap<>(4);
    }
    Repeat repeat = repeated.computeIfAbsent(callee, unused -> new Repeat());
    return ++repeat.count == routes.repeats.threshold() ? repeat : null;
  }

  private Operation routeSoFar() {
    Operation known = route;
    return known != null ? known : routes.undecided;
  }
}
