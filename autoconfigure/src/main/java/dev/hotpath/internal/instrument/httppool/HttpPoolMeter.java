package dev.hotpath.internal.instrument.httppool;

import dev.hotpath.internal.instrument.hook.CannotHookException;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.record.saturation.ResourceMeter;
import dev.hotpath.internal.report.Row;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The calls that wait for a connection to one host. The pool says how many wait. It serves them in
 * order, so those are the latest of the open calls, and each is given the time since the last poll.
 * A pool is known only through its open calls, so a client that is thrown away can be collected.
 */
final class HttpPoolMeter implements ResourceMeter {

  private static final int MOST_OPEN_CALLS = 5000;

  private record PooledCall(OutgoingCall call, ClientPool pool, Destination destination) {}

  /** In the order of their starts. The monitor guards it, and each poll drops those that ended. */
  private final List<PooledCall> calls = new ArrayList<>();

  private int limit;

  synchronized void add(OutgoingCall call, ClientPool pool, Destination destination) {
    if (calls.size() < MOST_OPEN_CALLS) {
      calls.add(new PooledCall(call, pool, destination));
    }
  }

  /** Where several clients call the host, the limit and the use are those of the fullest pool. */
  @Override
  public Row.@Nullable Builder measure(long elapsedNs) {
    IdentityHashMap<Object, List<PooledCall>> byPool = new IdentityHashMap<>();
    for (PooledCall open : openCalls()) {
      byPool.computeIfAbsent(open.pool().owner(), owner -> new ArrayList<>()).add(open);
    }
    Set<RootCall> counted = new HashSet<>();
    ClientPool.Level fullest = null;
    int allWaiting = 0;
    for (List<PooledCall> open : byPool.values()) {
      int waiting = 0;
      for (ClientPool.Level level : levelsOf(open.get(0))) {
        waiting += level.waiting();
        fullest = fullest == null || shareInUse(level) > shareInUse(fullest) ? level : fullest;
      }
      open.subList(Math.max(0, open.size() - waiting), open.size())
          .forEach(latest -> latest.call().addPoolWait(elapsedNs, counted));
      allWaiting += waiting;
    }
    limit = fullest == null ? limit : fullest.limit();
    return limit == 0
        ? null
        : ResourceMeter.ofPool(
            elapsedNs,
            limit == Integer.MAX_VALUE ? 0 : limit,
            fullest == null ? 0 : fullest.inUse(),
            allWaiting);
  }

  private synchronized List<PooledCall> openCalls() {
    calls.removeIf(each -> each.call().hasEnded());
    return List.copyOf(calls);
  }

  private static List<ClientPool.Level> levelsOf(PooledCall open) {
    try {
      return open.pool().levelsOf(open.destination());
    } catch (CannotHookException | IllegalStateException unknownVersionOrClosed) {
      return List.of();
    }
  }

  private static double shareInUse(ClientPool.Level level) {
    return (double) level.inUse() / Math.max(1, level.limit());
  }
}
