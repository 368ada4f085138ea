package dev.hotpath.benchmark;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** A route of a given length that times its own four phases, each of which is one method. */
@RestController
final class PhasedRoute {
  private final JdbcTemplate database;
  private final AsyncTaskExecutor executor;
  private final Map<String, Long> nanosByMethod = new LinkedHashMap<>();

  PhasedRoute(
      JdbcTemplate database, @Qualifier("applicationTaskExecutor") AsyncTaskExecutor executor) {
    this.database = database;
    this.executor = executor;
  }

  @GetMapping("/phases/{millis}")
  String run(@PathVariable double millis) throws ExecutionException, InterruptedException {
    long tenth = (long) (millis * 100_000);
    long start = System.nanoTime();
    long result = compute(start + 4 * tenth);
    long computed = System.nanoTime();
    sleep(3 * tenth);
    long slept = System.nanoTime();
    waitForTask(2 * tenth);
    long waited = System.nanoTime();
    query(waited + tenth);
    long queried = System.nanoTime();
    add("compute", computed - start);
    add("sleep", slept - computed);
    add("waitForTask", waited - slept);
    add("query", queried - waited);
    return Long.toString(result);
  }

  /** The time of each phase since this was last asked. */
  synchronized Map<String, Long> takeNanosByMethod() {
    Map<String, Long> taken = new LinkedHashMap<>(nanosByMethod);
    nanosByMethod.clear();
    return taken;
  }

  private synchronized void add(String method, long nanos) {
    nanosByMethod.merge(method, nanos, Long::sum);
  }

  private static long compute(long until) {
    long hash = until;
    while (System.nanoTime() - until < 0) {
      for (int i = 0; i < 1000; i++) {
        hash = 31 * hash + (hash >>> 7);
      }
    }
    return hash;
  }

  /** On Java 17, {@code Thread.sleep} cannot sleep for less than a millisecond. */
  private static void sleep(long nanos) {
    LockSupport.parkNanos(nanos);
  }

  private void waitForTask(long nanos) throws ExecutionException, InterruptedException {
    executor.submit(() -> LockSupport.parkNanos(nanos)).get();
  }

  /** The parameter varies, or H2 would answer from its cache. */
  private void query(long until) {
    do {
      int rows = ThreadLocalRandom.current().nextInt(200, 400);
      database.queryForObject("select sum(x) from system_range(1, ?)", Long.class, rows);
    } while (System.nanoTime() - until < 0);
  }
}
