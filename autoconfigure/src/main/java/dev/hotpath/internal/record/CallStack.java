package dev.hotpath.internal.record;

import dev.hotpath.internal.record.read.Warnings;
import dev.hotpath.internal.record.row.CallBuffer;
import dev.hotpath.internal.record.row.Edge;
import dev.hotpath.internal.record.row.EdgeTable;
import dev.hotpath.internal.record.row.LogEntry;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.support.NanoClock;
import dev.hotpath.internal.record.support.OwnWork;
import dev.hotpath.internal.record.support.Padded;
import dev.hotpath.internal.record.usage.AccountScope;
import dev.hotpath.internal.record.usage.ThreadAccounts;
import dev.hotpath.internal.record.usage.Usage;
import dev.hotpath.internal.record.usage.UsageAccount;
import dev.hotpath.internal.record.usage.UsageMeter;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thread's open calls. Only that thread writes to it. Other threads read it without a lock, and
 * check what they saw against each frame's generation.
 *
 * <p>{@link #enterKnown} and {@link #exit} handle the ordinary call, which opens below a running
 * caller and ends on top of the stack. Every other case goes to {@link EnterSlowPath} or {@link
 * ExitSlowPath}.
 */
public final class CallStack extends Padded {
  /** Looking up the trace costs at most a thousandth of a call that is this long. */
  static final long TRACED_FROM_NS = 50_000;

  final Thread thread;
  final Recorder recorder;
  final NanoClock clock;
  final Warnings warnings;
  final CallBuffer buffer;
  final @Nullable UsageMeter meter;
  final @Nullable ThreadAccounts accounts;
  final CalleeTimes calleeTimes = new CalleeTimes();
  final @Nullable Object[] locals = new Object[StackLocal.LIMIT];

  /** Index 0 stands for the root of the tree and is always open. Unused frames wait for reuse. */
  Frame[] frames;

  int depth;

  /** The time that the profiler has used on this thread. It is part of no call's duration. */
  long ownNs;

  /** While there is one, every call takes the slow paths, which tell it. */
  @Nullable CallObserver observer;

  private final long clockReadNs;

  private final OwnWork endOfOwnWork = this::closeOwnWork;
  private @Nullable LogEntry entry;
  private boolean inOwnWork;
  private long ownWorkStart;

  CallStack(Thread thread, Recorder recorder, CallBuffer buffer, @Nullable UsageMeter meter) {
    this.thread = thread;
    this.recorder = recorder;
    this.clock = recorder.clock();
    this.warnings = recorder.warnings();
    this.buffer = buffer;
    this.meter = meter;
    this.accounts =
        recorder.settings().measuresUsage()
            ? new ThreadAccounts(thread, meter, this::ownWork, warnings)
            : null;
    this.clockReadNs = recorder.clockReadNs();

    this.frames = new Frame[] {newFrame()};
    frames[0].generation = 1;
  }

  /** Opens an ordinary call on a known path, or returns null. */
  @Nullable Frame enterKnown(long rowKey) {
    Frame parent = frames[depth];
    if (depth + 1 < frames.length && parent.isOrdinary() && meter == null && observer == null) {
      Frame frame = frames[depth + 1];
      if (frame.table == parent.table && frame.moveTo(EdgeTable.keyOf(rowKey, parent.node))) {
        return push(frame, parent, clock.nanoTime());
      }
    }
    return null;
  }

  void exit(Frame frame, long now) {
    long duration = now - ownNs - frame.origin;
    EdgeTable table = frame.table;

    if (thread != Thread.currentThread()
        || frames[depth] != frame
        || frame.attributes != null
        || duration < frame.calleeNs
        || meter != null
        || observer != null
        || frame.recursive
        || table.retired
        || frame.countedNs != 0
        || !buffer.hasRoom(table)
        || needsDetails(frame, duration, now)) {
      ExitSlowPath.exit(frame, now);
      return;
    }
    long self = duration - frame.calleeNs;
    buffer.addCall(table, frame.edgeIndex, frame.start, now, duration, self);
    pop(frame);
    credit(frame, duration, self);
  }

  /** Whether the call has callees or a trace to keep. If not, it ends on the fast path. */
  private boolean needsDetails(Frame frame, long duration, long now) {
    boolean traced = duration >= TRACED_FROM_NS;
    boolean alone = frame.calleeNs == 0 && depth == 1;
    if ((alone && traced) || !frame.table.isSlow(frame.edgeIndex, duration)) {
      return traced && recorder.currentTrace() != null;
    }
    if (frame.calleeNs != 0 || inOwnWork || recorder.currentTrace() != null) {
      return true;
    }
    if (!alone) {
      // Its caller must not pay for the lookup.
      ownNs += clock.nanoTime() - now;
    }
    return false;
  }

  /**
   * Opens the frame. This calls no method, so a stack overflow cannot leave the frame half open.
   */
  Frame push(Frame frame, Frame parent, long now) {
    // Storing a reference costs a garbage collector barrier, so an unchanged one is not stored.
    if (frame.parent != parent) {
      frame.parent = parent;
    }
    frame.scoped = true;
    frame.calleeNs = 0;
    frame.countedNs = 0;
    frame.calleesFrom = calleeTimes.size;
    frame.start = now;
    frame.origin = now - ownNs;
    frame.generation++;
    depth++;
    return frame;
  }

  /** The thread's one draft of an entry. Nothing else may run between its start and its end. */
  LogEntry entry() {
    LogEntry known = entry;
    if (known == null) {
      known = new LogEntry(buffer, frames[0].table);
      entry = known;
    }
    return known;
  }

  void pop(Frame frame) {
    frame.generation = (frame.generation + 1) & ~1;
    depth--;
    // About one of the call's two clock reads fell in its caller's time, so it is subtracted.
    ownNs += clockReadNs;
  }

  /**
   * Drops a call that the full heap kept from being recorded. It would otherwise stay in flight for
   * good, with all the thread's later calls inside it. This allocates nothing.
   */
  void dropUnrecorded(Frame frame, OutOfMemoryError cause) {
    warnings.fault = cause;
    if (thread == Thread.currentThread() && frames[depth] == frame && frame.async == null) {
      pop(frame);
      frame.attributes = null;
      calleeTimes.size = frame.calleesFrom;
    }
  }

  /** Adds a call that has left the stack to its parent. */
  void credit(Frame frame, long duration, long self) {
    if (frame.parent == frames[0]) {
      calleeTimes.size = frame.calleesFrom;
      return;
    }
    frame.parent.calleeNs += duration;
    logCallee(frame.table.idOf(frame.edgeIndex), 1, self);
    if (frame.parent.attributes != null) {
      ExitSlowPath.passToAsyncCall(this, frame);
    }
  }

  void logCallee(long edgeId, long calls, long self) {
    if (calleeTimes.isFull()) {
      try (OwnWork own = ownWork()) {
        calleeTimes.makeRoom(frames, depth);
      }
    }
    calleeTimes.add(frames[depth].calleesFrom, edgeId, calls, self);
  }

  /** The time on the clock, which stands still during the profiler's own work. */
  long now() {
    return inOwnWork ? ownWorkStart : clock.nanoTime();
  }

  OwnWork ownWork() {
    return inOwnWork ? OwnWork.NONE : ownWorkSince(clock.nanoTime());
  }

  OwnWork ownWorkSince(long start) {
    if (inOwnWork) {
      return OwnWork.NONE;
    }
    if (meter != null) {
      meter.beginOwnWork();
    }
    ownWorkStart = start;
    inOwnWork = true;
    return endOfOwnWork;
  }

  /** Ends the profiler's own work, and returns the current time. */
  long endOwnWork() {
    inOwnWork = false;
    if (meter != null) {
      meter.endOwnWork();
    }
    long now = clock.nanoTime();
    ownNs += now - ownWorkStart;
    if (meter != null) {
      meter.excludeCpu(now - ownWorkStart);
    }
    return now;
  }

  private void closeOwnWork() {
    try {
      endOwnWork();
    } catch (Throwable fault) {
      warnings.fault = fault;
    }
  }

  Frame newFrame() {
    return new Frame(this, recorder.tree().entrance(), meter == null ? null : new Usage());
  }

  /** It is null unless bytes or CPU time are measured. Only the stack's thread may use it. */
  public @Nullable ThreadAccounts accounts() {
    return accounts;
  }

  /** The account of the asynchronous call that the thread works for. Only that thread may ask. */
  public @Nullable UsageAccount account() {
    return accounts == null ? null : accounts.current();
  }

  /** Makes the stack's thread work for an account, or for none, until the scope is closed. */
  public @Nullable AccountScope chargeTo(@Nullable UsageAccount account) {
    return accounts == null ? null : accounts.enter(account, frames[depth].usage);
  }

  /**
   * Sets who hears of this thread's calls. Another thread may set it too, but may then be overruled
   * or late, and so has to repeat it.
   */
  public void observe(@Nullable CallObserver next) {
    if (observer != next) {
      observer = next;
    }
  }

  public Thread thread() {
    return thread;
  }

  /** The innermost open call. Only the stack's thread may ask. */
  public @Nullable OpenCall innermost() {
    for (int i = depth; i > 0; i--) {
      OpenCall call = OpenCall.of(frames[i]);
      if (call != null) {
        return call;
      }
    }
    return null;
  }

  /** The outermost open call. Any thread may ask. */
  public @Nullable OpenCall outermost() {
    Frame[] all = frames;
    return depth > 0 && all.length > 1 && all[1] != null ? OpenCall.of(all[1]) : null;
  }

  /** The row of the innermost open call. Another thread may get one that has just ended. */
  public @Nullable Operation innermostOperation() {
    Frame[] all = frames;
    for (int i = Math.min(depth, all.length - 1); i > 0; i--) {
      if (all[i] != null && all[i].isOpen()) {
        return all[i].operation();
      }
    }
    return null;
  }

  /** Says that the thread has gone on from a {@linkplain Frame#makeLeaf leaf}, if it was in one. */
  public void detachLeaf() {
    try {
      ExitSlowPath.detachLeaf(this);
    } catch (Throwable fault) {
      warnings.fault = fault;
    }
  }

  /** The asynchronous call that the thread works for directly, if any. Only that thread may ask. */
  public @Nullable Frame asyncCall() {
    detachLeaf();
    AsyncCall call = frames[depth].async;
    return call == null ? null : call.frame;
  }

  /** Whether the innermost call is an ordinary one. Only the stack's thread may ask. */
  public boolean isInBlockingCall() {
    detachLeaf();
    return depth > 0 && frames[depth].async == null;
  }

  /** The open calls, the outermost first. Any thread may ask. */
  public List<OpenCall> openCalls() {
    Frame[] all = frames;
    int top = Math.min(depth, all.length - 1);
    if (top == 0) {
      return List.of();
    }
    List<OpenCall> calls = new ArrayList<>(top);
    for (int i = 1; i <= top; i++) {
      OpenCall call = all[i] == null ? null : OpenCall.of(all[i]);
      if (call != null) {
        calls.add(call);
      }
    }
    return calls;
  }

  /** Adds a duration to a {@linkplain Recorder#newDistribution() distribution}. */
  public void addDuration(Operation distribution, long end, long nanos) {
    long duration = Math.max(0, nanos);
    try {
      Edge edge = recorder.tree().looseEdge(distribution);
      buffer.addCall(edge.table, edge.index, end - duration, end, duration, duration);
    } catch (Throwable fault) {
      warnings.fault = fault;
    }
  }
}
