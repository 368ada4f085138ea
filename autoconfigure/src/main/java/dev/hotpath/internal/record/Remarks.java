package dev.hotpath.internal.record;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What is unusual about an open call. Most have nothing, so this is made on demand. */
final class Remarks {

  private static final int CHECKPOINTS = 16;

  @Nullable String exception;
  boolean cancelled;
  @Nullable String value;
  long @Nullable [] counts;

  boolean pausedByGuard;
  long pausedAt;
  long pausedNs;

  /** For a frame that only lends its place in the tree to this call's callees. */
  @Nullable Frame continues;

  /** Replaced whole, so that another thread can read it. The oldest first. */
  volatile List<Checkpoint> checkpoints = List.of();

  void add(Checkpoint checkpoint) {
    List<Checkpoint> all = new ArrayList<>(checkpoints);
    all.add(checkpoint);
    checkpoints = List.copyOf(all.subList(Math.max(0, all.size() - CHECKPOINTS), all.size()));
  }

  Note toNote(Edge edge, @Nullable Trace trace, boolean departed) {
    return new Note(edge, exception, cancelled, value, trace, pausedNs, departed, counts);
  }

  /** Whether the call's sample needs a {@link Note}. */
  boolean needNote() {
    return exception != null || cancelled || value != null || counts != null || pausedNs > 0;
  }
}
