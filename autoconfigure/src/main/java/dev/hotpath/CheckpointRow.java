package dev.hotpath;

import org.jspecify.annotations.Nullable;

/** A step that an open call has passed. */
public interface CheckpointRow {

  /** The step's name. */
  String name();

  /** The time from the call's start to the step. */
  long atNs();

  /** The value that was given with it, as text. */
  @Nullable String value();
}
