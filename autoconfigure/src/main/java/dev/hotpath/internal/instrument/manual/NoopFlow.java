package dev.hotpath.internal.instrument.manual;

import dev.hotpath.Flow;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.function.ToLongFunction;

/** Hands back what it is given. */
enum NoopFlow implements Flow {
  INSTANCE;

  @Override
  public Flow logged() {
    return this;
  }

  @Override
  public <E> BlockingQueue<E> queue(String name, BlockingQueue<E> queue) {
    return queue;
  }

  @Override
  public <E> BlockingQueue<E> queue(BlockingQueue<E> queue) {
    return queue;
  }

  @Override
  public <E> BlockingQueue<E> queue(
      String name, BlockingQueue<E> queue, ToLongFunction<? super E> bytes) {
    return queue;
  }

  @Override
  public <E> Queue<E> queue(String name, Queue<E> queue) {
    return queue;
  }

  @Override
  public <E> Queue<E> queue(Queue<E> queue) {
    return queue;
  }

  @Override
  public <E> Queue<E> queue(String name, Queue<E> queue, ToLongFunction<? super E> bytes) {
    return queue;
  }

  @Override
  public ExecutorService executor(String name, ExecutorService executor) {
    return executor;
  }

  @Override
  public ExecutorService executor(ExecutorService executor) {
    return executor;
  }

  @Override
  public ScheduledExecutorService executor(String name, ScheduledExecutorService scheduler) {
    return scheduler;
  }

  @Override
  public ScheduledExecutorService executor(ScheduledExecutorService scheduler) {
    return scheduler;
  }

  @Override
  public Lock lock(String name, Lock lock) {
    return lock;
  }

  @Override
  public Lock lock(Lock lock) {
    return lock;
  }

  @Override
  public ReadWriteLock readWriteLock(String name, ReadWriteLock lock) {
    return lock;
  }

  @Override
  public ReadWriteLock readWriteLock(ReadWriteLock lock) {
    return lock;
  }
}
