package dev.hotpath.internal.record;

import dev.hotpath.internal.record.read.Epoch;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.SectionSource;
import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.record.read.WallClock;
import dev.hotpath.internal.record.row.CallListeners;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.row.Operations;
import dev.hotpath.internal.record.support.DaemonLoop;
import dev.hotpath.internal.report.LiveProfile;
import dev.hotpath.internal.report.LiveProfile.CaptureRequests;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.live.BackgroundLoop;
import dev.hotpath.internal.report.live.ReaderQueue;
import dev.hotpath.internal.report.section.Sections;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The reading side of the recorder. Reading, resetting and moving on to the next slice take turns
 * under one lock, which no measured call ever waits for. A reader takes its turn in the {@link
 * ReaderQueue} before that lock.
 */
public final class SnapshotCollector implements LiveProfile {

  /** These have few rows, and a health check must not time out behind somebody's large report. */
  private static final Set<Section> SMALL = Set.of(Sections.BUDGETS, Sections.DEADLOCKS);

  private final ReaderQueue readers = new ReaderQueue(ReaderQueue.LONGEST_WAIT);
  private final Recorder recorder;
  private final CallStacks stacks;
  private final CallListeners listeners;
  private final ReentrantLock lock = new ReentrantLock();
  private final List<SectionSource> sources = new CopyOnWriteArrayList<>();
  private final List<Consumer<Snapshot>> resetListeners = new CopyOnWriteArrayList<>();
  private final List<Runnable> beforeResets = new CopyOnWriteArrayList<>();
  private final WallClock wallClock;
  private volatile @Nullable Consumer<Duration> sampler;
  private volatile @Nullable CaptureRequests captures;
  private Epoch epoch;
  private long slice;
  private long intervalStart;

  SnapshotCollector(Recorder recorder, CallStacks stacks, CallListeners listeners) {
    this.recorder = recorder;
    this.stacks = stacks;
    this.listeners = listeners;
    this.wallClock = new WallClock(recorder.clock());
    this.epoch = new Epoch(recorder.clock().nanoTime(), recorder.clock().instant());
    this.intervalStart = epoch.nanos() - 1;
    listeners.tick(epoch.nanos());
  }

  public void add(SectionSource source) {
    sources.add(source);
  }

  @Override
  public Snapshot read(ReadRequest scope) {
    Supplier<Snapshot> reading = () -> locked(() -> read(scope, catchUp(), false));
    return SMALL.containsAll(scope.sections()) ? reading.get() : readers.inTurn(reading);
  }

  @Override
  public ReaderQueue readers() {
    return readers;
  }

  @Override
  public long timedRowsBegun() {
    stacks.drain();
    return recorder.sections().stream().mapToLong(Operations::begun).sum();
  }

  @Override
  public void setPaused(boolean paused) {
    recorder.paused = paused;
  }

  @Override
  public void reset() {
    readers.inTurn(() -> locked(this::readAndClear));
  }

  private Snapshot readAndClear() {
    beforeResets.forEach(this::guarded);
    long now = catchUp();
    Snapshot removed = read(ReadRequest.of(Sections.LISTED, null), now, true);
    epoch = new Epoch(now, recorder.clock().instant());
    slice = 0;
    resetListeners.forEach(listener -> guarded(() -> listener.accept(removed)));
    return removed;
  }

  @Override
  public void beforeReset(Runnable action) {
    beforeResets.add(action);
  }

  @Override
  public void onReset(Consumer<Snapshot> listener) {
    resetListeners.add(listener);
  }

  @Override
  public void recordTimeline(Duration duration) {
    runLocked(() -> listeners.record(catchUp(), duration));
  }

  @Override
  public BackgroundLoop startLoop(String threadName, Consumer<BackgroundLoop> step) {
    return new DaemonLoop(threadName, recorder.warnings()::threadFailed, step::accept);
  }

  @Override
  public boolean sampleDensely(Duration duration) {
    Consumer<Duration> listener = sampler;
    if (listener != null) {
      listener.accept(duration);
    }
    return listener != null;
  }

  @Override
  public @Nullable CaptureRequests captures() {
    return captures;
  }

  public void onCaptureRequest(CaptureRequests captures) {
    this.captures = captures;
  }

  /** Names the sampler, which is absent if sampling is off. */
  public void onSampleRequest(Consumer<Duration> sampler) {
    this.sampler = sampler;
  }

  /** The total of the function with this id; null if there is none. */
  public @Nullable Long totalNs(String id) {
    Operation operation = recorder.functions().find(id);
    if (operation == null) {
      return null;
    }
    stacks.drain();
    return operation.totalNs();
  }

  /** The housekeeping that is due about once a second. */
  public void tick() {
    runLocked(
        () -> {
          stacks.dropSpareChunks();
          long now = catchUp();
          stacks.sweep();
          recorder.detached().sweep();
          listeners.tick(now);
          sources.forEach(source -> guarded(() -> source.tick(now)));
          recorder.warnings().reportFault();
        });
  }

  /**
   * Returns the time until the epoch's next whole second, so that ticks fall on the ends of slices.
   */
  long nanosToNextTick() {
    long second = TimeUnit.SECONDS.toNanos(1);
    return locked(
        () -> second - Math.floorMod(recorder.clock().nanoTime() - epoch.nanos(), second));
  }

  /** Drains all buffers, and seals the slice if its time is over. Returns the time. */
  private long catchUp() {
    sources.forEach(source -> guarded(source::settle));
    wallClock.check();
    long now = recorder.clock().nanoTime();
    stacks.drain();
    Slices slices = new Slices(slice, epoch.sliceOf(now));
    if (slices.current() > slice) {
      slice = slices.current();
      sources.forEach(source -> guarded(() -> source.seal(slices)));
    }
    return now;
  }

  private Snapshot read(ReadRequest scope, long now, boolean reset) {
    Reading reading =
        new Reading(scope, epoch, wallClock, now, slice, reset).withIntervalAfter(intervalStart);
    if (scope.interval() == ReadRequest.Interval.END) {
      intervalStart = now;
    }
    sources.forEach(source -> guarded(() -> source.read(reading)));
    recorder.warnings().read(reading);
    return reading.toSnapshot(recorder.settings().application(), recorder.paused);
  }

  /**
   * Runs a step so that one failing section does not affect the others. A full heap is no fault of
   * one section, and going on would give a report with sections missing.
   */
  private void guarded(Runnable step) {
    try {
      step.run();
    } catch (OutOfMemoryError full) {
      throw full;
    } catch (Throwable fault) {
      recorder.warnings().fault(fault);
    }
  }

  private void runLocked(Runnable action) {
    lock.lock();
    try {
      action.run();
    } finally {
      lock.unlock();
    }
  }

  private <T> T locked(Supplier<T> action) {
    lock.lock();
    try {
      return action.get();
    } finally {
      lock.unlock();
    }
  }
}
