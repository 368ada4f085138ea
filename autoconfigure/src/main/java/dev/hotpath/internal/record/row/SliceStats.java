package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.histogram.SliceHistogram;
import dev.hotpath.internal.record.histogram.ValueBatch;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.FunctionsSection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one operation has gathered in the current slice. Its operation's lock guards it. */
final class SliceStats {

  private final SliceHistogram durations;
  private final SliceHistogram allocations;
  private final List<Field<Long>> countFields;
  private Counters counters = new Counters();
  private boolean extended;
  private long errors;
  private long cancelled;
  private long total;
  private long self;
  private long allocated;
  private long selfAllocated;
  private long cpu;
  private long cpuSum;
  private long cpuCalls;

  SliceStats(int precision, List<Field<Long>> countFields) {
    this.durations = new SliceHistogram(precision);
    this.allocations = new SliceHistogram(precision);
    this.countFields = countFields;
  }

  /**
   * Adds a batch here and to its edge, and returns its size. A call with an outcome is its own
   * batch.
   */
  int add(CallSlots slots, int first, Edge edge, @Nullable CallOutcome outcome) {
    long[] words = slots.words;
    ValueBatch batch = slots.batch;
    batch.clear();
    int calls = 0;
    long batchSelf = 0;
    long batchTotal = 0;
    for (int slot = first; slot >= 0; slot = slots.next[slot]) {
      slots.order[calls++] = (short) slot;
      batch.add(words[slot * CallSlots.WORDS + CallSlots.DURATION]);
      batchSelf += words[slot * CallSlots.WORDS + CallSlots.SELF];
      batchTotal += words[slot * CallSlots.WORDS + CallSlots.TOTAL];
    }
    durations.add(batch);
    self = Sums.add(self, batchSelf);
    total = Sums.add(total, batchTotal);
    edge.add(calls, batchSelf, batchTotal);
    if (outcome != null) {
      add(outcome, slots.word(first, CallSlots.DURATION));
    }
    return calls;
  }

  /** Adds to a call that was counted earlier, perhaps in an earlier slice. */
  void extend(long nanos, CallOutcome outcome) {
    extended = true;
    self = Sums.add(self, nanos);
    total = Sums.add(total, nanos);
    add(outcome, nanos);
  }

  private void add(CallOutcome outcome, long duration) {
    errors += outcome.exception() != null && !outcome.cancelled() ? 1 : 0;
    cancelled += outcome.cancelled() ? 1 : 0;
    if (outcome.counters() != null) {
      counters.addAll(outcome.counters(), duration);
    }
  }

  void addUsage(CallSlots slots, int first) {
    long[] words = slots.usageWords;
    ValueBatch batch = slots.batch;
    batch.clear();
    for (int slot = first; slot >= 0; slot = slots.next[slot]) {
      int at = slot * CallSlots.USAGE_WORDS;
      if (words[at + CallSlots.BYTES] >= 0) {
        batch.add(words[at + CallSlots.BYTES]);
        selfAllocated += words[at + CallSlots.SELF_BYTES];
        allocated += words[at + CallSlots.TOTAL_BYTES];
      }
      if (words[at + CallSlots.CPU] >= 0) {
        cpuCalls++;
        cpuSum += words[at + CallSlots.CPU];
        cpu += words[at + CallSlots.TOTAL_CPU];
      }
    }
    if (!batch.isEmpty()) {
      allocations.add(batch);
    }
  }

  long meanNs() {
    return durations.meanNs();
  }

  /** Null if no call has ended or been extended. */
  @Nullable Row toRow() {
    if (durations.isEmpty() && !extended) {
      return null;
    }
    Row.Builder row =
        Row.builder()
            .put(TimingFields.DURATION, durations.isEmpty() ? null : durations.toHistogram())
            .put(Fields.ERRORS, errors)
            .put(Fields.CANCELLED, cancelled)
            .put(Fields.TOTAL, total)
            .put(Fields.SELF, self);
    if (!allocations.isEmpty()) {
      row.put(FunctionsSection.ALLOCATION, allocations.toHistogram())
          .put(FunctionsSection.ALLOCATED, allocated)
          .put(FunctionsSection.SELF_ALLOCATED, selfAllocated);
    }
    if (cpuCalls > 0) {
      row.put(FunctionsSection.CPU, cpu)
          .put(FunctionsSection.CPU_SUM, cpuSum)
          .put(FunctionsSection.CPU_CALLS, cpuCalls);
    }
    countFields.forEach(field -> row.put(field, 0L));
    counters.putInto(row);
    return row.build();
  }

  void clear() {
    durations.clear();
    allocations.clear();
    counters = new Counters();
    extended = false;
    errors = cancelled = total = self = 0;
    allocated = selfAllocated = cpu = cpuSum = cpuCalls = 0;
  }
}
