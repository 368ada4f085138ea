package dev.hotpath.internal.instrument.allocation;

import dev.hotpath.internal.instrument.root.RootSwitches;
import dev.hotpath.internal.record.ExternalTimes;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.counter.CounterKeys;
import dev.hotpath.internal.record.read.History;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.SectionSource;
import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.allocation.AllocationPath;
import dev.hotpath.internal.report.allocation.StoredAllocations;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.CodeFrame;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Fills the section {@code allocations} with events that arrive a second or two after they
 * happened. Its monitor guards it, and no thread of the application takes that during a call.
 */
final class AllocationStore implements SectionSource {

  private static final double LEAST_CUT_OFF_SHARE = 0.05;
  private static final int LEAST_CUT_OFF_SAMPLES = 10;
  private static final int MOST_PENDING = 500;

  private final Recorder recorder;
  private final @Nullable RootSwitches switches;
  private final History<List<Row>> history = new History<>(StoredAllocations::merge);
  private final List<Row> pending = new ArrayList<>();
  private List<Row> slice = List.of();
  private long resetAt;

  /** When measuring was last seen to be paused. */
  private long pausedAt;

  AllocationStore(Recorder recorder, @Nullable RootSwitches switches) {
    this.recorder = recorder;
    this.switches = switches;
    this.resetAt = recorder.clock().nanoTime();
    this.pausedAt = resetAt;
  }

  /** Adds a sample, which stands for this many bytes. Its stack has the innermost frame first. */
  synchronized void addSample(
      long threadId, long time, String type, List<CodeFrame> stack, long bytes) {
    Operation root = rootAt(threadId, time);
    // No root begins during a pause, so only the other samples need to be held against it.
    if (time - resetAt < 0 || (root == null && (recorder.isPaused() || time - pausedAt < 0))) {
      return;
    }
    List<String> packages = recorder.applicationCode().packages();
    pending.add(
        StoredAllocations.of(root == null ? null : root.id(), type, stack, packages, bytes));
    if (pending.size() >= MOST_PENDING) {
      currentRows();
    }
  }

  /** Counts the time for which ZGC stopped one thread as a pause of that thread's root. */
  synchronized void addStall(long threadId, long time, long nanos) {
    Operation root = rootAt(threadId, time);
    if (root != null && time - resetAt >= 0) {
      ExternalTimes.extension(recorder.stack(), root, 0, time)
          .counter(CounterKeys.of(Activity.GC), nanos)
          .append();
    }
  }

  @Override
  public synchronized void tick(long now) {
    pausedAt = recorder.isPaused() ? now : pausedAt;
  }

  @Override
  public synchronized void seal(Slices slices) {
    history.seal(slices, currentRows().isEmpty() ? null : slice);
    slice = List.of();
  }

  @Override
  public synchronized void read(Reading reading) {
    if (reading.wants(Sections.ALLOCATIONS)) {
      List<Row> rows = Objects.requireNonNull(history.read(reading, currentRows()));
      rows.forEach(row -> reading.add(Sections.ALLOCATIONS, row));
      warnOfCutOffLines(AllocationPath.of(rows), reading);
    }
    if (reading.isReset()) {
      history.clear();
      pending.clear();
      slice = List.of();
      resetAt = reading.now();
    }
  }

  private List<Row> currentRows() {
    if (!pending.isEmpty()) {
      slice = StoredAllocations.merge(slice, pending);
      pending.clear();
    }
    return slice;
  }

  private @Nullable Operation rootAt(long threadId, long time) {
    return switches == null ? null : switches.rootAt(threadId, time);
  }

  private static void warnOfCutOffLines(List<AllocationPath> paths, Reading reading) {
    List<AllocationPath> cutOff = paths.stream().filter(AllocationPath::isLineCutOff).toList();
    double share = (double) AllocationPath.bytes(cutOff) / Math.max(1, AllocationPath.bytes(paths));
    if (share >= LEAST_CUT_OFF_SHARE && AllocationPath.samples(cutOff) >= LEAST_CUT_OFF_SAMPLES) {
      String message =
          "The flight recorder cut off the stacks of %s%% of the allocated bytes before they reached"
              + " a line of the application, so a line may be hidden. It keeps 64 frames by default. Start the JVM with"
              + " -XX:FlightRecorderOptions:stackdepth=256, or more.";
      reading.warn(
          new ReportWarning(
              "allocation-stack-depth", "allocations", message.formatted(Math.round(100 * share))));
    }
  }
}
