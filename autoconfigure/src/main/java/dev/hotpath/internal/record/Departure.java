package dev.hotpath.internal.record;

import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * A call that has left its thread's stack, or never was on one, and so ends on its own.
 *
 * <p>Its row gets one sample, when it ends. In the tree, its time on the thread stays under its
 * caller, and the rest goes under {@code <async>}, where it cannot swell the caller's total. A call
 * that has no caller on a stack keeps all its time in its own node.
 */
final class Departure {

  private final Frame frame;
  private final long onThreadNs;
  private final long onThreadSelf;
  private final boolean hasCaller;
  private final @Nullable Frame adopter;
  private final @Nullable Trace trace;
  private final AtomicReference<Callees> callees = new AtomicReference<>(new Callees(0, null));
  private volatile @Nullable Object listing;

  /** The time of callees on other threads, and the journal of all callees. */
  private record Callees(long adoptedNs, @Nullable Journal journal) {

    Callees plus(long nanos, @Nullable Journal more) {
      Journal both = journal == null ? more : more == null ? journal : journal.plus(more, 0);
      return new Callees(adoptedNs + nanos, both);
    }
  }

  private Departure(Frame frame, long onThreadNs, boolean hasCaller, @Nullable Frame adopter) {
    this.frame = frame;
    this.onThreadNs = onThreadNs;
    this.onThreadSelf = Math.max(0, onThreadNs - Math.max(0, frame.callees));
    this.hasCaller = hasCaller;
    this.adopter = adopter;
    this.trace = frame.stack.recorder.currentTrace();
  }

  /** The frame's departure, which happens now unless it has already. */
  static Departure of(Frame frame, long now) {
    if (frame.departure == null) {
      boolean hasCaller = frame.parent != frame.stack.frames[0];
      Departure first = new Departure(frame, frame.elapsed(now), hasCaller, null);
      if (frame.depart(first)) {
        frame
            .stack
            .recorder
            .stack()
            .buffer
            .add(
                frame.edge,
                now,
                SampleBuffer.TREE_TIME,
                first.onThreadSelf,
                first.onThreadNs,
                null);
      }
    }
    return Objects.requireNonNull(frame.departure);
  }

  /** Opens a call that is on no stack, under a detached call or else as a root. */
  static Frame begin(CallStack stack, Operation operation, @Nullable Frame adopter, long start) {
    CallTree tree = stack.recorder.tree();
    Edge edge = tree.edge(adopter == null ? tree.entrance : adopter.edge, operation);
    Frame frame = new Frame(stack, edge, null);
    frame.operation = operation;
    frame.parent = stack.frames[0];
    frame.ticket = 1;
    frame.start = start;
    frame.departure = new Departure(frame, 0, false, adopter);
    return frame;
  }

  long onThreadNs() {
    return onThreadNs;
  }

  long onThreadSelf() {
    return onThreadSelf;
  }

  /** The frame is off its stack now, and takes the record of its callees along. */
  void leaveWith(@Nullable Journal journal) {
    adopt(0, journal);
    if ((frame.ticket & 1) == 1) {
      listing = frame.stack.recorder.detached().add(frame);
    }
  }

  /** Counts calls that ran for this one on another stack. */
  void adopt(long nanos, @Nullable Journal journal) {
    if (nanos > 0 || journal != null) {
      callees.updateAndGet(known -> known.plus(nanos, journal));
    }
  }

  void unlist() {
    frame.stack.recorder.detached().remove(listing);
  }

  /** Records the call. Whoever raised its ticket calls this. */
  void finish(long now) {
    Recorder recorder = frame.stack.recorder;
    unlist();
    Callees known = Objects.requireNonNull(callees.get());
    long duration = frame.elapsed(now);
    long end = frame.start + duration;
    long later = Math.max(0, duration - onThreadNs);
    long laterSelf = Math.max(0, later - known.adoptedNs());
    long self = onThreadSelf + laterSelf;
    long total = Math.max(0, duration - frame.counted);

    Operation operation = frame.operation.current();
    CallTree tree = recorder.tree();
    Edge edge = frame.edge.retired ? tree.edge(tree.entrance, operation) : frame.edge;
    Remarks remarks = Objects.requireNonNullElseGet(frame.remarks, Remarks::new);
    Note note = remarks.toNote(operation.loose, trace, true);
    SampleBuffer buffer = recorder.stack().buffer;
    buffer.add(note, end, duration, self, total, null);
    if (hasCaller && laterSelf > 0) {
      buffer.add(edge, end, SampleBuffer.TREE_CALL, 0, 0, null);
      buffer.add(tree.asyncEdge(operation), end, SampleBuffer.TREE_TIME, laterSelf, later, null);
    } else {
      buffer.add(edge, end, SampleBuffer.TREE_CALL, laterSelf, later, null);
    }

    if (duration > operation.slowAbove) {
      Breakdown breakdown = Breakdown.of(frame.edge.to, known.journal());
      Exits.offerSlow(operation, end, duration, self, note, breakdown);
    }
    if (adopter != null) {
      Journal own = Journal.of(edge, self);
      of(adopter, now).adopt(duration, known.plus(0, own).journal());
    }
  }
}
