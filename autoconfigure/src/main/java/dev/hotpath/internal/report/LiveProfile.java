package dev.hotpath.internal.report;

import dev.hotpath.internal.report.live.BackgroundLoop;
import dev.hotpath.internal.report.live.ReaderQueue;
import java.time.Duration;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The running profiler, as the endpoint, the reporter and the metrics see it. */
public interface LiveProfile {

  /** The longest time for which a user may ask for dense sampling. */
  Duration LONGEST_DENSE_SAMPLING = Duration.ofMinutes(5);

  /**
   * Returns a snapshot that includes every call that has returned. Reading changes nothing. Call it
   * within a turn of the {@link #readers()} that lasts for as long as the snapshot is in use.
   */
  Snapshot read(ReadRequest scope);

  ReaderQueue readers();

  void setPaused(boolean paused);

  /** A count that rises whenever a row of timed calls has its first call. */
  long timedRowsBegun();

  void reset();

  /** Runs the action in the turn of each reset, while it can still read what the reset removes. */
  void beforeReset(Runnable action);

  /**
   * Passes the listener exactly what each reset removes. No snapshot is read meanwhile, so those
   * figures and a later snapshot add up to everything since the start.
   */
  void onReset(Consumer<Snapshot> listener);

  /** Keeps each call that ends within this time for the {@code timeline}, up to its limit. */
  void recordTimeline(Duration duration);

  /** Takes more stacks for this long. Returns false, and does nothing, if sampling is off. */
  boolean sampleDensely(Duration duration);

  /** Null if no roots are measured. */
  @Nullable CaptureRequests captures();

  /**
   * Starts a thread that repeats the step. What the step throws becomes a warning in the report.
   */
  BackgroundLoop startLoop(String threadName, Consumer<BackgroundLoop> step);

  /** Where a user asks for the next calls of a root to be captured. */
  interface CaptureRequests {

    /** Stands for every root. */
    String ANY_ROOT = "*";

    /** So many captures are kept, and so can be asked for at once. */
    int MOST_CAPTURES = 100;

    /** A request lapses after this time. */
    Duration LONGEST_WAIT = Duration.ofMinutes(5);

    /** The roots that have been called, and the routes that the application declares. */
    Set<String> knownRoots();

    /** Replaces an earlier request for the same root. */
    void captureNext(String root, int count);
  }
}
