package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.instrument.repeat.OrmWork;
import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.CoveredTime;
import dev.hotpath.internal.record.ExternalTimes;
import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.StackLocal;
import dev.hotpath.internal.record.counter.CounterKeys;
import dev.hotpath.internal.record.counter.Counters;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.usage.UsageAccount;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.capture.CapturesSection;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.stack.Activity;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.ObjLongConsumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One request, job or message, with the outgoing calls that have been made for it.
 *
 * <p>Several threads may make calls for it at once, and its lock guards what they add up. One
 * thread at a time drives its life cycle, except that a cancellation may race with the end.
 */
public final class RootCall implements Supplier<@Nullable String> {
  private static final StackLocal<RootCall> CURRENT = new StackLocal<>();

  final Frame frame;

  final Roots roots;
  final @Nullable UsageAccount account;
  private final CallStack stack;
  private final long start;
  private final long gcAtStart;
  private final Object lock = new Object();
  private final CoveredTime timed = new CoveredTime();
  private @Nullable RootCall outer;
  private @Nullable Runnable resumeOuter;
  private volatile Predicate<Operation> mayRepeat = callee -> false;
  private volatile Operation operation;
  private volatile boolean detached;
  private volatile boolean async;
  private @Nullable String error;
  private volatile boolean ignored;
  private volatile long durationNs = -1;
  private boolean ended;
  private int openCalls;
  private int startedCalls;
  private @Nullable OutgoingKind latestKind;

  /**
   * The collector's pauses before the root began, and those within its timed calls and inner roots.
   */
  private long otherGcNs;

  private final long cpuAtStart;

  private final @Nullable CallCpuWait cpuWait;
  private @Nullable Counters counters;
  private @Nullable Map<Operation, Repeat> repeated;
  private @Nullable CallSequence sequence;
  private @Nullable OutgoingCall lastPipelined;
  private volatile @Nullable RootCapture capture;

  /** An ORM's integration sets it, from any of the root's threads. */
  public volatile @Nullable OrmWork ormWork;

  /** How much of a timed call's path is due, for {@link TimedPaths}. Threads may race for it. */
  double pathDue = -1;

  /** The root's outgoing calls at one moment, with the activity of the one that began last. */
  public record TimedCalls(int open, int started, @Nullable Activity latest) {}

  RootCall(Roots roots, Frame frame, Operation operation, @Nullable Runnable resumeOuter) {
    this.resumeOuter = resumeOuter;
    this.roots = roots;
    this.frame = frame;
    this.account = roots.recorder.settings().allocation() ? UsageAccount.ofRoot() : null;
    this.operation = operation;
    this.stack = roots.recorder.stack();
    this.start = frame.start();
    this.gcAtStart = roots.recorder.gcPauses().totalNsAt(start);
    this.otherGcNs = gcAtStart;
    this.cpuAtStart = roots.recorder.gcPauses().threadCpuAt(start);
    this.cpuWait = roots.cpuWaits().begin(start);
    this.outer = setCurrent(stack, this);
  }

  /** The root that the stack's thread works for, if any. Any thread may ask. */
  public static @Nullable RootCall of(CallStack stack) {
    return CURRENT.get(stack);
  }

  /** Makes the current thread work for a root, or for none. Returns the previous one. */
  public static @Nullable RootCall setCurrent(CallStack stack, @Nullable RootCall root) {
    RootCall previous = CURRENT.get(stack);
    RootCall either = root == null ? previous : root;
    if (either != null && root != previous) {
      either.roots.switched(stack, previous, root);
    }
    CURRENT.set(stack, root);
    stack.observe(root == null ? null : root.capture);
    return previous;
  }

  public Operation operation() {
    return operation;
  }

  /** The thread that it began on. */
  public Thread thread() {
    return stack.thread();
  }

  public long start() {
    return start;
  }

  /** How long the root took, or -1 while it is open. Any thread may ask. */
  public long durationNs() {
    return durationNs;
  }

  public boolean isIgnored() {
    return ignored;
  }

  /** Whether this is the stack that the root began on. */
  public boolean isOn(CallStack other) {
    return stack == other;
  }

  /** Whether the stack's thread works for the root beside the root's own thread. */
  public boolean hasOtherThread(CallStack other) {
    return !detached && stack != other;
  }

