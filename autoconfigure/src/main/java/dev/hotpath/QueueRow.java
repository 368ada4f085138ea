package dev.hotpath;

import org.jspecify.annotations.Nullable;

/** The queues that are watched under one name. */
public interface QueueRow {

  /** The name that it is watched under. */
  String name();

  /** The simple name of the queue's class. */
  String type();

  /** {@code active}, {@code full}, or {@code gone} once the queue has been collected. */
  String state();

  /** The most elements that it can hold; null if there is no bound. */
  @Nullable Long capacity();

  /** Elements that it accepted. */
  long sent();

  /** The size of the elements that it accepted, if a size function was given. */
  default @Nullable Long sentBytes() {
    return null;
  }

  /** Elements that were taken from its head. */
  long received();

  /** Elements that were taken out in another way, such as {@code clear}. */
  long removed();

  /** Elements in it now. */
  long queued();

  /** The most elements that were in it at once. */
  long maxQueued();

  /** The size of the elements in it now, if a size function was given. */
  @Nullable Long queuedBytes();

  /** Elements that it had no room for. */
  long rejected();

  /** The time from being sent to being received. */
  @Nullable Distribution delay();

  /** The time that producers waited for room, when they had to. */
  @Nullable Distribution blocked();
}
