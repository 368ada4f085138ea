package dev.hotpath.internal.record;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thread's open calls. Self time, the tree, pauses and the view of open calls all come from it.
 * Only its thread writes to it; others read it without a lock and check what they saw by ticket.
 */
public final class CallStack {

  /** More guards than this, opened one after another and never closed, are taken as leaked. */
  private static final int MOST_OPEN_GUARDS = 4096;

  final Thread thread;
  final Recorder recorder;
  final NanoClock clock;
  final Warnings warnings;
  final SampleBuffer buffer;
  final @Nullable UsageMeter meter;
  final Journal journal = new Journal();

  /** Index 0 stands for the root and is always open. Slots above the depth wait for reuse. */
  Frame[] frames;

  int depth;

  private volatile @Nullable Object waitingOn;
  private @Nullable Object context;
  private @Nullable Object woven;

  CallStack(Thread thread, Recorder recorder, SampleBuffer buffer, @Nullable UsageMeter meter) {
    this.thread = thread;
    this.recorder = recorder;
    this.clock = recorder.clock();
    this.warnings = recorder.warnings();
    this.buffer = buffer;
    this.meter = meter;
    this.frames = new Frame[] {newFrame()};
    frames[0].ticket = 1;
  }

  public Thread thread() {
    return thread;
  }

  /** What the thread is blocked on, as a watched queue or lock describes it. Any thread may ask. */
  public @Nullable Object waitingOn() {
    return waitingOn;
  }

  public void setWaitingOn(@Nullable Object subject) {
    waitingOn = subject;
  }

  /** The request that the thread works for. Unlike a thread-local, it goes with the recorder. */
  public @Nullable Object context() {
    return context;
  }

  public void setContext(@Nullable Object request) {
    context = request;
  }

  /** What woven advice keeps from a method's start to its end. */
  public @Nullable Object woven() {
    return woven;
  }

