package dev.hotpath.internal.report.live;

/** A thread that repeats a step until it is closed, whatever the step throws. */
public interface BackgroundLoop extends AutoCloseable {

  /** Lets the step wait for the whole of this time. Returns false as soon as the loop is closed. */
  boolean sleep(long nanos);

  /** Lets the current step end, and waits for that for up to ten seconds. */
  @Override
  void close();

  /** Closes the loop and interrupts its step, for a step that blocks on a channel. */
  void interruptAndClose();
}
