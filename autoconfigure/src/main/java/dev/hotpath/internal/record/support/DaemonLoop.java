package dev.hotpath.internal.record.support;

import dev.hotpath.internal.report.live.BackgroundLoop;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Repeats a step on a daemon thread until it is closed. The thread outlives any {@link Throwable}.
 *
 * <p>While the heap is full, any line can fail, even one that only loads a class. So a handler here
 * only writes fields, and a failure is kept until the listener has taken it.
 */
public final class DaemonLoop implements BackgroundLoop {

  /** After this many failures in a row, the loop's work counts as stopped. */
  private static final int FAILURES_WHEN_STOPPED = 5;

  private static final long PAUSE_AFTER_FAILURE_NS = TimeUnit.MILLISECONDS.toNanos(200);

  /** Learns of a loop's failures, on its thread. It may throw, and is then told again later. */
  @FunctionalInterface
  public interface FailureListener {

    /** Once a step succeeds again, this is called with the last cause and false. */
    void failed(String thread, Throwable cause, boolean stopped);
  }

  private final Consumer<DaemonLoop> step;
  private final FailureListener listener;
  private final Thread thread;
  private volatile boolean closed;

  private @Nullable Throwable failure;
  private long failuresInARow;

  /** The step waits with {@link #park} or {@link #sleep}. */
  public DaemonLoop(String name, FailureListener listener, Consumer<DaemonLoop> step) {
    this.step = step;
    this.listener = listener;
    thread = new Thread(null, this::run, name, 0, false);
    thread.setDaemon(true);
    thread.start();
  }

  /**
   * The handler is outside the busy loop, so that it stays interpreted. The JVM skips the handlers
   * of compiled code that it has to deoptimize while the heap is full.
   */
  private void run() {
    while (!closed) {
      try {
        repeatStep();
      } catch (Throwable cause) {
        failure = cause;
        failuresInARow++;
      }
    }
  }

  private void repeatStep() {
    if (failure != null) {
      park(PAUSE_AFTER_FAILURE_NS);
      // A class of the logger that is initialized while the heap is full may stay broken for good.
      if (!(failure instanceof OutOfMemoryError) || failuresInARow >= FAILURES_WHEN_STOPPED) {
        tellListener(failure);
      }
    }
    while (!closed) {
      step.accept(this);
      failuresInARow = 0;
      if (failure != null && tellListener(failure)) {
        failure = null;
      }
    }
  }

  private boolean tellListener(Throwable cause) {
    try {
      listener.failed(thread.getName(), cause, failuresInARow >= FAILURES_WHEN_STOPPED);
      return true;
    } catch (Throwable alsoFailed) {
      return false;
    }
  }

  /** Waits for up to this long, and no longer than until the loop is closed. */
  public void park(long nanos) {
    if (!closed) {
      LockSupport.parkNanos(this, nanos);
    }
    // An interrupt means nothing here, and would turn parking into spinning.
    Thread.interrupted();
  }

  /** Ends the current or the next {@link #park}. */
  public void wake() {
    LockSupport.unpark(thread);
  }

  @Override
  public boolean sleep(long nanos) {
    long start = System.nanoTime();
    for (long left = nanos; left > 0 && !closed; left = nanos - (System.nanoTime() - start)) {
      park(left);
    }
    return !closed;
  }

  @Override
  public void interruptAndClose() {
    closed = true;
    thread.interrupt();
    close();
  }

  @Override
  public void close() {
    closed = true;
    LockSupport.unpark(thread);
    try {
      thread.join(TimeUnit.SECONDS.toMillis(10));
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
