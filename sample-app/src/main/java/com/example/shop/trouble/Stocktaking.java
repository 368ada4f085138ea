package com.example.shop.trouble;

import dev.hotpath.Guard;
import dev.hotpath.Measure;
import dev.hotpath.Profiler;
import io.micrometer.core.annotation.Timed;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;
import org.springframework.stereotype.Service;

/** The deadlock: two clerks take the same two locks in opposite orders, until interrupted. */
@Service
class Stocktaking {

  private final Rescue rescue;
  private final Profiler profiler;

  Stocktaking(Rescue rescue, Profiler profiler) {
    this.rescue = rescue;
    this.profiler = profiler;
  }

  @Timed
  @Measure(category = "Trouble")
  String count() {
    CompletableFuture<String> end = rescue.expect();
    Lock till = profiler.flow().lock("till", new ReentrantLock());
    Lock stockroom = profiler.flow().lock("stockroom", new ReentrantLock());
    CountDownLatch bothHoldOne = new CountDownLatch(2);
    ExecutorService pool = Executors.newFixedThreadPool(2, new CustomizableThreadFactory("clerk-"));
    ExecutorService clerks = profiler.flow().executor("clerks", pool);
    try {
      clerks.execute(() -> takeBoth("stocktaking.till-first", till, stockroom, bothHoldOne));
      clerks.execute(() -> takeBoth("stocktaking.stockroom-first", stockroom, till, bothHoldOne));
      return end.join();
    } finally {
      clerks.shutdownNow();
    }
  }

  private void takeBoth(String name, Lock first, Lock second, CountDownLatch bothHoldOne) {
    try (Guard guard = profiler.guard(name)) {
      first.lock();
      try {
        bothHoldOne.countDown();
        bothHoldOne.await();
        second.lockInterruptibly();
        second.unlock();
      } catch (InterruptedException rescued) {
        guard.fail(rescued);
        Thread.currentThread().interrupt();
      } finally {
        first.unlock();
      }
    }
  }
}
