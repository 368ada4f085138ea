package dev.hotpath.internal.record;

import dev.hotpath.internal.record.read.Warnings;
import dev.hotpath.internal.record.row.CallListeners;
import dev.hotpath.internal.record.row.CallSource;
import dev.hotpath.internal.record.row.CallTree;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.row.Operations;
import dev.hotpath.internal.record.saturation.Saturation;
import dev.hotpath.internal.record.support.DaemonLoop;
import dev.hotpath.internal.record.support.GcPauses;
import dev.hotpath.internal.record.support.NanoClock;
import dev.hotpath.internal.record.support.OwnWork;
import dev.hotpath.internal.record.support.Settings;
import dev.hotpath.internal.record.support.Texts;
import dev.hotpath.internal.record.support.Trace;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.ApplicationCode;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Where instruments open calls. The methods that do so never throw; they return null while
 * measuring is paused, or if the profiler fails.
 */
public final class Recorder {

  private final Settings settings;
  private final ApplicationCode applicationCode;
  private final NanoClock clock;
  private final long clockReadNs;
  private final GcPauses gcPauses;
  private final Trace.Lookup traces;
  private final Warnings warnings = new Warnings();
  private final DetachedCalls detached = new DetachedCalls();
  private final List<Operations> sections = new CopyOnWriteArrayList<>();
  private final CallTree tree;
  private final CallStacks stacks;
  private final SnapshotCollector collector;
  private final Saturation saturation;
  private final Operations functions;

  volatile boolean paused;

  public Recorder(Settings settings, NanoClock clock, Trace.Lookup traces) {
    this(settings, clock, traces, ApplicationCode.UNKNOWN);
  }

  public Recorder(
      Settings settings, NanoClock clock, Trace.Lookup traces, ApplicationCode applicationCode) {
    this.applicationCode = applicationCode;
    this.settings = settings;
    this.clock = clock;
    this.clockReadNs = shortestRead(clock);
    this.gcPauses = clock.gcPauses();
    this.traces = traces;
    this.tree = new CallTree(settings, warnings);
    CallListeners listeners = new CallListeners();
    this.stacks = new CallStacks(this, listeners);
    this.collector = new SnapshotCollector(this, stacks, listeners);
    this.functions = addSection(Sections.FUNCTIONS, List.of());
    collector.add(new CallSource(sections, tree, listeners));
    this.saturation = new Saturation(clock, warnings, this::isPaused);
    collector.add(saturation);
  }

  /** Opens a call on the current thread, for {@link Frame#exit()} to end. */
  public @Nullable Frame enter(Operation operation) {
    return enter(operation, operation.key);
  }

  /** The same, for a caller that keeps the operation's key, and so need not touch the operation. */
  public @Nullable Frame enter(Operation operation, long key) {
    try {
      if (paused) {
        return null;
      }
      CallStack stack = stacks.current();
      Frame frame = stack.enterKnown(key);
      return frame != null ? frame : EnterSlowPath.enter(stack, operation);
    } catch (Throwable fault) {
      warnings.fault = fault;
      return null;
    }
  }

  /** Records a call that was timed elsewhere, as a root that ends now. */
  public void record(Operation operation, long nanos) {
    if (!paused) {
      record(operation, nanos, false, frame -> {});
    }
  }

  /**
   * Records a call that was timed elsewhere and ends now.
   *
   * @param async whether it goes under {@code <async>} in the tree, rather than being a root
   * @param outcome says how the call ended
   */
  public void record(Operation operation, long nanos, boolean async, Consumer<Frame> outcome) {
    try (OwnWork own = ownWork()) {
      CallStack stack = stack();
      Operation row = operation.current();
      Frame frame = new Frame(stack, tree.entrance(), null);
      frame.moveTo(row, async ? tree.asyncEdge(row) : tree.edge(tree.entrance(), row));
      long now = stack.now();

      frame.parent = stack.frames[0];
      frame.start = now - Math.max(0, nanos);
      frame.origin = frame.timeAt(frame.start);
      outcome.accept(frame);
      AsyncCall.of(frame).finish(now);
    } catch (Throwable fault) {
      warnings.fault = fault;
    }
  }

  /** Stops the clocks of this thread's open calls, and returns what starts them again. */
  public Runnable pauseStack() {
    try (OwnWork own = ownWork()) {
      return Pauses.holdAll(stack());
    } catch (Throwable fault) {
      warnings.fault = fault;
      return () -> {};
    }
  }

