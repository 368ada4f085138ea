package dev.hotpath.internal.instrument.executor;

import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hotpath.ExecutorRow;
import dev.hotpath.Flow;
import dev.hotpath.Warning;
import dev.hotpath.internal.instrument.flow.Outcomes;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.report.query.AcceptedFindings;
import dev.hotpath.testing.TestProfiler;
import dev.hotpath.testing.Workers;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.RunnableFuture;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@SuppressWarnings("FutureReturnValueIgnored")
class WatchedExecutorTests {

  private final TestProfiler test = new TestProfiler();
  private final List<ExecutorService> started = new ArrayList<>();

  record Ranked(int rank, Runnable work) implements Runnable, Comparable<Ranked> {
    @Override
    public void run() {
      work.run();
    }

    @Override
    public int compareTo(Ranked other) {
      return Integer.compare(rank, other.rank);
    }
  }

  @AfterEach
  void stop() {
    started.forEach(ExecutorService::shutdownNow);
  }

  static List<RejectedExecutionHandler> policies() {
    return List.of(
        new ThreadPoolExecutor.AbortPolicy(),
        new ThreadPoolExecutor.CallerRunsPolicy(),
        new ThreadPoolExecutor.DiscardPolicy(),
        new ThreadPoolExecutor.DiscardOldestPolicy());
  }

  @ParameterizedTest
  @MethodSource("policies")
  void randomOperationsGiveTheSameResults(RejectedExecutionHandler policy) throws Exception {
    for (int seed = 0; seed < 25; seed++) {
      assertThat(play(policy, seed, this::watch))
          .as("seed %s", seed)
          .isEqualTo(play(policy, seed, UnaryOperator.identity()));
    }
    assertThat(row().rejected()).isPositive();
    assertThat(test.profiler.report().warnings()).isEmpty();
  }

  @Test
  void waitRunDepthAndOutcomesAreCounted() throws Exception {
    ExecutorService executor = watch(single(new ArrayBlockingQueue<>(3)));
    CountDownLatch gate = occupy(executor);
    executor.submit(() -> test.clock.advance(5));
    executor.submit(WatchedExecutorTests::fail);
    executor.submit(() -> 1).cancel(false);
    assertThatThrownBy(() -> executor.execute(() -> {}))
        .isInstanceOf(RejectedExecutionException.class);
    assertThat(List.of(row().maxThreads(), row().active(), row().queued()))
        .containsExactly(1L, 1L, 3L);

    test.clock.advance(100);
    finish(executor, gate);
    ExecutorRow row = row();
    assertThat(
            List.of(
                row.submitted(), row.completed(), row.failed(), row.cancelled(), row.rejected()))
        .containsExactly(5L, 2L, 1L, 1L, 1L);
    assertThat(List.of(row.active(), row.queued(), row.maxQueued())).containsExactly(0L, 0L, 3L);
    assertThat(row.waitTime().totalNs()).isEqualTo(205);
    assertThat(row.run().totalNs()).isEqualTo(105);
  }

  @Test
  void anExecutorThatHidesItsQueueStillShowsItsDepth() throws Exception {
    ExecutorService executor = watch(Executors.newSingleThreadExecutor());
    occupy(executor);
    Runnable waiting = () -> {};
    executor.execute(waiting);
    Future<?> cancelled = executor.submit(() -> {});
    assertThat(row().queued()).isEqualTo(2);
    cancelled.cancel(true);
    assertThat(row().queued()).isEqualTo(1);

    assertThat(executor.shutdownNow()).containsExactly(waiting, (Runnable) cancelled);
    assertThatThrownBy(() -> executor.submit(waiting))
        .isInstanceOf(RejectedExecutionException.class);
    assertThat(List.of(row().queued(), row().cancelled(), row().rejected()))
        .containsExactly(0L, 2L, 1L);
  }

