package dev.hotpath.internal.record;

import org.jspecify.annotations.Nullable;

/** The allocation and CPU time of one open call, kept the way its {@link Frame} keeps time. */
final class Usage {

  static final int BYTES = 0;
  static final int SELF_BYTES = 1;
  static final int TOTAL_BYTES = 2;
  static final int CPU = 3;
  static final int TOTAL_CPU = 4;
  static final int WORDS = 5;

  /** The meter's readings when the clock last started; -1 once a figure is unknown. */
  private long bytesMark;

  private long cpuMark;
  private long bytes;
  private long cpu;
  private long calleeBytes;
  private long countedBytes;
  private long countedCpu;

  void start(UsageMeter meter) {
    bytes = cpu = calleeBytes = countedBytes = countedCpu = 0;
    cpuMark = meter.cpuNs();
    bytesMark = meter.bytes();
  }

  /** Adds what was used since the mark. Returns the reading of allocated bytes. */
  long stop(UsageMeter meter) {
    long bytesNow = meter.bytes();
    long cpuNow = meter.cpuNs();
    bytes =
        bytes < 0 || bytesMark < 0 || bytesNow < 0 ? -1 : bytes + Math.max(0, bytesNow - bytesMark);
    cpu = cpu < 0 || cpuMark < 0 || cpuNow < 0 ? -1 : cpu + cpuNow - cpuMark;
    bytesMark = bytesNow;
    cpuMark = cpuNow;
    return bytesNow;
  }

  void resume(UsageMeter meter) {
    cpuMark = meter.cpuNs();
    bytesMark = meter.bytes();
  }

  /** Another thread cannot read this one's meter. */
  void forget() {
    bytes = cpu = -1;
  }

  void addCallee(Usage callee) {
    calleeBytes += Math.max(0, callee.bytes);
  }

  void addRecursion(Usage inner) {
    countedBytes += Math.max(0, inner.bytes);
    countedCpu += Math.max(0, inner.cpu);
  }

  /** The CPU clock is read outside the wall clock, so a short call's could seem the longer. */
  void limitCpuTo(long duration) {
    cpu = Math.min(cpu, duration);
  }

  /** Writes a sample's words; without a usage, they say that it is unknown. */
  static void write(@Nullable Usage usage, long[] words, int at) {
    if (usage == null) {
      words[at + BYTES] = -1;
      words[at + CPU] = -1;
      return;
    }
    words[at + BYTES] = usage.bytes;
    words[at + SELF_BYTES] = Math.max(0, usage.bytes - usage.calleeBytes);
    words[at + TOTAL_BYTES] = Math.max(0, usage.bytes - usage.countedBytes);
    words[at + CPU] = usage.cpu;
    words[at + TOTAL_CPU] = Math.max(0, usage.cpu - usage.countedCpu);
  }
}
