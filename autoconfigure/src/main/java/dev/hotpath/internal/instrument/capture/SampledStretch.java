package dev.hotpath.internal.instrument.capture;

import dev.hotpath.internal.record.ObservedCall;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive samples of one thread that show the same wait or the same task.
 *
 * @param line the application's line, or empty if the stacks have none
 */
public record SampledStretch(
    Thread thread,
    ObservedCall caller,
    String section,
    String name,
    String line,
    long startNs,
    long nanos,
    long samples) {

  /** Returns the two as one, or null if the next shows something else. */
  public @Nullable SampledStretch continuedBy(SampledStretch next) {
    return caller == next.caller
            && section.equals(next.section)
            && name.equals(next.name)
            && line.equals(next.line)
        ? new SampledStretch(
            thread,
            caller,
            section,
            name,
            line,
            startNs,
            nanos + next.nanos,
            samples + next.samples)
        : null;
  }
}
