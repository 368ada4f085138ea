package dev.hotpath.internal.record.usage;

import org.jspecify.annotations.Nullable;

/** The allocation and CPU time of one open call, kept the way its frame keeps time. */
public final class Usage {

  private final long[] words = new long[UsageWords.COUNT];

  /** The meter's readings when the clock last started; -1 once a figure is unknown. */
  private long bytesMark;

  private long cpuMark;
  private long bytes;
  private long cpu;
  private long countedBytes;
  private long countedCpu;
  private boolean running;

  long calleeBytes;

  public void start(UsageMeter meter) {
    bytes = cpu = calleeBytes = countedBytes = countedCpu = 0;
    resume(meter);
  }

  /** Adds what was used since the mark, unless the call is paused. */
  public void stop(UsageMeter meter) {
    if (!running) {
      return;
    }
    running = false;
    long bytesNow = meter.bytes();
    long cpuNow = meter.cpuNs();
    bytes =
        bytes < 0 || bytesMark < 0 || bytesNow < 0 ? -1 : bytes + Math.max(0, bytesNow - bytesMark);
    cpu = cpu < 0 || cpuMark < 0 || cpuNow < 0 ? -1 : cpu + Math.max(0, cpuNow - cpuMark);
  }

  public void resume(UsageMeter meter) {
    running = true;
    cpuMark = meter.cpuNs();
    bytesMark = meter.bytes();
  }

  /** Marks the figures as unknown, because one thread cannot read another thread's meter. */
  public void forget() {
    bytes = cpu = -1;
  }

  /** Adds an ended call to its caller, and in a recursion to the outer call of its operation. */
  public void addTo(@Nullable Usage caller, @Nullable Usage outer) {
    if (caller != null) {
      caller.calleeBytes += Math.max(0, bytes);
    }
    if (outer != null) {
      outer.countedBytes += Math.max(0, bytes);
      outer.countedCpu += Math.max(0, cpu);
    }
  }

  boolean isRunning() {
    return running;
  }

  long selfBytes() {
    return Math.max(0, bytes - calleeBytes);
  }

  /**
   * The CPU clock is read outside the wall clock's reads, so CPU time is capped at the duration.
   */
  public long[] toWords(long duration) {
    cpu = Math.min(cpu, duration);
    words[UsageWords.BYTES] = bytes;
    words[UsageWords.SELF_BYTES] = selfBytes();
    words[UsageWords.TOTAL_BYTES] = Math.max(0, bytes - countedBytes);
    words[UsageWords.CPU] = cpu;
    words[UsageWords.TOTAL_CPU] = Math.max(0, cpu - countedCpu);
    return words;
  }
}