  /** Any thread may ask. */
  public TimedCalls timedCalls() {
    synchronized (lock) {
      return new TimedCalls(
          openCalls, startedCalls, latestKind == null ? null : latestKind.activity());
    }
  }

  /** The root's name so far, for those who keep the root in order to name it later. */
  @Override
  public String get() {
    return operation.id();
  }

  /** Gives the root the row that it turned out to belong to. */
  public void rename(Operation known) {
    operation = known;
    frame.rename(known);
    roots.captures.renamed(this);
  }

  /** Makes the root count nowhere. */
  public void ignore() {
    ignored = true;
    frame.ignore();
  }

  /** Lets other threads add callees to the root before its own thread has detached it. */
  public void startAsync() {
    if (!async) {
      frame.startAsync(false);
      async = true;
    }
  }

  boolean isAsync() {
    return async;
  }

  /** Takes the root off the current thread, which opened it. It may then end on any thread. */
  public RootCall detach() {
    frame.detach();
    leaveThread();
    if (cpuWait != null) {
      cpuWait.leaveThread();
    }
    detached = true;
    async = true;
    return this;
  }

  /** While this holds, the detached root delivers a stream, and so is not stuck however old. */
  public void streamsWhen(BooleanSupplier condition) {
    frame.streamsWhen(condition);
  }

  /** What another thread makes current to work for this root. */
  public CallContext context() {
    return new CallContext(roots.recorder, this, frame, null);
  }

  /** Adds to a counter of the root's row, also after the root has ended. */
  void count(Field<Long> field, long amount) {
    if (amount <= 0 || ignored) {
      return;
    }
    synchronized (lock) {
      if (!ended) {
        counters().add(field, amount);
        return;
      }
    }
    Recorder recorder = roots.recorder;
    ExternalTimes.extension(recorder.stack(), operation, 0, recorder.clock().nanoTime())
        .counter(CounterKeys.of(field), amount)
        .append();
  }

  public EventLoops eventLoops() {
    return roots.eventLoops();
  }

  /** Remembers the first failure. */
  public void fail(@Nullable Throwable cause) {
    if (cause != null) {
      failWith(cause.getClass().getName());
    }
  }

  /** The same for a failure that has no exception. */
  public void failWith(String reason) {
    if (error == null) {
      error = reason;
    }
  }

  /** Says which outgoing calls are no N+1 in this root, however often it makes them. */
  public void allowRepeatsOf(Predicate<Operation> callees) {
    mayRepeat = callees;
  }

  /** The time since the root began. Any thread may ask. */
  public long ageNs() {
    return roots.recorder.clock().nanoTime() - start;
  }

  /** The root's duration up to this time, while it is open. Any thread may ask. */
  public long elapsedNs(long now) {
    return frame.elapsedNs(now);
  }

  public @Nullable RootCapture capture() {
    return capture;
  }

  /** Returns false if the root has ended or has a capture. Any thread may call this. */
  public boolean startCapture(RootCapture started) {
    synchronized (lock) {
      if (ended || capture != null) {
        return false;
      }
      capture = started;
      return true;
    }
  }

  /** Takes the capture off a root that goes on, and gives it the figures so far. */
  public void stopCapture() {
    synchronized (lock) {
      if (!ended) {
        endCapture(Row.builder().put(CapturesSection.OPEN, true), frame.elapsedNs());
      }
    }
  }

  private void endCapture(Row.Builder outcome, long duration) {
    RootCapture captured = capture;
    capture = null;
    if (captured != null) {
      counters().putInto(outcome);
      captured.ended(outcome.put(CapturesSection.DURATION, duration).build());
    }
  }

  /** Lists the time that the root has waited for each kind of timed call so far. */
  public void forEachTimedActivity(ObjLongConsumer<Activity> action) {
    synchronized (lock) {
      counters().forEachActivity(action);
    }
  }

  /** Whether this is the root that lasts until the application has started. */
  public boolean isStartUp() {
    return operation.id().equals(RoutesSection.START_UP);
  }

  /** Whether it is a part of the application's start, and so no traffic. */
  public boolean runsOnce() {
    return RoutesSection.runsOnce(operation.id());
  }

  /** The class or the reason of the first failure, if there was one. */
  public @Nullable String error() {
    return error;
  }

