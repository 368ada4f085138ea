package dev.hotpath.internal.instrument.lock;

import dev.hotpath.internal.instrument.flow.FlowRow;
import dev.hotpath.internal.instrument.flow.Instances;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.support.Threads;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.remedy.Contention;
import dev.hotpath.internal.report.section.LocksSection;
import io.micrometer.core.instrument.Counter;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Lock;

/** The row of the locks that share a name. */
final class LockFigures extends FlowRow {

  private static final int MAX_WAITERS = 10;
  private static final int CHECK_SECONDS = 10;

  final Counter acquired = counter(LocksSection.ACQUIRED);
  final Counter contended = counter(LocksSection.CONTENDED);
  private final Durations hold = durations(LocksSection.HOLD);
  private final Durations wait = durations(LocksSection.WAIT);
  final Durations conditionWait = durations(LocksSection.AWAIT);
  final Instances<Lock, LockState> locks = new Instances<>(this);

  private final LongAdder recentWaits = new LongAdder();
  private final LongAdder recentWaitedNs = new LongAdder();
  private int seconds;
  private long acquiredAtLastCheck;

  LockFigures(Recorder recorder, String id) {
    super(recorder, id);
  }

  void held(long since, long now) {
    if (since != LockHolds.UNKNOWN) {
      hold.add(since, now);
    }
  }

  void waited(long since, long now) {
    wait.add(since, now);
    recentWaits.increment();
    recentWaitedNs.add(now - since);
  }

  @Override
  protected void addLevels(Reading reading, Row.Builder row) {
    List<LockState> states = locks.live().stream().map(Instances.Live::state).toList();
    List<LockState.Wait> waits =
        states.stream()
            .flatMap(state -> state.waits.stream())
            .sorted((a, b) -> Long.signum(a.since - b.since))
            .toList();
    List<String> waiters =
        waits.stream().limit(MAX_WAITERS).map(w -> Threads.label(w.thread)).toList();
    row.put(LocksSection.WAITING, (long) waits.size())
        .put(LocksSection.WAITERS, waiters.isEmpty() ? null : waiters);
    states.stream()
        .flatMap(state -> state.holds.threads().stream())
        .findFirst()
        .ifPresent(holder -> row.put(LocksSection.HOLDER, Threads.label(holder)));
  }

  @Override
  protected void tick(long now) {
    locks.sweep();
    if (++seconds % CHECK_SECONDS != 0) {
      return;
    }
    locks.live().forEach(live -> live.state().holds.forgetDeadThreads());
    long waits = recentWaits.sumThenReset();
    long waitedNs = recentWaitedNs.sumThenReset();
    long recentlyAcquired = acquired.total() - acquiredAtLastCheck;
    acquiredAtLastCheck += recentlyAcquired;
    long spanNs = TimeUnit.SECONDS.toNanos(CHECK_SECONDS);
    if (Contention.ofLock(recentlyAcquired, waits, waitedNs, spanNs) && !recorder.isPaused()) {
      warnOfFinding(
          "lock-contended",
          "lock-contention",
          ("Within %s seconds, threads waited %s times for the lock '%s', for %s ms in total."
                  + " Do less while holding it, especially I/O, or use one lock per key.")
              .formatted(CHECK_SECONDS, waits, id(), TimeUnit.NANOSECONDS.toMillis(waitedNs)));
    }
  }
}
