package com.example.shop.dashboard;

import static com.example.shop.dashboard.Browser.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/** The threads ada and bo, which wait for each other's lock until this is closed. */
final class Deadlock implements AutoCloseable {

  private final CountDownLatch holding = new CountDownLatch(2);
  private final List<Thread> threads;

  Deadlock() {
    ReentrantLock left = new ReentrantLock();
    ReentrantLock right = new ReentrantLock();
    threads =
        List.of(
            new Thread(() -> cross(left, right), "ada"),
            new Thread(() -> cross(right, left), "bo"));
    threads.forEach(Thread::start);
    eventually(() -> assertThat(left.hasQueuedThreads() && right.hasQueuedThreads()).isTrue());
  }

  private void cross(Lock first, Lock second) {
    first.lock();
    try {
      holding.countDown();
      holding.await();
      second.lockInterruptibly();
      second.unlock();
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    } finally {
      first.unlock();
    }
  }

  @Override
  public void close() {
    threads.forEach(Thread::interrupt);
    eventually(() -> assertThat(threads).noneMatch(Thread::isAlive));
  }
}
