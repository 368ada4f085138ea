package dev.hotpath.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.function.Executable;

/** Threads for a test. Closing interrupts them, waits for them and reports their failures. */
public final class Workers implements AutoCloseable {

  private static final long PATIENCE_SECONDS = 60;

  private final ThreadFactory factory;
  private final List<Thread> threads = new ArrayList<>();
  private final List<Throwable> failures = new CopyOnWriteArrayList<>();

  public Workers() {
    this(Thread::new);
  }

  public Workers(ThreadFactory factory) {
    this.factory = factory;
  }

  public Thread start(String name, Executable work) {
    Thread thread =
        factory.newThread(
            () -> {
              try {
                work.execute();
              } catch (InterruptedException closing) {
                // How a blocked worker is meant to end.
              } catch (Throwable failure) {
                failures.add(failure);
              }
            });
    thread.setName(name);
    threads.add(thread);
    thread.start();
    return thread;
  }

  /** Returns once the thread is parked on a lock, queue, latch or future. */
  public Thread startBlocked(String name, Executable work) {
    Thread thread = start(name, work);
    untilParked(thread);
    return thread;
  }

  public static void untilParked(Thread thread) {
    until(
        () -> LockSupport.getBlocker(thread) != null && thread.getState() != Thread.State.RUNNABLE);
  }

  public static void until(BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      assertThat(System.nanoTime() - start)
          .as("time waited for a condition")
          .isLessThan(TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS));
      LockSupport.parkNanos(500_000);
    }
  }

  /** Waits until all have ended by themselves. */
  public void join() {
    until(() -> threads.stream().noneMatch(Thread::isAlive));
    assertThat(failures).isEmpty();
  }

  @Override
  public void close() {
    threads.forEach(Thread::interrupt);
    join();
  }
}
