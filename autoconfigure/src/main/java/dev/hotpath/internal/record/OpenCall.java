package dev.hotpath.internal.record;

import dev.hotpath.internal.record.row.Operation;
import java.lang.invoke.VarHandle;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A view of a call that was open when it was read. Two views of one call are equal. */
public final class OpenCall {

  private final Frame frame;
  private final long generation;
  private final Operation operation;
  private final long start;
  private final List<Checkpoint> checkpoints;
  private final @Nullable Frame continues;

  private OpenCall(Frame frame, long generation) {
    CallAttributes attributes = frame.attributes;
    this.frame = frame;
    this.generation = generation;
    this.operation = frame.operation();
    this.start = frame.start;
    this.checkpoints = attributes == null ? List.of() : attributes.checkpoints;
    AsyncCall continued = frame.continued();
    this.continues = continued == null ? null : continued.frame;
  }

  /** Returns null if the frame holds no open call, or was reused while it was being read. */
  public static @Nullable OpenCall of(Frame frame) {
    long generation = frame.generation;
    if ((generation & 1) == 0) {
      return null;
    }
    // The fences order the field reads between the generation reads, so two calls are not mixed.
    VarHandle.acquireFence();
    OpenCall call = new OpenCall(frame, generation);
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

  /** Returns the latest checkpoints, the oldest first. */
  public List<Checkpoint> checkpoints() {
    return checkpoints;
  }

  /** The detached call that this one only continues on another stack, while that is open. */
  public Optional<OpenCall> continued() {
    return Optional.ofNullable(continues == null ? null : of(continues));
  }

  /** Whether it stays open to deliver a stream of items. */
  public boolean isStreaming() {
    AsyncCall call = frame.async;
    return call != null && call.isStreaming();
  }

  /** The statement or request that sends this call, which knows its time-out. */
  public @Nullable Object sender() {
    boolean own = frame.senderGeneration == generation;
    VarHandle.acquireFence();
    Object sender = frame.sender;
    VarHandle.acquireFence();
    return own && isOpen() ? sender : null;
  }

  public boolean isOpen() {
    return frame.isOpen(generation);
  }

  Frame frame() {
    return frame;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof OpenCall that && frame == that.frame && generation == that.generation;
  }

  @Override
  public int hashCode() {
    return 31 * System.identityHashCode(frame) + Long.hashCode(generation);
  }
}
