package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.record.counter.Counters;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.stack.Activity;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The wait for a processor in one call of a root, by the timed activity that it fell into. Only the
 * root's own thread writes to it.
 */
final class CallCpuWait {

  /** A shorter stretch can hide little waiting, which then counts with the next one. */
  private static final long LEAST_STRETCH_NS = 1_000_000;

  private final CpuWaits source;
  private final int weight;
  private final Thread thread = Thread.currentThread();
  private final Map<Activity, Long> inTimedCalls = new HashMap<>(2);
  private ThreadTimes untimed = ThreadTimes.ZERO;
  private @Nullable ThreadTimes last;
  private long readAt;

  /**
   * @param weight how many calls this one stands for
   * @param first null if the thread's times cannot be read
   */
  CallCpuWait(CpuWaits source, int weight, long now, @Nullable ThreadTimes first) {
    this.source = source;
    this.weight = weight;
    this.readAt = now;
    this.last = first;
  }

  /**
   * Ends a stretch that was spent in a timed activity, or in none. Other threads change nothing.
   */
  void endStretch(@Nullable Activity timed) {
    ThreadTimes stretch = takeStretch();
    if (timed == null) {
      untimed = untimed.plus(stretch);
    } else if (stretch.waitNs() > 0) {
      inTimedCalls.merge(timed, stretch.waitNs(), Long::sum);
    }
  }

  /** Ends a stretch that belongs to an inner root. */
  void skipStretch() {
    takeStretch();
  }

  /** Says that the call goes on elsewhere, so that this thread's times no longer tell its wait. */
  void leaveThread() {
    last = null;
  }

  void addTo(Counters counters, long durationNs) {
    if (last == null) {
      counters.add(RoutesSection.CPU_WAIT_UNKNOWN, weight * durationNs);
      return;
    }
    long waitNs = untimed.waitNs();
    for (Map.Entry<Activity, Long> part : inTimedCalls.entrySet()) {
      counters.addCpuWait(part.getKey(), weight * part.getValue());
      waitNs += part.getValue();
    }
    if (waitNs > 0) {
      counters.addActivity(Activity.CPU_WAIT, weight * Math.min(waitNs, durationNs));
    }
    counters.add(RoutesSection.CPU_RUN, weight * untimed.runNs());
  }

  private ThreadTimes takeStretch() {
    ThreadTimes before = thread == Thread.currentThread() ? last : null;
    long now = before == null ? readAt : source.now();
    if (before == null || now - readAt < LEAST_STRETCH_NS) {
      return ThreadTimes.ZERO;
    }
    readAt = now;
    ThreadTimes times = source.read(weight);
    last = times;
    return times == null ? ThreadTimes.ZERO : times.since(before);
  }
}