  @Test
  void batchesGiveTheirResultsAndLeaveNothingQueued() throws Exception {
    ExecutorService executor = watch(new ForkJoinPool(1));
    List<Future<Integer>> all =
        executor.invokeAll(List.<Callable<Integer>>of(() -> 1, WatchedExecutorTests::fail));
    assertThat(all.get(0).get()).isEqualTo(1);
    assertThatThrownBy(all.get(1)::get).hasRootCauseInstanceOf(ArithmeticException.class);
    assertThat(executor.invokeAny(List.<Callable<Integer>>of(() -> 2, () -> 2))).isEqualTo(2);
    assertThatThrownBy(() -> executor.invokeAll(Arrays.<Callable<Integer>>asList(() -> 1, null)))
        .isInstanceOf(NullPointerException.class);
    assertThat(List.of(row().failed(), row().queued())).containsExactly(1L, 0L);
  }

  @Test
  void theApplicationsRejectionHandlerGetsTheApplicationsTask() throws Exception {
    ThreadPoolExecutor bare = single(new ArrayBlockingQueue<>(1));
    List<Runnable> refused = new ArrayList<>();
    bare.setRejectedExecutionHandler((task, pool) -> refused.add(task));
    ExecutorService executor = watch(bare);
    occupy(executor);
    Runnable task = () -> {};
    executor.execute(task);
    executor.execute(task);

    assertThat(refused).containsExactly(task);
    assertThat(row().rejected()).isEqualTo(1);
  }

  static List<ExecutorService> poolsThatLookAtTheirTasks() {
    Flow flow = new TestProfiler().profiler.flow();
    return List.of(
        single(new PriorityBlockingQueue<>()),
        single(flow.queue("q", new PriorityBlockingQueue<>())),
        new ThreadPoolExecutor(1, 1, 0, SECONDS, new LinkedBlockingQueue<>()) {
          @Override
          protected void beforeExecute(Thread thread, Runnable task) {
            thread.setName("rank " + ((Ranked) task).rank());
          }
        },
        new ThreadPoolExecutor(1, 1, 0, SECONDS, new LinkedBlockingQueue<>()) {
          @Override
          protected <T> RunnableFuture<T> newTaskFor(Runnable task, T result) {
            return super.newTaskFor(((Ranked) task).work(), result);
          }
        });
  }

  @ParameterizedTest(autoCloseArguments = false)
  @MethodSource("poolsThatLookAtTheirTasks")
  void aPoolThatLooksAtItsTasksIsLeftAloneWithAWarning(ExecutorService bare) {
    assertThat(watch(bare)).isSameAs(bare);
    assertThat(warnings()).containsExactly("executor-not-watched");
  }

  @Test
  void aPoolWithAWatchedQueueIsWatchedToo() throws Exception {
    BlockingQueue<Runnable> queue = test.profiler.flow().queue("q", new LinkedBlockingQueue<>());
    ExecutorService executor = watch(single(queue));
    occupy(executor);
    executor.execute(new Ranked(1, () -> {}));

    assertThat(List.of(row().submitted(), row().queued())).containsExactly(2L, 1L);
    assertThat(test.profiler.report().queues().get(0).sent()).isEqualTo(1);
  }

  @Test
  void aHiddenPriorityPoolStillOrdersItsTasks() throws Exception {
    ExecutorService executor =
        watch(Executors.unconfigurableExecutorService(single(new PriorityBlockingQueue<>())));
    CountDownLatch gate = occupy(executor);
    List<Integer> ran = new CopyOnWriteArrayList<>();
    for (int rank : List.of(3, 1, 2)) {
      executor.execute(new Ranked(rank, () -> ran.add(rank)));
    }
    finish(executor, gate);

    assertThat(ran).containsExactly(1, 2, 3);
    assertThat(warnings()).containsExactly("executor-not-watched");
  }

