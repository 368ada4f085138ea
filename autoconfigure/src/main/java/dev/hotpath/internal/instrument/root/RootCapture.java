package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.record.CallObserver;
import dev.hotpath.internal.report.Row;

/** Follows one call of a root, on every thread that works for it. */
public interface RootCapture extends CallObserver {

  /** Adds calls that the root repeated, as the section {@code findings} stores them. */
  void addRepeats(Row repeats);

  /** Is called once, with the root's counters, its duration and its error. */
  void ended(Row outcome);

  /** Decides which calls are captured. It is told on the application's threads. */
  interface Chooser {

    Chooser NONE = new Chooser() {};

    /** Calls of less than this are never too slow. */
    long LEAST_SLOW_NS = 100_000_000;

    default void began(RootCall root) {}

    default void renamed(RootCall root) {}

    default void captureIfSlow(RootCall root) {}
  }
}
