package dev.hotpath.internal.record;

import com.sun.management.ThreadMXBean;
import dev.hotpath.internal.record.support.Settings;
import java.lang.management.ManagementFactory;
import org.jspecify.annotations.Nullable;

/** Reads one platform thread's allocated bytes and CPU time; -1 where they are off or unknown. */
final class UsageMeter {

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
  static @Nullable UsageMeter forThread(Settings settings, boolean virtual) {
    return (settings.allocation() || settings.cpu())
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

  /** The same for another thread, which may miss the last few of the profiler's own bytes. */
  long bytesOf(long threadId) {
    long bytes = allocation ? threads.getThreadAllocatedBytes(threadId) : -1;
    return bytes < 0 ? -1 : bytes - ownBytes;
  }

  long cpuNs() {
    long nanos = cpu ? threads.getCurrentThreadCpuTime() : -1;
    return nanos < 0 ? -1 : Math.max(0, nanos - ownCpuNs);
  }

  void excludeCpu(long ownWorkNs) {
    ownCpuNs += Math.min(ownWorkNs, MOST_OWN_CPU_NS);
  }

  void beginOwnWork() {
    frozenAt = bytes();
  }

  void endOwnWork() {
    long frozen = frozenAt;
    frozenAt = -1;
    ownBytes += Math.max(0, bytes() - frozen);
  }

  void disown(Object own, long bytes) {
    escaped = own;
    ownBytes += frozenAt < 0 ? bytes : 0;
  }
}
