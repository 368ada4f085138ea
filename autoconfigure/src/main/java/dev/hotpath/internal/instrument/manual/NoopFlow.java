package dev.hotpath.internal.instrument.manual;

import dev.hotpath.Flow;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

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

  @Override
  public <T extends @Nullable Object> CompletableFuture<T> future(
      String name, CompletableFuture<T> future) {
    return future;
  }

  @Override
  public <T extends @Nullable Object> CompletableFuture<T> future(CompletableFuture<T> future) {
    return future;
  }

  @Override
  public <T extends @Nullable Object> Stream<T> stream(String name, Stream<T> stream) {
    return stream;
  }

  @Override
  public <T extends @Nullable Object> Stream<T> stream(Stream<T> stream) {
    return stream;
  }

  @Override
  public <T> UnaryOperator<Mono<T>> mono(String name) {
    return UnaryOperator.identity();
  }

  @Override
  public <T> UnaryOperator<Mono<T>> mono() {
    return UnaryOperator.identity();
  }

  @Override
  public <T> UnaryOperator<Flux<T>> flux(String name) {
    return UnaryOperator.identity();
  }

  @Override
  public <T> UnaryOperator<Flux<T>> flux() {
    return UnaryOperator.identity();
  }
}
