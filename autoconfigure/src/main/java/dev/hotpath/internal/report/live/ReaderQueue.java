package dev.hotpath.internal.report.live;

import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

/**
 * Lets one report be made at a time, so that working memory does not grow with the number of
 * readers. A turn lasts from reading the snapshot until nothing refers to it any more. It must not
 * wait for a client, or for a file other than those of a span that it reads.
 *
 * <p>Remote readers first line up among themselves. So the application's own readers, such as its
 * metrics, never wait for more than one of them.
 */
public final class ReaderQueue {

  /** A waiting reader holds one of the application's request threads. */
  public static final int MOST_WAITING = 8;

  public static final Duration LONGEST_WAIT = Duration.ofSeconds(5);

  private final Semaphore places = new Semaphore(1 + MOST_WAITING);
  private final ReentrantLock remoteTurn = new ReentrantLock(true);
  private final ReentrantLock turn = new ReentrantLock(true);
  private final Duration longestWait;

  public ReaderQueue(Duration longestWait) {
    this.longestWait = longestWait;
  }

  /** For a reader that cannot be refused. It may be called again within a turn. */
  public <T> T inTurn(Supplier<T> reading) {
    turn.lock();
    try {
      return reading.get();
    } finally {
      turn.unlock();
    }
  }

  /**
   * For a remote reader, of which there may be any number.
   *
   * @throws BusyException if too many wait, the wait is too long, or the heap is full
   */
  public <T> T inTurnOrRefuse(Supplier<T> reading) {
    if (!places.tryAcquire()) {
      throw busy();
    }
    try {
      long deadline = System.nanoTime() + longestWait.toNanos();
      return holding(remoteTurn, deadline, () -> holding(turn, deadline, reading));
    } catch (OutOfMemoryError full) {
      throw new BusyException(
          "The application has too little free heap for this report. One section needs less.");
    } finally {
      places.release();
    }
  }

  private static <T> T holding(ReentrantLock lock, long deadline, Supplier<T> reading) {
    try {
      if (!lock.tryLock(deadline - System.nanoTime(), TimeUnit.NANOSECONDS)) {
        throw busy();
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw busy();
    }
    try {
      return reading.get();
    } finally {
      lock.unlock();
    }
  }

  private static BusyException busy() {
    return new BusyException("Hotpath makes one report at a time, and is busy with other readers.");
  }
}
