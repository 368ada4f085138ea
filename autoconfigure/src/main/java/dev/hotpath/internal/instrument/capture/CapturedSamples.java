package dev.hotpath.internal.instrument.capture;

import dev.hotpath.internal.report.Row;
import java.util.List;

/** The samples of a capture that has ended. */
public interface CapturedSamples {

  /** For a capture that was made without the sampler. */
  CapturedSamples NONE = new CapturedSamples() {};

  /** The rows of the section {@code samples}. */
  default List<Row> toRows() {
    return List.of();
  }

  default long bytes() {
    return 0;
  }

  /** Gives up the lightest branches. */
  default void shrink() {}

  default boolean wasWarmingUp() {
    return false;
  }

  /** The sampler, as captures see it. */
  interface Source {

    /** Is called on the application's thread when a capture has begun. */
    void wake();

    /** Whether the sampling budget has room for the capture of a slow call. */
    boolean affordsSlowCall();

    /** Accounts for time that a capture has used on the application's thread. */
    void spend(Capture capture, long nanos);

    /** Returns the samples of a capture that has ended, after decoding its stacks. */
    CapturedSamples finish(Capture capture);
  }
}
