package dev.hotpath.internal.instrument.manual;

import com.sun.management.OperatingSystemMXBean;
import dev.hotpath.internal.record.counter.Counters;
import dev.hotpath.internal.record.read.Warnings;
import dev.hotpath.internal.record.support.Texts;
import dev.hotpath.internal.report.section.FunctionsSection;
import java.lang.management.ManagementFactory;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The named stopwatches that are running. Each keeps a guard and the thread that started it. */
final class Stopwatches {

  private static final int MAX_RUNNING = 10_000;

  /**
   * @param cpuFrom the process's CPU time from which this one counts, if that is measured
   */
  private record Running(Thread thread, CallGuard guard, @Nullable AtomicLong cpuFrom) {}

  private final Warnings warnings;
  private final @Nullable OperatingSystemMXBean system;
  private final Object lock = new Object();

  /** The least recently used name comes first. */
  private final Map<String, Deque<Running>> byName = new LinkedHashMap<>(16, 0.75f, true);

  private int running;

  Stopwatches(Warnings warnings, boolean withCpu) {
    this.warnings = warnings;
    this.system =
        withCpu
                && ManagementFactory.getOperatingSystemMXBean()
                    instanceof OperatingSystemMXBean bean
            ? bean
            : null;
  }

  void start(String name, CallGuard guard) {
    long cpuNow = processCpuNs();
    Running started =
        new Running(Thread.currentThread(), guard, cpuNow < 0 ? null : new AtomicLong(cpuNow));
    String forgotten = null;
    synchronized (lock) {
      byName.computeIfAbsent(name, unused -> new ArrayDeque<>(1)).add(started);
      if (++running > MAX_RUNNING) {
        forgotten = byName.keySet().iterator().next();
        take(forgotten, null);
      }
    }
    if (forgotten != null && !warnings.has("stopwatches-not-stopped", "stopwatches")) {
      warnings.warn(
          "stopwatches-not-stopped",
          "stopwatches",
          ("More than %s stopwatches are running, so old ones such as '%s' are dropped. Call"
                  + " stop(name) for each start(name).")
              .formatted(MAX_RUNNING, Texts.of(forgotten)));
    }
  }

  void stop(String name) {
    long cpuNow = processCpuNs();
    long cpuNs = -1;
    Running stopped;
    synchronized (lock) {
      stopped = take(name, Thread.currentThread());
      if (stopped != null && stopped.cpuFrom != null && cpuNow >= 0) {
        cpuNs = Math.max(0, cpuNow - stopped.cpuFrom.get());
        excludeFromOuter(name, cpuNs);
      }
    }
    if (stopped != null) {
      if (cpuNs >= 0) {
        stopped.guard.count(new Counters().add(FunctionsSection.PROCESS_CPU, cpuNs));
      }
      stopped.guard.close();
    }
  }

  private long processCpuNs() {
    return system == null ? -1 : system.getProcessCpuTime();
  }

  /** Like the total time, the process's CPU time counts a recursion once. */
  private void excludeFromOuter(String name, long cpuNs) {
    Deque<Running> watches = byName.get(name);
    if (watches != null) {
      for (Running outer : watches) {
        if (outer.thread == Thread.currentThread() && outer.cpuFrom != null) {
          outer.cpuFrom.addAndGet(cpuNs);
        }
      }
    }
  }

  /** Removes the latest stopwatch that the thread started, or else the oldest of that name. */
  private @Nullable Running take(String name, @Nullable Thread thread) {
    Deque<Running> watches = byName.get(name);
    if (watches == null) {
      return null;
    }
    Running taken = null;
    for (Iterator<Running> i = watches.descendingIterator(); taken == null && i.hasNext(); ) {
      Running watch = i.next();
      if (watch.thread == thread) {
        taken = watch;
        i.remove();
      }
    }
    if (taken == null) {
      taken = watches.removeFirst();
    }
    if (watches.isEmpty()) {
      byName.remove(name);
    }
    running--;
    return taken;
  }
}