  @Test
  void aPoolThatOutlivesItsProfilersKeepsOnlyTheLatest() throws Exception {
    ThreadPoolExecutor bare = single(new SynchronousQueue<>());
    bare.setRejectedExecutionHandler(new ThreadPoolExecutor.CallerRunsPolicy());
    WeakReference<Object> former = watchedByAnotherProfiler(bare);
    ExecutorService executor = watch(bare);
    test.profiler.flow().executor("second name", bare);
    occupy(executor);
    executor.execute(() -> test.clock.advance(1));

    assertThat(List.of(row().rejected(), row().completed())).containsOnly(1L);
    System.gc();
    assertThat(former.get()).isNull();
  }

  @Test
  void aTaskWorksForItsSubmittersRequestAndLeavesNoneBehind() throws Exception {
    ExecutorService bare = single(new LinkedBlockingQueue<>());
    Roots roots = test.roots();
    RootCall request = roots.enter(roots.named("GET /"));
    Callable<Object> context = () -> RootCall.of(test.recorder.stack());

    assertThat(watch(bare).submit(context).get()).isSameAs(request);
    assertThat(bare.submit(context).get()).isNull();
  }

  @Test
  void aSchedulerCountsEachRunAndOnlyDueTasksAsQueued() throws Exception {
    ScheduledThreadPoolExecutor bare = new ScheduledThreadPoolExecutor(1);
    ScheduledExecutorService scheduler = (ScheduledExecutorService) watch(bare);
    scheduler.schedule(() -> {}, 1, HOURS);
    CountDownLatch gate = occupy(scheduler);
    AtomicInteger runs = new AtomicInteger();
    Future<?> periodic =
        scheduler.scheduleAtFixedRate(
            () -> runs.addAndGet(runs.get() == 2 ? fail() : 1), 0, 1, MILLISECONDS);
    assertThat(row().queued()).isEqualTo(1);
    gate.countDown();

    assertThatThrownBy(periodic::get).hasCauseInstanceOf(ArithmeticException.class);
    assertThat(List.of(row().submitted(), row().completed(), row().failed(), row().queued()))
        .containsExactly(4L, 3L, 1L, 0L);
    assertThat(row().waitTime().maxNs()).as("lateness").isPositive();
  }

  @Test
  void aPoolWithoutAFreeThreadIsWarnedOfAsSaturated() throws Exception {
    ExecutorService executor = watch(single(new LinkedBlockingQueue<>()));
    occupy(executor);
    executor.execute(() -> {});
    test.pass(Duration.ofSeconds(9));
    assertThat(warnings()).isEmpty();
    test.pass(Duration.ofSeconds(1));
    assertThat(warnings()).containsExactly("pool-saturated");
  }

  /** The finding asks for a wait of half a task's run, and this is a quarter. */
  @Test
  void aShortQueueThatKeepsMovingIsNotWarnedOf() throws Exception {
    ExecutorService executor = watch(Executors.newFixedThreadPool(4));
    Semaphore turns = new Semaphore(0);
    for (int second = -4; second < 12; second++) {
      executor.execute(turns::acquireUninterruptibly);
      if (second >= 0) {
        Workers.until(() -> turns.getQueueLength() == 4);
        test.pass(Duration.ofSeconds(1));
        turns.release();
        long ended = second + 1L;
        Workers.until(() -> row().completed() == ended && row().queued() == 0);
      }
    }
    turns.release(4);
    assertThat(warnings()).isEmpty();
  }

  @Test
  void aSaturatedPoolThatIsAcceptedIsNotWarnedOf() throws Exception {
    test.recorder.warnings().accept(AcceptedFindings.parse(List.of("executor-saturated:*")));
    ExecutorService executor = watch(single(new LinkedBlockingQueue<>()));
    occupy(executor);
    executor.execute(() -> {});
    test.pass(Duration.ofSeconds(10));
    assertThat(warnings()).isEmpty();
  }

