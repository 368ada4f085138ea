package dev.hotpath.internal.instrument.hook;

import dev.hotpath.internal.record.read.Warnings;

/**
 * The warning that an integration gives for an object that it leaves alone.
 *
 * @param loss says what the report lacks, with {@code %s} for the object's name
 */
public record NotMeasured(String kind, String loss) {

  /** The reason follows the word "because". */
  public void warn(Warnings warnings, String name, String reason) {
    if (!warnings.has(kind, name)) {
      warnings.warnForGood(kind, name, loss.formatted(name) + ", because " + reason);
    }
  }

  /** The message of an unexpected failure is left out, because it may hold a URL or a password. */
  public void warn(Warnings warnings, String name, Throwable failure) {
    warn(
        warnings,
        name,
        failure instanceof CannotHookException
            ? String.valueOf(failure.getMessage())
            : "the attempt to hook into it threw " + failure.getClass().getName() + ".");
  }
}
