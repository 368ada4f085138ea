package dev.hotpath.internal.record;

import dev.hotpath.internal.record.row.CallTree;
import dev.hotpath.internal.record.row.Edge;
import dev.hotpath.internal.record.row.LogEntry;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.support.Trace;
import dev.hotpath.internal.record.usage.UsageWords;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A call that may end on another thread, or after the method that began it has returned.
 *
 * <p>Its row gets one entry, when it ends. The tree gets its time in segments, because its place
 * there can change: it stands under its caller for as long as the caller waits for it, and under
 * {@code <async>} after that. A caller on a stack waits until the call leaves the thread. An
 * asynchronous caller, its {@link #parent}, waits until either of them ends.
 *
 * <p>Its self time is the time in which none of its callees was open. A call and all that it waits
 * for share one monitor, that of the outermost.
 */
final class AsyncCall {
  final Frame frame;

  /** The profiler's own time that has delayed the call. It is written under the lock. */
  long ownNs;

  private final AsyncCall outermost;
  private final @Nullable Trace trace;
  private final @Nullable OpenCall outerCall;
  private final CoveredTime callees = new CoveredTime();
  private final Set<AsyncCall> children = new HashSet<>(0);
  private volatile @Nullable AsyncCall parent;
  private volatile boolean ended;
  private volatile BooleanSupplier streaming = () -> false;
  private volatile boolean underBlockingCaller;

  /** The edge that counts the call, even if its later time belongs to another edge. */
  private @Nullable Edge firstEdge;

  private @Nullable OnThread onThread;
  private @Nullable CalleeTimes calleeTimes;
  private @Nullable Object listing;

  /** When the current segment began; after the call's end, that end. */
  private long segmentStart;

  private long parentsCalleeNs;

  // These are the sums over the segments that have ended.
  private long recordedNs;
  private long recordedSelfNs;
  private long recordedOwnNs;

  /** The first segment, which counts in a caller on the stack. */
  record OnThread(long durationNs, CalleeTimes calls) {}

  private AsyncCall(Frame frame, @Nullable AsyncCall parent) {
    this.frame = frame;
    this.outermost = parent == null ? this : parent.outermost;
    this.trace = frame.stack.recorder.currentTrace();
    this.underBlockingCaller = parent == null && frame.parent != frame.stack.frames[0];
    Frame outer = frame.edge().recursive ? frame.outerCall() : null;
    this.outerCall = outer == null ? null : OpenCall.of(outer);
    this.segmentStart = frame.start;
    this.ownNs = frame.stack.ownNs;
    this.recordedOwnNs = ownNs;
    callees.add(frame.start, frame.start, Math.max(0, frame.calleeNs), 0);
  }

  /** Returns the frame's asynchronous call, and creates it if there is none yet. */
  static AsyncCall of(Frame frame) {
    if (frame.async == null && frame.setAsync(new AsyncCall(frame, null))) {
      frame.scoped = false;
    }
    return Objects.requireNonNull(frame.async);
  }

  /** Makes the frame on top of the current thread's stack an asynchronous call. */
  static void start(Frame frame, boolean awaited) {
    AsyncCall parent = awaited ? frame.parent.async : null;
    AsyncCall call = new AsyncCall(frame, parent);
    frame.attributes().passedOwnNs = frame.stack.ownNs;
    frame.calleeNs = 0;
    frame.scoped = false;
    frame.async = call;
    if (parent != null) {
      synchronized (call.outermost) {
        call.joinParent(parent.openCallOrCaller());
      }
    }
  }

  /** This call if it is open, or else the nearest open call that waited for it. */
  @Nullable AsyncCall openCallOrCaller() {
    AsyncCall call = this;
    while (call != null && call.ended) {
      call = call.parent;
    }
    return call;
  }

  /** Whether this is the other call, or one that the other waits for. */
  boolean isWithin(AsyncCall other) {
    AsyncCall call = outermost == other.outermost ? this : null;
    while (call != null && call != other) {
      call = call.parent;
    }
    return call != null;
  }

  /** The nearest call of this operation among this one and those that wait for it. */
  @Nullable Frame callOf(Operation operation) {
    AsyncCall call = this;
    while (call != null && (call.ended || call.frame.operation() != operation)) {
      call = call.parent;
    }
    return call == null ? null : call.frame;
  }

  boolean isStreaming() {
    if (streaming.getAsBoolean()) {
      return true;
    }
    List<AsyncCall> open;
    synchronized (outermost) {
      open = List.copyOf(children);
    }
    return open.stream().anyMatch(AsyncCall::isStreaming);
  }

  void setStreaming(BooleanSupplier condition) {
    streaming = condition;
  }

  /** Work on another thread must not be placed under a caller that does not wait for it. */
  void continueOn(CallStack stack) {
    if (outermost.underBlockingCaller && stack != outermost.frame.stack) {
      synchronized (outermost) {
        outermost.leaveBlockingCaller(stack.now());
      }
    }
  }

  /** Returns the part that counts in a caller on the stack, or null if there is no such caller. */
  @Nullable OnThread leaveThread(long now) {
    synchronized (outermost) {
      leaveBlockingCaller(now);
      if (!ended) {
        listing = frame.stack.recorder.detached().add(frame);
      }
      return onThread;
    }
  }

  /** Counts a callee that ran on a stack, and the profiler's own time on that stack. */
  void addCallee(long start, long end, long duration, long ownTime) {
    synchronized (outermost) {
      AsyncCall open = openCallOrCaller();
      if (open != null) {
        open.callees.add(start, end, duration, 0);
        open.ownNs += ownTime;
      }
    }
  }

  void addCalleeTimes(@Nullable CalleeTimes more) {
    if (more != null) {
      synchronized (outermost) {
        calleeTimes = calleeTimes == null ? more : calleeTimes.plus(more, 0);
      }
    }
  }

  /**
   * Returns the call's edge in the tree. After a reset, the call becomes a root of the new tree.
   */
  Edge currentEdge() {
    if (frame.edge().isRetired()) {
      CallTree tree = frame.stack.recorder.tree();
      Operation row = frame.operation().current();
      Edge edge = tree.edge(tree.entrance(), row);
      frame.moveTo(row, edge);
      moveTo(edge);
    }
    return frame.edge();
  }

  /** Gives the current segment another place in the tree, with those of its open callees. */
  void moveTo(Edge edge) {
    synchronized (outermost) {
      frame.moveTo(frame.operation(), edge);
      for (AsyncCall child : children) {
        child.moveTo(frame.stack.recorder.tree().edge(edge, child.frame.operation().current()));
      }
    }
  }

  /** Records the call. Only the thread that has claimed its frame calls this. */
  void finish(long now) {
    CallAttributes attributes = frame.attributes();
    synchronized (outermost) {
      endSegment(now);
      ended = true;
      AsyncCall caller = parent;
      for (AsyncCall child : children) {
        child.joinParent(caller);
        child.moveOn();
      }
      children.clear();
      underBlockingCaller = false;
      if (caller != null) {
        caller.children.remove(this);
        caller.addCalleeTimes(ownAndCalleeTimes());
      }
      frame.stack.recorder.detached().remove(listing);
    }
    ObservedCalls.end(frame, recordedNs);
    if (!attributes.ignored) {
      record(attributes, now);
    }
  }

  private void record(CallAttributes attributes, long now) {
    Frame.Preparation earlier =
        Objects.requireNonNullElse(attributes.preparation, new Frame.Preparation(0, 0, null));
    long start = frame.start - earlier.durationNs();
    long duration = recordedNs + earlier.durationNs();
    long self = recordedSelfNs + earlier.selfNs();
    long total = Math.min(Math.max(0, duration - frame.countedNs), timeAfterOuterCall(now));
    Recorder recorder = frame.stack.recorder;
    Edge row = recorder.tree().looseEdge(frame.operation().current());
    Edge counted = firstEdge == null || firstEdge.isRetired() ? frame.edge() : firstEdge;
    long[] usage = attributes.endAccount();
    LogEntry entry =
        recorder
            .stack()
            .entry()
            .call(row, start, now, duration, self, total)
            .outcome(attributes.toOutcome(trace, true))
            .counters(attributes.counters);
    UsageWords.addTo(entry, usage);
    if (calleeTimes != null && row.isSlow(duration)) {
      calleeTimes.addTo(entry, counted, 0);
    }
    entry.append();
    entry.treeTime(counted, true, 0, 0).append();
  }

  /** In a recursion, the outer call's total has all the time in which that call was open. */
  private long timeAfterOuterCall(long now) {
    if (outerCall == null) {
      return Long.MAX_VALUE;
    }
    if (outerCall.isOpen()) {
      return 0;
    }
    AsyncCall outer = outerCall.frame().async;
    if (outer != null && outer.frame.start == outerCall.start()) {
      return Math.max(0, outer.ended ? now - outer.segmentStart : 0);
    }
    return recordedNs - (onThread == null ? 0 : onThread.durationNs());
  }

  private void leaveBlockingCaller(long now) {
    if (underBlockingCaller) {
      endSegment(now);
      moveOn();
      // This is written last, because a thread that sees it uses the new edge without the lock.
      underBlockingCaller = false;
    }
  }

  private void joinParent(@Nullable AsyncCall caller) {
    parent = caller;
    if (caller != null) {
      caller.children.add(this);
      parentsCalleeNs = caller.callees.nanos();
    }
  }

  /** Moves below the new parent, or to {@code <async>} if nothing waits for the call any more. */
  private void moveOn() {
    CallTree tree = frame.stack.recorder.tree();
    Operation operation = frame.operation().current();
    AsyncCall caller = parent;
    moveTo(caller == null ? tree.asyncEdge(operation) : tree.edge(caller.frame.edge(), operation));
  }

  private void endSegment(long now) {
    for (AsyncCall child : children) {
      child.endSegment(now);
    }
    long duration = Math.max(0, frame.elapsed(now) - recordedNs);
    recordedNs += duration;
    long self = Math.max(0, recordedNs - callees.nanos() - recordedSelfNs);
    recordedSelfNs += self;
    Edge edge = currentEdge();
    firstEdge = firstEdge == null ? edge : firstEdge;
    CallAttributes attributes = frame.attributes;
    if (duration > 0 && (attributes == null || !attributes.ignored)) {
      frame.stack.recorder.stack().entry().treeTime(edge, false, self, duration).append();
    }
    AsyncCall caller = parent;
    if (caller != null) {
      caller.callees.add(segmentStart, now, duration, parentsCalleeNs);
      caller.ownNs += ownNs - recordedOwnNs;
      parentsCalleeNs = caller.callees.nanos();
    } else if (underBlockingCaller) {
      onThread = new OnThread(duration, ownAndCalleeTimes());
    }
    recordedOwnNs = ownNs;
    segmentStart = now;
  }

  private CalleeTimes ownAndCalleeTimes() {
    CalleeTimes own = CalleeTimes.of(Objects.requireNonNull(firstEdge), recordedSelfNs);
    return calleeTimes == null ? own : calleeTimes.plus(own, 0);
  }
}
