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

  Frame enter(Operation operation, boolean scoped) {
    Frame parent = frames[depth];
    Edge edge = parent.edge.to.find(operation);
    if (edge == null || depth + 1 == frames.length || !parent.isRunning()) {
      return enterSlowly(operation, scoped, false);
    }
    return push(parent, edge, operation, scoped);
  }

  /** For a new path, a full array, a paused or ended caller, or a call that starts a root. */
  Frame enterSlowly(Operation requested, boolean scoped, boolean root) {
    long bytes = meter == null ? -1 : meter.bytes();
    makeRoom();
    Frame parent = root ? frames[0] : runningAtOrBelow(depth);
    if (parent.edge.retired) {
      relink();
    }
    Operation operation = requested.current();
    Edge edge = recorder.tree().edge(parent.edge, operation);
    if (meter != null) {
      meter.disownSince(bytes);
    }
    return push(parent, edge, operation, scoped);
  }

  /** Opens a frame that records nothing itself and hands its callees to a detached call. */
  Frame continueCall(Frame detached) {
    makeRoom();
    Frame frame = push(frames[0], detached.edge, detached.operation, true);
    frame.remarks().continues = detached;
    return frame;
  }

  private Frame push(Frame parent, Edge edge, Operation operation, boolean scoped) {
    Frame frame = frames[depth + 1];
    // A frame mostly repeats its last call, and reference stores are not free.
    if (frame.edge != edge || frame.operation != operation || frame.parent != parent) {
      frame.edge = edge;
      frame.operation = operation;
      frame.parent = parent;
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

  void exit(Frame frame, long now) {
    Edge edge = frame.edge;
    long duration = now - frame.start;
    if (frames[depth] != frame
        || frame.remarks != null
        || meter != null
        || edge.recursive
        || edge.retired
        || duration < 0
        || Exits.isNotable(edge.operation, duration)) {
      Exits.exit(this, frame, now);
      return;
    }
    long self = Math.max(0, duration - frame.callees);
    buffer.add(edge, now, duration, self, Math.max(0, duration - frame.counted), null);
    frame.ticket = (frame.ticket + 1) & ~1;
    depth--;
    credit(frame, duration, 1, self);
  }

  /** Tells a frame's parent about it, once it is off the stack. */
  void credit(Frame frame, long duration, int calls, long self) {
    Frame parent = frame.parent;
    if (parent == frames[0]) {
      journal.size = frame.journalFrom;
      return;
    }
    parent.callees += duration;
    if (journal.isFull()) {
      long bytes = meter == null ? -1 : meter.bytes();
      journal.makeRoom(frames, depth);
      if (meter != null) {
        meter.disownSince(bytes);
      }
    }
    journal.add(frames[depth].journalFrom, frame.edge, calls, self);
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
    credit(frame, departure.onThreadNs(), 1, departure.onThreadSelf());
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
