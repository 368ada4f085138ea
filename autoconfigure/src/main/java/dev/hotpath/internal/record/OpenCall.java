package dev.hotpath.internal.record;

import java.lang.invoke.VarHandle;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A call as it was seen while open. Two sightings of one call are equal. */
public final class OpenCall {

  private final Frame frame;
  private final long ticket;
  private final Operation operation;
  private final long start;
  private final List<Checkpoint> checkpoints;
  private final @Nullable Frame continues;

  private OpenCall(Frame frame, long ticket) {
    Remarks remarks = frame.remarks;
    this.frame = frame;
    this.ticket = ticket;
    this.operation = frame.operation;
    this.start = frame.start - (remarks == null ? 0 : remarks.pausedNs);
    this.checkpoints = remarks == null ? List.of() : remarks.checkpoints;
    this.continues = remarks == null ? null : remarks.continues;
  }

  /** Null if the frame holds no open call, or moved on to another while it was read. */
  public static @Nullable OpenCall of(Frame frame) {
    long ticket = frame.ticket;
    if ((ticket & 1) == 0) {
      return null;
    }
    // The fences keep the fields' reads between the ticket's, or two calls could be mixed.
    VarHandle.acquireFence();
    OpenCall call = new OpenCall(frame, ticket);
    VarHandle.acquireFence();
    return call.isOpen() ? call : null;
  }

  public Operation operation() {
    return operation;
  }

  /** When it began, on the recorder's clock. */
  public long start() {
    return start;
  }

  /** The thread that opened it. */
  public Thread thread() {
    return frame.stack.thread;
  }

  /** The latest ones, the oldest first. */
  public List<Checkpoint> checkpoints() {
    return checkpoints;
  }

  /** The detached call that this one only continues on another stack, while that is open. */
  public Optional<OpenCall> continued() {
    return Optional.ofNullable(continues == null ? null : of(continues));
  }

  public boolean isOpen() {
    return frame.isOpen(ticket);
  }

  Frame frame() {
    return frame;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof OpenCall that && frame == that.frame && ticket == that.ticket;
  }

  @Override
  public int hashCode() {
    return 31 * System.identityHashCode(frame) + Long.hashCode(ticket);
  }
}
