package dev.hotpath.internal.record.usage;

import dev.hotpath.internal.record.counter.CounterKeys;
import dev.hotpath.internal.record.row.LogEntry;
import dev.hotpath.internal.report.section.FunctionsSection;
import org.jspecify.annotations.Nullable;

/** An ended call's allocation and CPU time, as an array. A figure that is unknown is -1. */
public final class UsageWords {
  static final int BYTES = 0;
  static final int SELF_BYTES = 1;
  static final int TOTAL_BYTES = 2;
  static final int CPU = 3;
  static final int TOTAL_CPU = 4;
  static final int COUNT = 5;

  private static final int ALLOCATION_KEY = CounterKeys.of(FunctionsSection.ALLOCATION);
  private static final int SELF_BYTES_KEY = CounterKeys.of(FunctionsSection.SELF_ALLOCATED);
  private static final int TOTAL_BYTES_KEY = CounterKeys.of(FunctionsSection.ALLOCATED);
  private static final int CPU_KEY = CounterKeys.of(FunctionsSection.CPU_SUM);
  private static final int CPU_CALLS_KEY = CounterKeys.of(FunctionsSection.CPU_CALLS);
  private static final int TOTAL_CPU_KEY = CounterKeys.of(FunctionsSection.CPU);

  private UsageWords() {}

  /** Adds the figures that are known. */
  public static void addTo(LogEntry entry, long @Nullable [] words) {
    if (words != null && words[BYTES] >= 0) {
      entry
          .counter(ALLOCATION_KEY, words[BYTES])
          .counter(SELF_BYTES_KEY, words[SELF_BYTES])
          .counter(TOTAL_BYTES_KEY, words[TOTAL_BYTES]);
    }
    if (words != null && words[CPU] >= 0) {
      entry
          .counter(CPU_KEY, words[CPU])
          .counter(CPU_CALLS_KEY, 1)
          .counter(TOTAL_CPU_KEY, words[TOTAL_CPU]);
    }
  }
}
