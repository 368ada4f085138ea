package dev.hotpath.internal.instrument.lock;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.Flow;
import dev.hotpath.LockRow;
import dev.hotpath.Warning;
import dev.hotpath.internal.instrument.flow.Outcomes;
import dev.hotpath.testing.TestProfiler;
import dev.hotpath.testing.Workers;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@SuppressWarnings({"LockNotBeforeTry", "WaitNotInLoop"}) // Holds span the steps of a test.
@Tag("slow")
class WatchedLockTests {

  private final TestProfiler test = new TestProfiler();
  private final Flow flow = test.profiler.flow();

  enum Kind {
    REENTRANT,
    FAIR,
    SUBCLASS,
    READ_WRITE,
    STAMPED;

    /** The lock's sides, watched if there is a flow. */
    List<Lock> create(Flow flow) {
      if (this == READ_WRITE || this == STAMPED) {
        ReadWriteLock bare =
            this == STAMPED ? new StampedLock().asReadWriteLock() : new ReentrantReadWriteLock();
        ReadWriteLock lock = flow == null ? bare : flow.readWriteLock("l", bare);
        return List.of(lock.readLock(), lock.writeLock());
      }
      Lock bare = this == SUBCLASS ? new ReentrantLock() {} : new ReentrantLock(this == FAIR);
      return List.of(flow == null ? bare : flow.lock("l", bare));
    }
  }

  @ParameterizedTest
  @EnumSource
  void randomOperationsOnTwoThreadsGiveTheSameResults(Kind kind) throws Exception {
    ExecutorService other = Executors.newSingleThreadExecutor();
    try {
      for (int seed = 0; seed < 8; seed++) {
        assertThat(play(kind.create(flow), seed, other))
            .as("seed %s", seed)
            .isEqualTo(play(kind.create(null), seed, other));
      }
    } finally {
      other.shutdownNow();
    }
    assertThat(test.profiler.report().warnings()).isEmpty();
    assertThat(test.profiler.report().locks()).allMatch(row -> row.acquired() > 0);
  }

  @Test
  void nestedLockingIsOneHold() {
    Lock lock = flow.lock("l", new ReentrantLock());
    lock.lock();
    test.clock.advance(10);
    lock.lock();
    lock.unlock();
    assertThat(row("l").holder()).isEqualTo(Thread.currentThread().getName());
    test.clock.advance(5);
    lock.unlock();

    LockRow row = row("l");
    assertThat(List.of(row.acquired(), row.contended(), row.hold().count(), row.hold().totalNs()))
        .containsExactly(1L, 0L, 1L, 15L);
    assertThat(row.holder()).isNull();
    assertThat(row.waitTime()).isNull();
  }

  @ParameterizedTest
  @EnumSource
  void aWaiterIsListedAndItsWaitIsTimed(Kind kind) {
    List<Lock> sides = kind.create(flow);
    Lock wanted = sides.get(sides.size() - 1);
    String name = sides.size() == 1 ? "l" : "l (write)";
    sides.get(0).lock();
    try (Workers workers = new Workers()) {
      workers.startBlocked("waiter", () -> hold(wanted, () -> {}));
      assertThat(row(name).waiting()).isEqualTo(1);
      assertThat(row(name).waiters()).containsExactly("waiter");
      test.clock.advance(700);
      sides.get(0).unlock();
      workers.join();
    }
    LockRow row = row(name);
    assertThat(List.of(row.waiting(), row.contended(), row.waitTime().totalNs()))
        .containsExactly(0L, 1L, 700L);
  }

  @Test
  void aFairLockStaysFair() {
    Lock lock = flow.lock("l", new ReentrantLock(true));
    for (int round = 0; round < 20; round++) {
      List<String> order = new CopyOnWriteArrayList<>();
      lock.lock();
      try (Workers workers = new Workers()) {
        workers.startBlocked("waiter", () -> hold(lock, () -> order.add("waiter")));
        lock.unlock();
        hold(lock, () -> order.add("latecomer"));
        workers.join();
      }
      assertThat(order).containsExactly("waiter", "latecomer");
    }
  }

  @Test
  void aReaderDoesNotPassAWaitingWriter() {
    ReadWriteLock lock = flow.readWriteLock("l", new ReentrantReadWriteLock());
    List<String> order = new CopyOnWriteArrayList<>();
    lock.readLock().lock();
    try (Workers workers = new Workers()) {
      workers.startBlocked("writer", () -> hold(lock.writeLock(), () -> order.add("writer")));
      workers.startBlocked("reader", () -> hold(lock.readLock(), () -> order.add("reader")));
      hold(lock.readLock(), () -> order.add("holder again"));
      lock.readLock().unlock();
      workers.join();
    }
    assertThat(order).containsExactly("holder again", "writer", "reader");
    assertThat(row("l (read)").contended()).isEqualTo(1);
  }

