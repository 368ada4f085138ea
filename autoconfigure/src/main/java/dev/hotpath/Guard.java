package dev.hotpath;

/**
 * One open call, for use in try-with-resources. It may be closed on another thread. No method of a
 * guard throws, and none has an effect once it is closed.
 */
public interface Guard extends AutoCloseable {

  /** Stops this call's clock. Its callers' clocks run on. */
  void pause();

  /** Starts this call's clock again. */
  void resume();

  /** Makes the call count as an error when it is closed. Only the exception's type is kept. */
  void fail(Throwable cause);

  /** Ends the call and records it. */
  @Override
  void close();
}
