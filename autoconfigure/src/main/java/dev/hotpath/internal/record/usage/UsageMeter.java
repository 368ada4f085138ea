package dev.hotpath.internal.record.usage;

import com.sun.management.ThreadMXBean;
import dev.hotpath.internal.record.support.Settings;
import dev.hotpath.internal.record.support.Threads;
import java.lang.management.ManagementFactory;
import org.jspecify.annotations.Nullable;

/** Reads one platform thread's allocated bytes and CPU time; -1 where they are off or unknown. */
public final class UsageMeter {

  /** If the profiler's own work took longer than this, the thread was probably descheduled. */
  private static final long MOST_OWN_CPU_NS = 20_000;

  private final ThreadMXBean threads;
  private final boolean allocation;
  private final boolean cpu;

  /** What the profiler itself has allocated on this thread. */
  private long ownBytes;

  /** The reading that holds during the profiler's own work; otherwise -1. */
  private long frozenAt = -1;

  private long ownCpuNs;

  /** This is written so that the compiler cannot remove an allocation that has been subtracted. */
  @SuppressWarnings("UnusedVariable")
  private @Nullable Object escaped;

  private UsageMeter(ThreadMXBean threads, Settings settings) {
    this.threads = threads;
    this.allocation = settings.allocation() && threads.isThreadAllocatedMemorySupported();
    this.cpu = settings.cpu() && threads.isCurrentThreadCpuTimeSupported();
  }

  /** Returns null if neither allocation nor CPU time can be measured on the thread. */
  public static @Nullable UsageMeter forThread(Settings settings, boolean virtual) {
    return settings.measuresUsage()
            && !virtual
            && ManagementFactory.getThreadMXBean() instanceof ThreadMXBean threads
        ? new UsageMeter(threads, settings)
        : null;
  }

  long bytes() {
    if (frozenAt >= 0) {
      return frozenAt;
    }
    long bytes = allocation ? threads.getCurrentThreadAllocatedBytes() : -1;
    return bytes < 0 ? -1 : bytes - ownBytes;
  }

  /**
   * Any thread may ask. Another than the meter's may count the last few of the profiler's bytes.
   */
  long bytesOf(Thread thread) {
    long frozen = frozenAt;
    if (frozen >= 0 || thread == Thread.currentThread()) {
      return frozen >= 0 ? frozen : bytes();
    }
    long bytes = allocation ? threads.getThreadAllocatedBytes(Threads.id(thread)) : -1;
    return bytes < 0 ? -1 : bytes - ownBytes;
  }

  /** Any thread may ask. */
  long cpuNsOf(Thread thread) {
    if (thread == Thread.currentThread()) {
      return cpuNs();
    }
    boolean readable = cpu && threads.isThreadCpuTimeSupported();
    long nanos = readable ? threads.getThreadCpuTime(Threads.id(thread)) : -1;
    return nanos < 0 ? -1 : Math.max(0, nanos - ownCpuNs);
  }

  long cpuNs() {
    long nanos = cpu ? threads.getCurrentThreadCpuTime() : -1;
    return nanos < 0 ? -1 : Math.max(0, nanos - ownCpuNs);
  }

  public void excludeCpu(long ownWorkNs) {
    ownCpuNs += Math.min(ownWorkNs, MOST_OWN_CPU_NS);
  }

  public void beginOwnWork() {
    frozenAt = bytes();
  }

  public void endOwnWork() {
    long frozen = frozenAt;
    frozenAt = -1;
    ownBytes += Math.max(0, bytes() - frozen);
  }

  public void disown(Object own, long bytes) {
    escaped = own;
    ownBytes += frozenAt < 0 ? bytes : 0;
  }
}
