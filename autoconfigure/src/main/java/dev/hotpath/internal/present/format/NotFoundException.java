package dev.hotpath.internal.present.format;

/** A section or a row that does not exist. The message is one line, and safe to print. */
public final class NotFoundException extends IllegalArgumentException {

  NotFoundException(String message) {
    super(message);
  }
}
