package dev.hotpath.internal.record;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Sections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Where instruments open calls. The methods that do so never throw; they return null while
 * measuring is paused, or if the profiler fails.
 */
public final class Recorder {

  private final Settings settings;
  private final NanoClock clock;
  private final Trace.Lookup traces;
  private final Warnings warnings = new Warnings();
  private final DetachedCalls detached = new DetachedCalls();
  private final List<Operations> families = new CopyOnWriteArrayList<>();
  private final CallTree tree;
  private final CallStacks stacks;
  private final Ledger ledger;
  private final Operations functions;

  volatile boolean paused;

  public Recorder(Settings settings, NanoClock clock, Trace.Lookup traces) {
    this.settings = settings;
    this.clock = clock;
    this.traces = traces;
    this.tree = new CallTree(settings, warnings);
    Taps taps = new Taps();
    this.stacks = new CallStacks(this, taps);
    this.ledger = new Ledger(this, stacks, taps);
    this.functions = addSection(Sections.FUNCTIONS, List.of());
    ledger.add(new CallSource(families, tree, taps));
  }

  /** Opens a call that a finally block will end with {@link Frame#exit()} or detach. */
  public @Nullable Frame enter(Operation operation) {
    return enter(operation, true, false);
  }

  /** The same, for a caller that has the current thread's stack at hand. */
  public @Nullable Frame enter(Operation operation, CallStack stack) {
    try {
      return paused ? null : stack.enter(operation, true, false);
    } catch (Throwable fault) {
      warnings.fault = fault;
      return null;
    }
  }

  /** Like {@link #enter}, but the call is a root of the tree whatever is open on the thread. */
  public @Nullable Frame enterRoot(Operation operation) {
    return enter(operation, true, true);
  }

  /** Opens a call that may end anywhere or never, with {@link Frame#close}. */
  public @Nullable Frame enterGuard(Operation operation) {
    return enter(operation, false, false);
  }

  private @Nullable Frame enter(Operation operation, boolean scoped, boolean root) {
    try {
      return paused ? null : stacks.current().enter(operation, scoped, root);
    } catch (Throwable fault) {
      warnings.fault = fault;
      return null;
    }
  }

  /**
   * Opens a call that is detached from the start, and ends with {@link Frame#finish()}.
   *
   * @param adopter a detached call to count it as a callee of, or null for a root
   */
  public @Nullable Frame begin(Operation operation, @Nullable Frame adopter) {
    return begin(operation, adopter, 0);
  }

  /** The same, for a call that has already done this much of its work. */
  public @Nullable Frame begin(Operation operation, @Nullable Frame adopter, long spentNs) {
    try (OwnWork own = ownWork()) {
      if (paused) {
        return null;
      }
      long now = clock.nanoTime();
      Frame frame = Departure.begin(stack(), operation.current(), adopter, now - spentNs);
      Departure.of(frame, now).leaveWith(null);
      return frame;
    } catch (Throwable fault) {
      warnings.fault = fault;
      return null;
    }
  }

  /** Makes this thread's calls callees of a detached call, until {@link Frame#exit()}. */
  public @Nullable Frame continueCall(Frame detachedCall) {
    try (OwnWork own = ownWork()) {
      return paused ? null : stacks.current().continueCall(detachedCall);
    } catch (Throwable fault) {
      warnings.fault = fault;
      return null;
    }
  }

  /** Records a call that was timed elsewhere, as a root that ends now. */
  public void record(Operation operation, long nanos) {
    try (OwnWork own = ownWork()) {
      if (!paused) {
        long now = clock.nanoTime();
        Frame frame = Departure.begin(stack(), operation.current(), null, now - Math.max(0, nanos));
        Departure.of(frame, now).finish(now);
      }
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
        Frame frame = Objects.requireNonNullElse(call.frame().remarks().continues, call.frame());
        frame.remarks().add(new Checkpoint(Texts.of(name), clock.nanoTime(), text));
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
    Operations family = new Operations(section, countFields, this);
    families.add(family);
    return family;
  }

  /** Durations that belong to no section of calls. Its owner reads and seals it. */
  public Operation newDistribution() {
    return new Operation("", null, settings.precision());
  }

  /** For try-with-resources around the profiler's own work on an application's thread. */
  public OwnWork ownWork() {
    CallStack stack = settings.allocation() ? stacks.find(Thread.currentThread()) : null;
    return stack == null ? OwnWork.NONE : stack.ownWork();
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

  public Ledger ledger() {
    return ledger;
  }

  public Settings settings() {
    return settings;
  }

  public NanoClock clock() {
    return clock;
  }

  public Warnings warnings() {
    return warnings;
  }

  List<Operations> families() {
    return families;
  }

  CallTree tree() {
    return tree;
  }

  DetachedCalls detached() {
    return detached;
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
