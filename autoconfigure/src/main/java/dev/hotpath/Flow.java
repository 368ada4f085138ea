package dev.hotpath;

/**
 * Watches the things that work waits in. Each method returns its argument behind the same
 * interface, and with profiling off the argument itself. Without a name, the row is named after the
 * calling file and line.
 */
public interface Flow {

  /** The same, but the latest values that pass through are kept as text. */
  Flow logged();
}