  public void setWoven(Object calls) {
    woven = calls;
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

  /** The detached call that the innermost frame continues. Only the stack's thread may ask. */
  public @Nullable Frame continued() {
    return frames[depth].continued();
  }

  /** The open calls, the outermost first. Any thread may ask. */
  public List<OpenCall> openCalls() {
    Frame[] all = frames;
    List<OpenCall> calls = new ArrayList<>();
    for (int i = 1, top = Math.min(depth, all.length - 1); i <= top; i++) {
      OpenCall call = all[i] == null ? null : OpenCall.of(all[i]);
      if (call != null) {
        calls.add(call);
      }
    }
    return calls;
  }

  /** Adds a duration to a {@linkplain Recorder#newDistribution() distribution}. */
  public void sample(Operation distribution, long end, long nanos) {
    long duration = Math.max(0, nanos);
    try {
      buffer.add(distribution.loose, end, duration, duration, duration, null);
    } catch (Throwable fault) {
      warnings.fault = fault;
    }
  }

  /**
   * Opens a call. This and {@link #exit} are long on purpose. HotSpot inlines no method of over 325
   * bytes, so the few lines that make and close a guard stay small enough to be inlined themselves,
   * and only then is the guard never allocated.
   *
   * @param root whether the call is a root of the tree whatever else is open
   */
  Frame enter(Operation requested, boolean scoped, boolean root) {
    Frame parent = frames[depth];
    Frame frame = depth + 1 < frames.length ? frames[depth + 1] : null;
    boolean ordinary = !root && (parent.ticket & 1) == 1 && parent.pauses == 0;
    // A frame mostly repeats its last call, and then knows its edge already.
    if (frame == null
        || !ordinary
        || frame.operation != requested
        || frame.parent != parent
        || frame.callerEdge != parent.edge) {
      Operation operation = requested;
      Edge edge = ordinary ? parent.edge.to.find(requested) : null;
      if (frame == null || edge == null) {
        try (OwnWork own = ownWork()) {
          makeRoom();
          frame = frames[depth + 1];
          parent = root ? frames[0] : runningAtOrBelow(depth);
          if (parent.edge.retired) {
            relink();
          }
          operation = requested.current();
          edge = recorder.tree().edge(parent.edge, operation);
        }
      }
      frame.edge = edge;
      frame.operation = operation;
      if (frame.parent != parent || frame.callerEdge != parent.edge) {
        frame.parent = parent;
        frame.callerEdge = parent.edge;
      }
    }
    frame.scoped = scoped;
    frame.callees = 0;
    frame.counted = 0;
    frame.journalFrom = journal.size;
    if (meter != null && frame.usage != null) {
      frame.usage.start(meter);
    }
    frame.start = clock.nanoTime();
    // No call from here on: running out of stack must leave the frame open or untouched.
    frame.ticket++;
    depth++;
    return frame;
  }

  /** Opens a frame that records nothing itself and hands its callees to a detached call. */
  Frame continueCall(Frame detached) {
    Frame frame = enter(detached.operation, true, true);
    frame.edge = detached.edge;
    frame.callerEdge = null;
    frame.remarks().continues = detached;
    return frame;
  }

  /** Ends a call. With a ticket, any thread may call this; without, only the stack's own. */
  void exit(Frame frame, long ticket) {
    long now = clock.nanoTime();
    if (ticket != Frame.SCOPED) {
      if (!frame.claim(ticket)) {
        return;
      }
      if (thread != Thread.currentThread() || frame.departure != null) {
        try (OwnWork own = recorder.ownWork()) {
          Departure.of(frame, now).finish(now);
        }
        return;
      }
    }
    Edge edge = frame.edge;
    Usage usage = frame.usage;
    long bytes = -1;
    if (meter != null && usage != null) {
      bytes = frame.pauses == 0 ? usage.stop(meter) : meter.bytes();
    }
    long duration = now - frame.start;
    if (frames[depth] != frame
        || frame.remarks != null
        || edge.recursive
        || edge.retired
        || duration < 0
        || duration >= Exits.TRACED_FROM_NS
        || duration > edge.operation.slowAbove
        || (meter != null && buffer.isFull())) {
      try (OwnWork own = meter == null ? OwnWork.NONE : meter.freezeAt(bytes)) {
        Exits.exit(this, frame, now);
      }
      return;
    }
    long self = duration > frame.callees ? duration - frame.callees : 0;
    long total = duration > frame.counted ? duration - frame.counted : 0;
    Frame parent = frame.parent;
    if (usage != null) {
      usage.limitCpuTo(duration);
    }
    buffer.add(edge, now, duration, self, total, usage);
    frame.ticket = (frame.ticket + 1) & ~1;
    depth--;
    if (usage != null && parent.usage != null) {
      parent.usage.addCallee(usage);
    }
    if (depth == 0) {
      journal.size = frame.journalFrom;
    } else {
      credit(frame, duration, self);
    }
  }

  /** Tells a frame's parent about it, once it is off the stack. */
  void credit(Frame frame, long duration, long self) {
    Frame parent = frame.parent;
    if (parent == frames[0]) {
      journal.size = frame.journalFrom;
      return;
    }
    parent.callees += duration;
    if (journal.isFull()) {
      try (OwnWork own = ownWork()) {
        journal.makeRoom(frames, depth);
      }
    }
    journal.add(frames[depth].journalFrom, frame.edge, 1, self);
    if (parent.remarks != null && parent == frames[depth]) {
      handOver(parent);
    }
  }

  /** Not left until the continuation ends, because the detached call may end before it does. */
  private void handOver(Frame top) {
    Frame detached = top.continued();
    if (detached != null) {
      try (OwnWork own = ownWork()) {
        Departure.of(detached, clock.nanoTime())
            .adopt(top.callees, journal.copyFrom(top.journalFrom));
        top.callees = 0;
        journal.size = top.journalFrom;
      }
    }
  }

  void rename(Frame root, Operation known) {
    CallTree tree = recorder.tree();
    root.operation = known.current();
    root.edge = tree.edge(tree.entrance, root.operation);
    root.callerEdge = null;
    for (int i = 1; i <= depth; i++) {
      Frame frame = frames[i];
      if (frame.continued() == root) {
        frame.operation = root.operation;
        frame.edge = root.edge;
      } else if (frame.parent != frames[0]) {
        frame.edge = tree.edge(frame.parent.edge, frame.operation);
        frame.callerEdge = null;
      }
    }
  }

  void detach(Frame frame) {
    long now = clock.nanoTime();
    if (unwindTo(frame, now)) {
      detachTop(now);
    }
  }

  void discard(Frame frame) {
    if (unwindTo(frame, clock.nanoTime())) {
      pop(frame);
      if (frame.parent == frames[0]) {
        journal.size = frame.journalFrom;
      } else {
        frame.parent.callees += frame.callees;
      }
    }
  }

  OwnWork ownWork() {
    return meter == null ? OwnWork.NONE : meter.freezeAt(meter.bytes());
  }

  /** Takes the top frame off, ready for reuse. */
  void pop(Frame frame) {
    frame.ticket = (frame.ticket + 1) & ~1;
    frame.remarks = null;
    frame.pauses = 0;
    depth--;
  }

  /** Makes the frame the top one. False if it is not on this stack. */
  boolean unwindTo(Frame frame, long now) {
    int index = indexOf(frame);
    while (index > 0 && depth > index) {
      Frame top = frames[depth];
      if (top.scoped && frame.scoped) {
        // Only running out of stack keeps a scoped call from ending before its caller.
        top.remarks().exception = StackOverflowError.class.getName();
        Exits.exit(this, top, now);
      } else if (top.scoped) {
        lift(index, now);
        return false;
      } else {
        detachTop(now);
      }
    }
    return index > 0;
  }

  /** Zero if the frame is not on this stack. */
  int indexOf(Frame frame) {
    int index = depth;
    while (index > 0 && frames[index] != frame) {
      index--;
    }
    return index;
  }

  Frame runningAtOrBelow(int index) {
    int running = index;
    while (!frames[running].isRunning()) {
      running--;
    }
    return frames[running];
  }

  /** Finds the open calls their places in the tree again, after a reset. */
  void relink() {
    for (int i = 1; i <= depth; i++) {
      Frame frame = frames[i];
      frame.operation = frame.operation.current();
      frame.edge = recorder.tree().edge(frame.parent.edge, frame.operation);
      frame.callerEdge = null;
      frame.journalFrom = 0;
    }
    journal.size = 0;
  }

  /** A guard was closed inside a scoped call that it encloses; that call moves up to its parent. */
  private void lift(int index, long now) {
    Frame frame = frames[index];
    Pauses.moveCallees(this, index, frame, frame.parent, now);
    Departure departure = Departure.of(frame, now);
    if (frame.parent != frames[0]) {
      frame.parent.callees += departure.onThreadNs();
    }
    System.arraycopy(frames, index + 1, frames, index, depth - index);
    frames[depth--] = newFrame();
    departure.finish(now);
  }

  private void detachTop(long now) {
    Frame frame = frames[depth];
    Frame replacement = newFrame();
    if (frame.edge.retired) {
      relink();
    }
    Departure departure = Departure.of(frame, now);
    departure.leaveWith(journal.copyFrom(frame.journalFrom));
    frames[depth--] = replacement;
    credit(frame, departure.onThreadNs(), departure.onThreadSelf());
    // Or one detached call would keep all those below it from being collected.
    frame.parent = frames[0];
  }

  private void makeRoom() {
    while ((frames[depth].ticket & 1) == 0) {
      detachTop(clock.nanoTime());
    }
    if (depth + 1 < frames.length) {
      return;
    }
    int lastScoped = depth;
    while (lastScoped > 0 && !frames[lastScoped].scoped) {
      lastScoped--;
    }
    if (depth - lastScoped >= MOST_OPEN_GUARDS - 1) {
      dropLeakedGuards(lastScoped);
      return;
    }
    Frame[] larger = Arrays.copyOf(frames, frames.length * 2);
    for (int i = frames.length; i < larger.length; i++) {
      larger[i] = newFrame();
    }
    frames = larger;
  }

  private void dropLeakedGuards(int keptDepth) {
    String id = frames[depth].operation.id();
    long now = clock.nanoTime();
    while (depth > keptDepth) {
      detachTop(now);
    }
    warnings.warn(
        "guards-not-closed",
        "guards",
        "One thread has thousands of open guards, the latest named '"
            + Texts.of(id)
            + "'. They count only once closed: use try-with-resources.");
  }

  private Frame newFrame() {
    return new Frame(this, recorder.tree().entrance, meter == null ? null : new Usage());
  }
}
