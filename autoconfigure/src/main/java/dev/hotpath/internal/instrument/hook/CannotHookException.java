package dev.hotpath.internal.instrument.hook;

import java.io.Serial;

/** Says why an object must be left as it is. It becomes a warning, and never reaches the user. */
public final class CannotHookException extends RuntimeException {

  @Serial private static final long serialVersionUID = 1L;

  /** The text follows the word "because", and ends with a remedy if there is one. */
  public CannotHookException(String reason) {
    super(reason, null, false, false);
  }
}
