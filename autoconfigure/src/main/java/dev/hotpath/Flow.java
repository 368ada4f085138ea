package dev.hotpath;

import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.function.ToLongFunction;

/**
 * Watches the things that work waits in. Each method returns its argument behind the same
 * interface, and with profiling off the argument itself. Without a name, the row is named after the
 * calling file and line.
 */
public interface Flow {

  /** The same, but the latest values that pass through are kept as text. */
  Flow logged();

  /**
   * Watches a queue: its depth, the time that elements spend in it, and producers that wait. Only
   * what goes through the result is counted.
   */
  <E> BlockingQueue<E> queue(String name, BlockingQueue<E> queue);

  /** The same, named after the calling file and line. */
  <E> BlockingQueue<E> queue(BlockingQueue<E> queue);

  /** The same, and adds up the memory held. The function is asked once for each element sent. */
  <E> BlockingQueue<E> queue(String name, BlockingQueue<E> queue, ToLongFunction<? super E> bytes);

  /** Watches a queue that does not block. It must be safe for other threads to read. */
  <E> Queue<E> queue(String name, Queue<E> queue);

  /** The same, named after the calling file and line. */
  <E> Queue<E> queue(Queue<E> queue);

  /** The same, and adds up the memory held. The function is asked once for each element sent. */
  <E> Queue<E> queue(String name, Queue<E> queue, ToLongFunction<? super E> bytes);

  /**
   * Watches an executor: how long tasks wait and run, and how they end. One whose queue is ordered
   * by priority is returned as it is, with a warning.
   */
  ExecutorService executor(String name, ExecutorService executor);

  /** The same, named after the calling file and line. */
  ExecutorService executor(ExecutorService executor);

  /** Watches a scheduler. Each run counts as a task, whose wait is how late it starts. */
  ScheduledExecutorService executor(String name, ScheduledExecutorService scheduler);

  /** The same, named after the calling file and line. */
  ScheduledExecutorService executor(ScheduledExecutorService scheduler);

  /**
   * Watches a lock and its conditions: who holds it, who waits, and for how long. All threads must
   * lock and unlock through a result of this method.
   */
  Lock lock(String name, Lock lock);

  /** The same, named after the calling file and line. */
  Lock lock(Lock lock);

  /** Watches a read-write lock, in one row for each side. */
  ReadWriteLock readWriteLock(String name, ReadWriteLock lock);

  /** The same, named after the calling file and line. */
  ReadWriteLock readWriteLock(ReadWriteLock lock);
}
