package dev.hotpath.internal.instrument.processor;

import dev.hotpath.internal.instrument.root.ThreadTimes;
import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.support.Threads;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The figures that any JVM has. A thread that is running Java code either has a processor or waits
 * for one, so its wait is the time for which it is seen doing so, less its processor time. That
 * misses the wait of a thread that wakes from native code, so the result is on the low side.
 */
final class JvmProcessor implements ProcessorSource {

  private static final long INTERVAL_NS = TimeUnit.MILLISECONDS.toNanos(200);

  /** Single looks are too high or too low by chance. This much of a deficit offsets later ones. */
  private static final long MOST_DEFICIT_NS = TimeUnit.SECONDS.toNanos(1);

  private final Recorder recorder;
  private final ThreadMXBean threads = ManagementFactory.getThreadMXBean();
  private Map<Long, Long> threadCpuNs = Map.of();
  private long deficitNs;
  private long pausedNs;
  private long processNs = -1;

  JvmProcessor(Recorder recorder) {
    this.recorder = recorder;
  }

  @Override
  public long intervalNs() {
    return INTERVAL_NS;
  }

  @Override
  public ProcessorUse sinceLast(long elapsedNs) {
    Long ownNs = null;
    Double load = null;
    try {
      if (ManagementFactory.getOperatingSystemMXBean()
          instanceof com.sun.management.OperatingSystemMXBean system) {
        long before = processNs;
        processNs = system.getProcessCpuTime();
        ownNs = before < 0 || processNs < 0 ? null : Long.valueOf(processNs - before);
        double machine = system.getCpuLoad();
        load = machine >= 0 ? Double.valueOf(machine) : null;
      }
    } catch (LinkageError withoutTheModule) {
      // The waits are still known, though not their cause.
    }
    int processors = Runtime.getRuntime().availableProcessors();
    return new ProcessorUse(threadsSinceLast(elapsedNs), processors, ownNs, load, null, 0);
  }

  private @Nullable ThreadTimes threadsSinceLast(long elapsedNs) {
    if (!threads.isThreadCpuTimeSupported() || !threads.isThreadCpuTimeEnabled()) {
      return null;
    }
    long pausedBefore = pausedNs;
    pausedNs = recorder.gcPauses().totalNs();
    long unpausedNs = Math.max(0, elapsedNs - (pausedNs - pausedBefore));
    long[] ids =
        recorder.stacks().stream()
            .map(CallStack::thread)
            .filter(thread -> !Threads.isVirtual(thread) && thread != Thread.currentThread())
            .mapToLong(Threads::id)
            .toArray();
    Map<Long, Long> now = new HashMap<>();
    long runNs = 0;
    long runnableNs = 0;
    // Without frames, this stops no thread.
    for (ThreadInfo thread : threads.getThreadInfo(ids, 0)) {
      long cpuNs = thread == null ? -1 : threads.getThreadCpuTime(thread.getThreadId());
      if (thread != null && cpuNs >= 0) {
        now.put(thread.getThreadId(), cpuNs);
        Long before = threadCpuNs.get(thread.getThreadId());
        if (before != null) {
          runNs += cpuNs - before;
          boolean inJava = thread.getThreadState() == Thread.State.RUNNABLE && !thread.isInNative();
          runnableNs += inJava ? unpausedNs : 0;
        }
      }
    }
    threadCpuNs = now;
    long waitNs = runnableNs - runNs - deficitNs;
    deficitNs = Math.min(MOST_DEFICIT_NS, Math.max(0, -waitNs));
    return new ThreadTimes(runNs, Math.max(0, waitNs));
  }
}