  /** Marks a step of this thread's innermost open call, if there is one. */
  public void checkpoint(String name, @Nullable Object value) {
    try (OwnWork own = ownWork()) {
      OpenCall call = stack().innermost();
      if (call != null) {
        String text = value == null ? null : Texts.of(value);
        call.continued()
            .orElse(call)
            .frame()
            .attributes()
            .add(new Checkpoint(Texts.of(name), clock.nanoTime(), text));
      }
    } catch (Throwable fault) {
      warnings.fault = fault;
    }
  }

  /**
   * Adds a section of timed calls.
   *
   * @param countFields the section's own counters, which {@link Frame#count} adds to
   */
  public Operations addSection(Section section, List<Field<Long>> countFields) {
    Operations rows = new Operations(section, countFields, settings, warnings, this::ownWork);
    sections.add(rows);
    return rows;
  }

  /** Creates a histogram of durations outside any section. Its owner must read and seal it. */
  public Operation newDistribution() {
    return new Operation("", null, settings.precision());
  }

  /** For try-with-resources around the profiler's own work. It costs two clock reads. */
  public OwnWork ownWork() {
    try {
      CallStack stack = stacks.find(Thread.currentThread());
      return stack == null || stack.depth == 0 ? OwnWork.NONE : stack.ownWork();
    } catch (Throwable fault) {
      warnings.fault = fault;
      return OwnWork.NONE;
    }
  }

  /** Like {@link #ownWork()}, for work so short that only its allocation needs to be excluded. */
  public OwnWork ownAllocation() {
    return settings.allocation() ? ownWork() : OwnWork.NONE;
  }

  /**
   * Runs work as {@link #ownWork()}; for rare paths, where the lambda's own bytes do not matter.
   */
  public <T extends @Nullable Object> T unattributed(Supplier<T> work) {
    try (OwnWork own = ownWork()) {
      return work.get();
    }
  }

  /** The current thread's stack. */
  public CallStack stack() {
    return stacks.current();
  }

  /** The same, or null if the thread has measured nothing, like the profiler's own threads. */
  public @Nullable CallStack stackIfAny() {
    return stacks.find(Thread.currentThread());
  }

  /** The stacks of all threads that have measured anything, some of which may have died. */
  public List<CallStack> stacks() {
    return stacks.all();
  }

  /** The open calls that are on no thread's stack. */
  public List<OpenCall> detachedCalls() {
    return detached.openCalls();
  }

  public boolean isPaused() {
    return paused;
  }

  public Operations functions() {
    return functions;
  }

  public SnapshotCollector collector() {
    return collector;
  }

  public Saturation saturation() {
    return saturation;
  }

  public Settings settings() {
    return settings;
  }

  public ApplicationCode applicationCode() {
    return applicationCode;
  }

  public NanoClock clock() {
    return clock;
  }

  public GcPauses gcPauses() {
    return gcPauses;
  }

  /** Starts the thread that ticks the collector each second, and once more when it is closed. */
  public DaemonLoop startHousekeeper() {
    // The JDK sets up its tables for printing decimals at their first use. If a report got there
    // first, in a full heap, the application could never print such a number again.
    var unused = Double.toString(Double.MIN_NORMAL);
    return new DaemonLoop(
        "hotpath-housekeeper",
        warnings::threadFailed,
        loop -> {
          loop.park(collector.nanosToNextTick());
          collector.tick();
        });
  }

  public Warnings warnings() {
    return warnings;
  }

  /** What one reading of the clock takes. */
  public long clockReadNs() {
    return clockReadNs;
  }

  List<Operations> sections() {
    return sections;
  }

  CallTree tree() {
    return tree;
  }

  DetachedCalls detached() {
    return detached;
  }

  private static long shortestRead(NanoClock clock) {
    long shortest = Long.MAX_VALUE;
    for (int i = 0; i < 100; i++) {
      long before = System.nanoTime();
      shortest = Math.min(shortest, System.nanoTime() - before);
    }
    return clock == NanoClock.SYSTEM ? shortest : 0;
  }

  @Nullable Trace currentTrace() {
    try {
      return traces.current();
    } catch (RuntimeException fault) {
      warnings.fault(fault);
      return null;
    }
  }
}