  @Test
  void aPoolWhoseTasksAllWaitOnTasksBehindThemIsWarnedOfAsStarved() {
    ExecutorService executor = watch(Executors.newFixedThreadPool(2));
    CountDownLatch bothRun = new CountDownLatch(2);
    List<Thread> threads = new CopyOnWriteArrayList<>();
    for (int i = 0; i < 2; i++) {
      executor.submit(
          () -> {
            bothRun.countDown();
            bothRun.await();
            Future<Integer> inner = CompletableFuture.supplyAsync(() -> 1, executor);
            threads.add(Thread.currentThread());
            return inner.get();
          });
    }
    Workers.until(() -> threads.size() == 2);
    threads.forEach(Workers::untilParked);
    test.pass(Duration.ofSeconds(15));
    assertThat(warnings()).containsExactly("pool-starved");
  }

  /** One thread is held, so that all but the running of tasks is settled by the seed. */
  private List<String> play(
      RejectedExecutionHandler policy, int seed, UnaryOperator<ExecutorService> wrap)
      throws Exception {
    ThreadPoolExecutor bare = single(new ArrayBlockingQueue<>(5));
    bare.setRejectedExecutionHandler(policy);
    ExecutorService executor = wrap.apply(bare);
    CountDownLatch gate = occupy(executor);
    Random random = new Random(seed);
    List<String> log = new CopyOnWriteArrayList<>();
    List<Future<?>> futures = new ArrayList<>();
    for (int step = 0; step < 14; step++) {
      String name = "task " + step;
      Runnable work = random.nextInt(12) == 0 ? null : () -> log.add("ran " + name);
      int choice = random.nextInt(13);
      Callable<?> operation =
          () ->
              switch (choice) {
                case 0, 1 -> futures.add(executor.submit(work));
                case 2, 3 -> futures.add(executor.submit(work, name));
                case 4, 5 -> futures.add(executor.submit(WatchedExecutorTests::fail));
                case 6 -> futures.get(futures.size() - 1).cancel(true);
                case 7 ->
                    executor.invokeAll(List.<Callable<String>>of(() -> name), 0, SECONDS).size();
                case 8 -> {
                  executor.shutdown();
                  yield executor.isShutdown();
                }
                default -> {
                  executor.execute(work);
                  yield bare.getQueue().size();
                }
              };
      log.add(Outcomes.of(random.nextInt(8) == 0, operation));
    }
    finish(executor, gate);
    futures.forEach(future -> log.add(Outcomes.of(false, () -> future.get(0, SECONDS))));
    return log;
  }

  private ExecutorService watch(ExecutorService executor) {
    started.add(executor);
    return test.profiler.flow().executor("e", executor);
  }

  private static WeakReference<Object> watchedByAnotherProfiler(ExecutorService executor) {
    TestProfiler other = new TestProfiler();
    other.profiler.flow().executor("e", executor);
    return new WeakReference<>(other.recorder);
  }

  private static ThreadPoolExecutor single(BlockingQueue<Runnable> queue) {
    return new ThreadPoolExecutor(1, 1, 0, SECONDS, queue);
  }

  private static CountDownLatch occupy(ExecutorService executor) throws InterruptedException {
    CountDownLatch running = new CountDownLatch(1);
    CountDownLatch gate = new CountDownLatch(1);
    executor.submit(
        () -> {
          running.countDown();
          return gate.await(1, HOURS);
        });
    running.await();
    return gate;
  }

  private static void finish(ExecutorService executor, CountDownLatch gate) throws Exception {
    gate.countDown();
    executor.shutdown();
    assertThat(executor.awaitTermination(60, SECONDS)).isTrue();
  }

  @SuppressWarnings("DoNotCallSuggester")
  private static Integer fail() {
    throw new ArithmeticException();
  }

  private ExecutorRow row() {
    return test.profiler.report().executors().get(0);
  }

  private List<String> warnings() {
    return test.profiler.report().warnings().stream().map(Warning::kind).toList();
  }
}
