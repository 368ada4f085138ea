package dev.hotpath.internal.record.support;

import org.jspecify.annotations.Nullable;

/**
 * What is known of an ended call besides its numbers. Most calls have none.
 *
 * @param async whether it ended on another thread, or after its caller
 */
public record CallOutcome(
    @Nullable String exception,
    boolean cancelled,
    @Nullable String value,
    @Nullable Trace trace,
    boolean async) {

  /** Returns null if there is nothing to say. */
  public static @Nullable CallOutcome of(
      @Nullable String exception,
      boolean cancelled,
      @Nullable String value,
      @Nullable Trace trace,
      boolean async) {
    return exception == null && !cancelled && value == null && trace == null && !async
        ? null
        : new CallOutcome(exception, cancelled, value, trace, async);
  }
}
