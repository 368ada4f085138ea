package dev.hotpath;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A measured call, a watched future or a task that has not ended yet. */
public interface InflightRow {

  /** The name of its row. */
  String name();

  /** The section that has that row. */
  String section();

  /** The thread that runs it, if one does. */
  @Nullable String thread();

  /** The time since it began. */
  long ageNs();

  /** Whether it has been open for longer than {@code profiling.stuck-after}. */
  boolean stuck();

  /** How long the client of an HTTP call or a statement waits; null if unknown or unlimited. */
  default @Nullable Long timeoutNs() {
    return null;
  }

  /** Whether the client of an HTTP call or a statement is known to have no time-out. */
  default boolean noTimeout() {
    return false;
  }

  /** What it waits on, in words. */
  @Nullable String waitingOn();

  /** The thread that holds what it waits on, where that is known. */
  @Nullable String waitingFor();

  /** The top of its thread's stack, if it has been open for a while. */
  List<String> frames();

  /** The measured call that began it, if that has ended since. */
  @Nullable String submittedBy();

  /** The latest steps that it has passed, the oldest first. */
  List<CheckpointRow> checkpoints();

  /** Its open callees, and the tasks and futures that it began. */
  List<InflightRow> children();
}