  /** Ends the root, once. Unless it is detached, that must happen on its own thread. */
  public void end() {
    end(false, error(), null);
  }

  /** The same, with an outcome of the caller's choice, and a counter to add one to. */
  public void end(boolean cancelled, @Nullable String error, @Nullable Field<Long> counter) {
    try {
      recordEnd(cancelled, error, counter);
    } catch (OutOfMemoryError full) {
      roots.recorder.warnings().fault = full;
      if (durationNs < 0) {
        // The root would otherwise stay open for good.
        durationNs = Math.max(0, frame.elapsedNs());
        frame.exit();
        leaveThread();
      }
    }
  }

  private void recordEnd(boolean cancelled, @Nullable String error, @Nullable Field<Long> counter) {
    if (!detached) {
      stack.detachLeaf();
    }
    endStretch(null);
    Map<Operation, Repeat> calls;
    CallSequence order;
    long now = roots.recorder.clock().nanoTime();
    long duration = frame.elapsedNs(now);
    long gcNs = roots.recorder.gcPauses().totalNsAt(now);
    synchronized (lock) {
      if (ended) {
        return;
      }
      ended = true;
      calls = repeated;
      repeated = null;
      order = sequence;
      sequence = null;
      if (counter != null) {
        counters().add(counter, 1);
      }
      gcNs = Math.min(gcNs - otherGcNs, duration - timed.nanos());
      if (gcNs > 0) {
        counters().addActivity(Activity.GC, gcNs);
        long restNs = duration - timed.nanos() - gcNs;
        if (!detached && roots.recorder.gcPauses().mostlyWaited(cpuAtStart, restNs)) {
          counters().add(RoutesSection.GC_WHILE_WAITING, gcNs);
        }
      }
      if (cpuWait != null) {
        cpuWait.addTo(counters(), duration);
      }
    }
    if (cancelled) {
      frame.cancel();
    } else if (error != null) {
      frame.fail(error);
    }
    if (counters != null) {
      frame.count(counters);
    }
    if (account != null && async) {
      frame.setAccount(account);
    }
    frame.exit();
    leaveThread();
    durationNs = duration;
    if (calls != null && order != null) {
      calls.forEach(
          (callee, repeat) -> roots.repeats.check(operation, callee, repeat, order, capture));
    }
    OrmWork orm = ormWork;
    if (orm != null) {
      ormWork = null;
      orm.wastefulQueries().forEach(query -> roots.repeats.addQuery(operation, query, capture));
    }
    if (capture != null) {
      endCapture(Row.builder().put(CapturesSection.EXCEPTION, error), duration);
    }
  }

  public boolean isDetached() {
    return detached;
  }

  /** The application's line that is running, if one more repeated call could be an N+1. */
  public @Nullable String lineOfNextCall() {
    long calls = 0;
    synchronized (lock) {
      for (Repeat repeat : repeated == null ? List.<Repeat>of() : repeated.values()) {
        calls += repeat.count;
      }
    }
    return calls + 1 < roots.repeats.threshold() ? null : roots.repeats.callingLine();
  }

  /**
   * Counts an outgoing call as it starts, and returns the time that such calls have covered so far.
   * A null line is looked for on this thread if it is needed.
   */
  long callStarted(Operation callee, OutgoingKind kind, @Nullable String line) {
    endStretch(null);
    Repeat reached = null;
    long covered;
    synchronized (lock) {
      if (ended) {
        return 0;
      }
      openCalls++;
      startedCalls++;
      latestKind = kind;
      if (kind.isCounted()) {
        counters().add(kind.callsKey(), 1);
      }
      if (kind.remedyForRepeats() != null && !callee.mayRepeat && !mayRepeat.test(callee)) {
        repeated = repeated == null ? new HashMap<>(4) : repeated;
        sequence = sequence == null ? new CallSequence() : sequence;
        Repeat repeat = repeated.get(callee);
        if (repeat == null) {
          repeat = new Repeat(kind);
          repeated.put(callee, repeat);
        }
        reached = repeat.startReaches(roots.repeats.threshold()) ? repeat : null;
      }
      covered = timed.nanos();
    }
    if (reached != null && !roots.repeats.isKnown(operation, callee)) {
      reached.line = line != null ? line : roots.recorder.unattributed(roots.repeats::callingLine);
      roots.repeats.noteCallPath(reached);
    }
    return covered;
  }

