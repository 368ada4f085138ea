package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.instrument.repeat.CallDetails;
import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.ExternalTimes;
import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.ObservedCall;
import dev.hotpath.internal.record.ObservedCalls;
import dev.hotpath.internal.record.OpenCall;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.counter.Counters;
import dev.hotpath.internal.record.row.LogEntry;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** An open call to a database or another service. It counts in its own row and in its root. */
public final class OutgoingCall {
  final OutgoingKind kind;
  final long coveredAtStart;
  final long gcAtStart;
  final boolean nested;
  Operation callee;
  volatile boolean failed;
  CallDetails details = CallDetails.UNKNOWN;

  /** The part of its wait for a pool that no other call of its root has counted. */
  volatile long rootPoolWaitNs;

  private volatile long poolWaitNs;
  private final Frame frame;
  private final long generation;
  private final Recorder recorder;
  private final @Nullable RootCall root;
  private RemoteCallListener.@Nullable Ending ending;
  private volatile boolean awaited;
  private volatile boolean ended;

  /** Whether it may end on another thread, so that its path was chosen when it left its own. */
  private boolean left;

  private TimedPaths.@Nullable Stack path;

  private ObservedCall observed = ObservedCall.NONE;

  private OutgoingCall(
      Recorder recorder,
      Frame frame,
      Operation row,
      OutgoingKind kind,
      @Nullable RootCall root,
      long coveredAtStart,
      boolean nested) {
    this.recorder = recorder;
    this.frame = frame;
    this.generation = frame.allowExitAnywhere();
    this.kind = kind;
    this.callee = frame.wasLookedUp() ? frame.operation() : row;
    this.gcAtStart = recorder.gcPauses().totalNsAt(frame.start());
    this.root = root;
    this.coveredAtStart = coveredAtStart;
    this.nested = nested;
  }

  /** The outgoing call that the stack's thread is in, if any. Any thread may ask. */
  public static @Nullable Operation enclosing(CallStack stack) {
    Operation innermost = stack.innermostOperation();
    return innermost != null
            && innermost.section() instanceof OutgoingSection
            && !innermost.isLocal()
        ? innermost
        : null;
  }

  /** The same as a call that can be told from the next. */
  public static @Nullable OpenCall openOn(CallStack stack) {
    if (enclosing(stack) == null) {
      return null;
    }
    List<OpenCall> calls = stack.openCalls();
    return calls.isEmpty() ? null : calls.get(calls.size() - 1);
  }

  /** Opens a call on the current thread. Null while paused. */
  public static @Nullable OutgoingCall enter(Recorder recorder, Operation row, OutgoingKind kind) {
    return enter(recorder, row, kind, null);
  }

  /** The same, for a caller that knows which line of the application makes the call. */
  public static @Nullable OutgoingCall enter(
      Recorder recorder, Operation row, OutgoingKind kind, @Nullable String line) {
    if (recorder.isPaused()) {
      return null;
    }
    CallStack stack = recorder.stack();
    stack.detachLeaf();
    RootCall root = RootCall.of(stack);
    // A call within another, such as an interceptor's request for a token, adds no time of its own.
    boolean nested = root != null && enclosing(stack) != null;
    long covered = root == null ? 0 : root.callStarted(row.current(), kind, line);
    RemoteCallListener listener =
        row.section() == Sections.SQL ? null : RemoteCallListener.CURRENT.get(stack);
    RemoteCallListener.Ending ending =
        listener == null || enclosing(stack) != null ? null : listener.remoteCallStarted(row, line);
    Frame frame = recorder.enter(row);
    if (frame == null) {
      return null;
    }
    OutgoingCall call = new OutgoingCall(recorder, frame, row, kind, root, covered, nested);
    call.ending = ending;
    call.observed = ObservedCalls.of(frame);
    call.observed.countsAs(kind.activity(), line);
    return call;
  }

  /**
   * Adds time that the current thread has just spent on a call that has ended, such as fetching the
   * rows of a query. The caller adds its counters to the entry, and appends it.
   */
  public static LogEntry extension(
      Recorder recorder, Operation row, OutgoingKind kind, long nanos, long now) {
    CallStack stack = recorder.stack();
    stack.detachLeaf();
    RootCall root = nanos == 0 ? null : RootCall.of(stack);
    if (root != null && root.isWaitingForCurrentThread()) {
      boolean nested = enclosing(stack) != null;
      root.callExtended(kind, now, nanos, nested);
      TimedPaths.Stack path = nested ? null : root.roots.paths.choose(root, nanos);
      if (path != null) {
        root.roots.paths.add(root, kind.activity(), row.current(), path, nanos, false);
      }
    }
    return ExternalTimes.extension(stack, row, nanos, now);
  }

  /** When the call began, on the recorder's clock. Ask before it ends. */
  public long start() {
    return frame.start();
  }

  public boolean hasRoot() {
    return root != null;
  }

  /** Says what the call sends. Do so before it ends, or is handed to another thread. */
  public void describe(CallDetails details) {
    this.details = details;
  }

  /** Says what knows the call's time-out. Do so on the thread that has just opened it. */
  public void sentBy(Object sender) {
    frame.setSender(sender);
  }

  /** Adds rows that the call has read or changed. It may have ended. */
  public void addRows(long rows) {
    if (root != null && details.countsRows()) {
      root.addRows(this, rows);
    }
  }

  /** Takes the call off the current thread, which opened it. It may then end on any thread. */
  public void detach() {
    choosePathEarly();
    frame.detach();
  }

