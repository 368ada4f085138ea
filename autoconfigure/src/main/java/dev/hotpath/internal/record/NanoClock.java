package dev.hotpath.internal.record;

/** Where time comes from, so that tests can move it by hand. */
public interface NanoClock {

  NanoClock SYSTEM = System::nanoTime;

  /** Like {@link System#nanoTime()}: only differences mean anything. */
  long nanoTime();
}