  @Test
  void timeInAConditionIsNoPartOfAHold() {
    Lock lock = flow.lock("l", new ReentrantLock());
    Condition ready = lock.newCondition();
    try (Workers workers = new Workers()) {
      workers.startBlocked(
          "sleeper",
          () -> {
            lock.lock();
            lock.lock();
            test.clock.advance(3);
            ready.await();
            lock.unlock();
            test.clock.advance(4);
            lock.unlock();
          });
      assertThat(row("l").holder()).isNull();
      test.clock.advance(1000);
      hold(lock, ready::signal);
      workers.join();
    }
    assertThat(row("l").hold().totalNs()).isEqualTo(7);
    assertThat(row("l").conditionWait().totalNs()).isEqualTo(1000);
    assertThat(row("l").holder()).isNull();
  }

  @Test
  void manyThreadsExcludeEachOtherAndEveryHoldIsCounted() {
    Lock lock = flow.lock("l", new ReentrantLock());
    long[] guarded = {0};
    try (Workers workers = new Workers()) {
      for (int i = 0; i < 4; i++) {
        workers.start(
            "worker",
            () -> {
              for (int n = 0; n < 25_000; n++) {
                hold(lock, () -> guarded[0]++);
              }
            });
      }
      workers.join();
    }
    assertThat(List.of(guarded[0], row("l").acquired(), row("l").hold().count()))
        .containsOnly(100_000L);
  }

  @Test
  void aHoldThatAnotherThreadEndsIsTimed() {
    Lock lock = flow.lock("l", new StampedLock().asWriteLock());
    try (Workers workers = new Workers()) {
      workers.start("taker", lock::lock);
    }
    test.clock.advance(9);
    lock.unlock();

    assertThat(row("l").holder()).isNull();
    assertThat(row("l").hold().totalNs()).isEqualTo(9);
  }

  @Test
  void aDeadThreadThatRefersToItsLockDoesNotKeepIt() throws Exception {
    WeakReference<Lock> lock = usedByAThreadThatKeepsIt();
    test.pass(Duration.ofSeconds(10));

    Workers.until(
        () -> {
          System.gc();
          return lock.get() == null;
        });
    assertThat(row("l").acquired()).isEqualTo(1);
  }

  @Test
  void muchWaitingIsWarnedOf() {
    Lock lock = flow.lock("l", new ReentrantLock());
    lock.lock();
    try (Workers workers = new Workers()) {
      for (int i = 0; i < 10; i++) {
        workers.startBlocked("waiter", () -> hold(lock, () -> {}));
      }
      test.clock.advance(Duration.ofMillis(200));
      lock.unlock();
      workers.join();
    }
    test.pass(Duration.ofSeconds(10));

    assertThat(test.profiler.report().warnings())
        .singleElement()
        .extracting(Warning::message)
        .asString()
        .contains("10 times for the lock 'l', for 2000 ms");
  }

  /** From Java 21 on, any thread keeps its task after it has ended. */
  private WeakReference<Lock> usedByAThreadThatKeepsIt() throws InterruptedException {
    Lock lock = flow.lock("l", new ReentrantLock());
    Thread thread =
        new Thread() {
          @Override
          public void run() {
            hold(lock, () -> {});
          }
        };
    thread.start();
    thread.join();
    return new WeakReference<>(lock);
  }

  private LockRow row(String name) {
    return test.profiler.report().locks().stream()
        .filter(row -> row.name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  private static void hold(Lock lock, Runnable work) {
    lock.lock();
    try {
      work.run();
    } finally {
      lock.unlock();
    }
  }

  private static List<String> play(List<Lock> sides, int seed, ExecutorService other)
      throws Exception {
    Random random = new Random(seed);
    List<String> outcomes = new ArrayList<>();
    for (int step = 0; step < 120; step++) {
      Lock lock = sides.get(random.nextInt(sides.size()));
      int choice = random.nextInt(10);
      boolean interrupted = random.nextInt(6) == 0;
      outcomes.add(
          random.nextInt(4) == 0
              ? other.submit(() -> Outcomes.of(interrupted, () -> apply(lock, choice))).get()
              : Outcomes.of(interrupted, () -> apply(lock, choice)));
    }
    return outcomes;
  }

  private static Object apply(Lock lock, int choice) throws InterruptedException {
    switch (choice) {
      case 0 -> {
        return lock.tryLock();
      }
      case 1 -> {
        return lock.tryLock(0, NANOSECONDS);
      }
      case 2, 3 -> {
        if (!lock.tryLock()) {
          return "would block";
        }
        lock.unlock();
        if (choice == 2) {
          lock.lock();
        } else {
          lock.lockInterruptibly();
        }
      }
      case 4 -> lock.newCondition().signalAll();
      case 5 -> {
        return lock.newCondition().await(0, NANOSECONDS);
      }
      default -> lock.unlock();
    }
    return "done";
  }
}
