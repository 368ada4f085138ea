package dev.hotpath;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Measures by hand, and reads the figures. Inject it, or call {@link Hotpath#profiler()}. With
 * profiling off, blocks still run and everything else does nothing. Recording never throws.
 */
public interface Profiler {

  /** Opens a call. */
  Guard guard(String name);

  /** Opens a call that is named after the constant and grouped by its {@link Category}. */
  Guard guard(Enum<?> operation);

  /** Resolves a name once, for hot loops. */
  Probe probe(String name);

  /** Resolves a constant once, for hot loops. */
  Probe probe(Enum<?> operation);

  /**
   * A probe that times only about one call in {@code sample}, chosen at random. Calls and errors
   * stay exact, and the times are marked as estimates.
   *
   * @throws IllegalArgumentException if {@code sample} is below 1
   */
  default Probe probe(String name, int sample) {
    if (sample < 1) {
      throw new IllegalArgumentException(
          "Invalid sample "
              + sample
              + " for the probe '"
              + name
              + "'. Use 1 to time every call, or a larger number such as 100 to time one in 100.");
    }
    return probe(name);
  }

  /** The same for a constant. */
  default Probe probe(Enum<?> operation, int sample) {
    if (sample < 1) {
      return probe(operation.name(), sample);
    }
    return probe(operation);
  }

  /** Runs the block as one call. What it throws passes through, and counts as an error. */
  <T extends @Nullable Object, E extends Throwable> T measure(String name, Block<T, E> block)
      throws E;

  /** Runs the block as one call. What it throws passes through, and counts as an error. */
  default <E extends Throwable> void measure(String name, VoidBlock<E> block) throws E {
    this.<Boolean, E>measure(
        name,
        () -> {
          block.run();
          return true;
        });
  }

  /** Measures the block and returns its result and duration, even when profiling is off. */
  <T extends @Nullable Object, E extends Throwable> Measured<T> timed(
      String name, Block<T, E> block) throws E;

  /** Records a call that was timed elsewhere. A negative duration counts as zero. */
  void record(String name, Duration duration);

  /**
   * Starts the named stopwatch. Each pair of start and {@link #stop} is one call of its row, which
   * has {@link FunctionRow#processCpuNs} while CPU time is measured.
   */
  void start(String name);

  /**
   * Stops the named stopwatch: the latest one that this thread started, or else the oldest that any
   * thread did. Does nothing if none runs.
   */
  void stop(String name);

  /** The total of the row with this id or name, or zero if there is none. */
  Duration elapsed(String name);

  /**
   * Stops the clocks of this thread's open calls until the guard is closed. Calls that start
   * meanwhile are measured as usual.
   */
  Guard pauseStack();

  /** Stops measuring new calls, on all threads. Calls that are open still count. */
  void pause();

  /** Measures new calls again. */
  void resume();

  /** Forgets all figures. Calls that are open count when they end. */
  void reset();

  /** Marks a step of this thread's innermost open call, to be shown while the call is open. */
  default void checkpoint(String name) {
    checkpoint(name, null);
  }

  /** Marks a step, and keeps the value as text. */
  void checkpoint(String name, @Nullable Object value);

  /**
   * A quick benchmark: runs the block {@code warmUps} times, and then times each of {@code runs}
   * runs. Return the block's result, which is kept alive so that the compiler cannot drop the work.
   * With profiling off the block runs once. Use JMH for code that takes less than a microsecond.
   *
   * @throws IllegalArgumentException unless there are 1 to 10,000,000 runs, and 0 or more warm-ups
   */
  <E extends Throwable> Benchmark benchmark(int warmUps, int runs, Block<?, E> block) throws E;

  /** Like {@link #benchmark}, but runs two blocks alternately and compares them. */
  <E extends Throwable> Benchmark.Comparison compare(
      int warmUps, int runs, Block<?, ? extends E> first, Block<?, ? extends E> second) throws E;

  /** The figures since the start or the last reset. Reading changes nothing. */
  Report report();

  /** Watches queues, executors, locks, futures and streams. */
  Flow flow();
}