  /** Counts an open call, which was no repeat so far, under the name that it has now. */
  void callRenamed(Operation callee, OutgoingKind kind) {
    callStarted(callee, kind, null);
    synchronized (lock) {
      openCalls--;
    }
  }

  /** Remembers the latest call that a driver may batch with others, and returns the one before. */
  @Nullable OutgoingCall swapPipelinedCall(OutgoingCall call) {
    synchronized (lock) {
      OutgoingCall previous = lastPipelined;
      lastPipelined = call;
      return previous;
    }
  }

  /** Says that this root's calls of that row are no N+1. */
  void excuseRepeats(Operation callee) {
    synchronized (lock) {
      Repeat repeat = repeated == null ? null : repeated.get(callee);
      if (repeat != null) {
        repeat.excused = true;
      }
    }
  }

  /**
   * Adds the time of an outgoing call, if the root has waited for it, and returns what it added.
   */
  long callEnded(OutgoingCall call, long start, long end, boolean awaited) {
    endStretch(awaited ? call.kind : null);
    long gcNs = roots.recorder.gcPauses().totalNsAt(end) - call.gcAtStart;
    long duration = Math.max(0, end - start);
    synchronized (lock) {
      if (ended) {
        return 0;
      }
      openCalls--;
      Repeat repeat = repeated == null ? null : repeated.get(call.callee);
      if (sequence != null) {
        sequence.add(call, repeat, duration, ormWork);
      }
      if (awaited) {
        long added = timed.add(start, end, duration, call.coveredAtStart);
        otherGcNs += Math.min(gcNs, added);
        counters().add(call.kind.activityKey(), added);
        if (call.rootPoolWaitNs > 0) {
          counters().add(OutgoingSection.POOL_WAIT, call.rootPoolWaitNs);
        }
        if (call.kind.nanosKey() != 0 && !call.nested) {
          counters().add(call.kind.nanosKey(), duration);
        }
        return added;
      }
      return 0;
    }
  }

  void addRows(OutgoingCall call, long rows) {
    synchronized (lock) {
      if (sequence != null && repeated != null) {
        sequence.addRows(call.details, repeated.get(call.callee), rows);
      }
    }
  }

  /** Adds time that the root has just spent on an outgoing call, apart from its end. */
  void callExtended(OutgoingKind kind, long now, long nanos, boolean nested) {
    synchronized (lock) {
      if (!ended && !nested) {
        counters().add(kind.activityKey(), timed.add(now - nanos, now, nanos, timed.nanos()));
        if (kind.nanosKey() != 0) {
          counters().add(kind.nanosKey(), nanos);
        }
      }
    }
  }

  /**
   * Whether the root is waiting for what the current thread does. A thread that waits for another
   * one's result is parked on a future or a latch, while one that sleeps is parked on nothing.
   */
  boolean isWaitingForCurrentThread() {
    Thread thread = stack.thread();
    if (detached || thread == Thread.currentThread()) {
      return true;
    }
    Object blocker = LockSupport.getBlocker(thread);
    return blocker != null
        && !blocker.getClass().getName().startsWith("java.util.concurrent.locks.Reentrant");
  }

  /** Gives the thread's wait for a processor so far to a kind of timed call, or to none. */
  private void endStretch(@Nullable OutgoingKind kind) {
    if (cpuWait != null) {
      cpuWait.endStretch(kind == null ? null : kind.activity());
    }
  }

  private void leaveThread() {
    if (!detached) {
      setCurrent(stack, outer);
      if (outer != null && resumeOuter != null) {
        resumeOuter.run();
        if (outer.cpuWait != null) {
          outer.cpuWait.skipStretch();
        }
        outer.excludeGc(roots.recorder.gcPauses().totalNs() - gcAtStart);
      }
      outer = null;
      resumeOuter = null;
    }
  }

  private void excludeGc(long nanos) {
    synchronized (lock) {
      otherGcNs += nanos;
    }
  }

  private Counters counters() {
    Counters known = counters;
    if (known == null) {
      known = new Counters();
      counters = known;
    }
    return known;
  }
}
