package dev.hotpath.internal.record;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.FunctionsSection;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.TimingFields;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one operation has gathered in the current slice. Its operation's lock guards it. */
final class Tally {

  private final Gatherer durations;
  private final Gatherer allocations;
  private final List<Field<Long>> countFields;
  private final long[] counts;
  private long errors;
  private long cancelled;
  private long total;
  private long self;
  private long allocated;
  private long selfAllocated;
  private long cpu;
  private long cpuSum;
  private long cpuCalls;

  Tally(int precision, List<Field<Long>> countFields) {
    this.durations = new Gatherer(precision);
    this.allocations = new Gatherer(precision);
    this.countFields = countFields;
    this.counts = new long[countFields.size()];
  }

  void add(long duration, long selfNs, long totalNs) {
    durations.add(duration);
    self = Sums.add(self, selfNs);
    total = Sums.add(total, totalNs);
  }

  void add(Note note) {
    errors += note.exception() != null && !note.cancelled() ? 1 : 0;
    cancelled += note.cancelled() ? 1 : 0;
    long[] more = note.counts();
    for (int i = 0; more != null && i < counts.length; i++) {
      counts[i] = Sums.add(counts[i], more[i]);
    }
  }

  /** Takes the words that {@link Usage#writeTo} wrote. */
  void addUsage(long[] words, int at) {
    if (words[at + Usage.BYTES] >= 0) {
      allocations.add(words[at + Usage.BYTES]);
      selfAllocated += words[at + Usage.SELF_BYTES];
      allocated += words[at + Usage.TOTAL_BYTES];
    }
    if (words[at + Usage.CPU] >= 0) {
      cpuCalls++;
      cpuSum += words[at + Usage.CPU];
      cpu += words[at + Usage.TOTAL_CPU];
    }
  }

  long totalNs() {
    return total;
  }

  /** Null if no call has ended. */
  @Nullable Row toRow() {
    if (durations.isEmpty()) {
      return null;
    }
    Row.Builder row =
        Row.builder()
            .put(TimingFields.DURATION, durations.samples())
            .put(Fields.ERRORS, errors)
            .put(Fields.CANCELLED, cancelled)
            .put(Fields.TOTAL, total)
            .put(Fields.SELF, self);
    if (!allocations.isEmpty()) {
      row.put(FunctionsSection.ALLOCATION, allocations.samples())
          .put(FunctionsSection.ALLOCATED, allocated)
          .put(FunctionsSection.SELF_ALLOCATED, selfAllocated);
    }
    if (cpuCalls > 0) {
      row.put(FunctionsSection.CPU, cpu)
          .put(FunctionsSection.CPU_SUM, cpuSum)
          .put(FunctionsSection.CPU_CALLS, cpuCalls);
    }
    for (int i = 0; i < counts.length; i++) {
      row.put(countFields.get(i), counts[i]);
    }
    return row.build();
  }

  void clear() {
    durations.clear();
    allocations.clear();
    Arrays.fill(counts, 0);
    errors = cancelled = total = self = 0;
    allocated = selfAllocated = cpu = cpuSum = cpuCalls = 0;
  }
}
