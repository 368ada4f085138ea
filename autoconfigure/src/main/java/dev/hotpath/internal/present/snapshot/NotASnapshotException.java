package dev.hotpath.internal.present.snapshot;

import dev.hotpath.internal.present.error.CommandException;

/** The content is not a snapshot at all, as opposed to a damaged or a newer one. */
public final class NotASnapshotException extends CommandException {

  public NotASnapshotException() {
    this(
        "it is not a Hotpath snapshot. Save one with 'merge URL --output FILE' or ?format=snapshot.");
  }

  public NotASnapshotException(String message) {
    super(message);
  }
}