  /** The same, for a call that has only just begun and that an asynchronous caller waits for. */
  public void detachAsCallee() {
    choosePathEarly();
    frame.startAsync(true).detach();
  }

  /**
   * For a call that ends on a driver's thread while its caller probably blocks. It counts as waited
   * for until the current thread next opens or ends a call.
   *
   * @param endIfAnswered ends the call if its answer has come, since the caller may wake up before
   *     the driver reports that
   */
  public void awaitOnThread(Runnable endIfAnswered) {
    choosePathEarly();
    awaited = root != null && root.isWaitingForCurrentThread();
    frame.makeLeaf(
        () -> {
          endIfAnswered.run();
          awaited = false;
        });
  }

  /** Lets any thread end the call from now on. The current one must still {@link #handOver} it. */
  public void startAsync() {
    choosePathEarly();
    frame.startAsync(false);
  }

  /** Detaches a call that has blocked the current thread so far, and may now go on without it. */
  public synchronized void handOver() {
    if (!ended && root != null && root.isWaitingForCurrentThread()) {
      long now = recorder.clock().nanoTime();
      root.callExtended(kind, now, now - frame.start(), nested);
      addPath(root, nested ? 0 : now - frame.start(), false);
    }
    frame.detach();
  }

  /** Says that the driver batches calls that overlap, so that repeating those is no N+1. */
  public void allowPipelining() {
    OutgoingCall previous = root == null ? null : root.swapPipelinedCall(this);
    if (root != null && previous != null && !previous.ended) {
      root.excuseRepeats(previous.callee);
      root.excuseRepeats(callee);
    }
  }

  /** Gives the call, on its own thread, the row that it turned out to belong to. */
  void rename(Operation known, OutgoingKind knownKind) {
    frame.rename(known);
    callee = frame.operation();
    if (root != null) {
      root.callRenamed(callee, knownKind);
    }
  }

  /** Says that the root's thread is known to wait for the detached call. */
  public void markAwaited() {
    awaited = true;
  }

  /** Says that the detached call stays open to deliver a stream of items. */
  public void markStreaming() {
    frame.streamsWhen(() -> true);
  }

  public void fail(Throwable cause) {
    failed = true;
    frame.fail(cause);
  }

  /** Makes the call an error that has no exception, such as "HTTP 503". */
  public void fail(String reason) {
    failed = true;
    frame.fail(reason);
  }

  public void cancel() {
    frame.cancel();
  }

  public boolean hasEnded() {
    return ended;
  }

  /**
   * Says that the call has waited this long for a connection. Any thread may say so.
   *
   * @param counted the roots that have been given this stretch of time, to which its own is added
   */
  public synchronized void addPoolWait(long nanos, Set<RootCall> counted) {
    poolWaitNs += nanos;
    if (root != null && counted.add(root)) {
      rootPoolWaitNs += nanos;
    }
  }

  /** Ends the call, and returns the time on the recorder's clock. Call this once. */
  public long end() {
    ended = true;
    long now = recorder.clock().nanoTime();
    long start = frame.start();
    if (ending != null) {
      ending.ended(start, now, awaited);
    }
    if (poolWaitNs > 0) {
      frame.count(new Counters().add(OutgoingSection.POOL_WAIT, poolWaitNs));
    }
    if (root != null && observed == ObservedCall.NONE) {
      observeLate(root, now - start, now);
    }
    if (frame.isOpen(generation)) {
      frame.setSender(null);
    }
    frame.exit(generation, now);
    if (root != null) {
      long waitedNs = root.callEnded(this, start, now, awaited || root.isWaitingForCurrentThread());
      path = left ? path : root.roots.paths.choose(root, waitedNs);
      addPath(root, waitedNs, true);
    }
    return now;
  }

  /** What a capture keeps of the call, also after its end. */
  public ObservedCall observed() {
    return observed;
  }

  /**
   * A capture may have begun while the call was open, and a slow call may be the reason for one.
   */
  private void observeLate(RootCall waiting, long durationNs, long now) {
    if (durationNs >= RootCapture.Chooser.LEAST_SLOW_NS) {
      waiting.roots.captures.captureIfSlow(waiting);
    }
    RootCapture capture = waiting.capture();
    if (capture != null && frame.isOpen(generation)) {
      observed = ObservedCalls.beforeEnd(frame, capture, now);
      observed.countsAs(kind.activity(), null);
    }
  }

  /** Ends the call unless it has ended. If two threads race, both return after it is counted. */
  public synchronized void endOnce(@Nullable Throwable failure) {
    if (ended) {
      return;
    }
    if (failure instanceof CancellationException) {
      cancel();
    } else if (failure != null) {
      fail(failure);
    }
    end();
  }

  /**
   * The caller's stack will be gone when the duration is known, so the row's usual one stands in.
   */
  private void choosePathEarly() {
    if (root != null && !left && root.roots.paths.isOn()) {
      long usualNs = callee.usualNs();
      long soFarNs = recorder.clock().nanoTime() - frame.start();
      path =
          root.roots.paths.choose(root, usualNs == 0 ? Long.MAX_VALUE : Math.max(usualNs, soFarNs));
    }
    left = true;
  }

  private void addPath(RootCall waiting, long waitedNs, boolean endsCall) {
    if (path != null && waitedNs > 0) {
      waiting.roots.paths.add(waiting, kind.activity(), callee, path, waitedNs, endsCall);
    }
  }
}
