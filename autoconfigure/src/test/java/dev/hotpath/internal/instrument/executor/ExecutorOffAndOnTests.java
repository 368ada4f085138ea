package dev.hotpath.internal.instrument.executor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hotpath.ExecutorRow;
import dev.hotpath.Profiler;
import dev.hotpath.Warning;
import dev.hotpath.testing.Observations;
import dev.hotpath.testing.OffAndOn;
import dev.hotpath.testing.TestApp;
import dev.hotpath.testing.TestProfiler;
import dev.hotpath.testing.Workers;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.AsyncConfigurer;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.scheduling.concurrent.ConcurrentTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;
import org.springframework.security.task.DelegatingSecurityContextAsyncTaskExecutor;

@SuppressWarnings("FutureReturnValueIgnored")
@Tag("slow")
class ExecutorOffAndOnTests {

  private record Named(String name) implements Runnable {
    @Override
    public void run() {}
  }

  record Owner(Profiler profiler) {}

  /** Says how it was ended, and never waits for its tasks. */
  static class Ending extends ThreadPoolExecutor {
    final List<String> calls = new ArrayList<>();

    Ending() {
      super(1, 1, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>());
    }

    @Override
    public void shutdown() {
      calls.add("shutdown");
      super.shutdown();
    }

    @Override
    public boolean isTerminated() {
      return calls.contains("waited");
    }

    @Override
    public boolean awaitTermination(long timeout, TimeUnit unit) {
      return calls.add("waited");
    }
  }

  static class Closing extends Ending {
    @SuppressWarnings("MissingOverride")
    public void close() {
      calls.add("close");
    }
  }

  static class Disposing extends Ending implements DisposableBean {
    @Override
    public void destroy() {
      calls.add("destroy");
    }
  }

  @Test
  void springDestroysAWrappedExecutorAsItDoesTheBareOne() {
    List<String> seen =
        OffAndOn.of(() -> TestApp.plain(Owner.class))
            .assertSame(
                (app, observed) -> {
                  for (Ending bare : List.of(new Ending(), new Closing(), new Disposing())) {
                    destroyAsBean(
                        () -> app.bean(Owner.class).profiler().flow().executor("e", bare));
                    observed.value(bare.getClass().getSimpleName(), bare.calls);
                  }
                });

    assertThat(seen)
        .containsExactly("Ending: [shutdown]", "Closing: [close]", "Disposing: [destroy]");
  }

  @Test
  void destroyingTheCommonPoolReturnsAtOnceAndLeavesItRunning() throws Exception {
    ExecutorService bare = ForkJoinPool.commonPool();
    ExecutorService executor = new TestProfiler().profiler.flow().executor("e", bare);

    destroyAsBean(() -> executor);

    assertThat(executor.submit(() -> 1).get()).isEqualTo(1);
  }

  @Test
  void aSpringExecutorsQueueShowsTheApplicationsTasks() {
    List<String> seen =
        OffAndOn.of(TestApp::plain)
            .whenOn(
                app ->
                    assertThat(row(app, "pool"))
                        .extracting(ExecutorRow::submitted, ExecutorRow::cancelled)
                        .containsExactly(8L, 7L))
            .assertSame(
                (app, observed) -> {
                  ThreadPoolTaskExecutor executor = initialize(app, "pool", single(10));
                  // As an application does that changes the capacity.
                  executor.initialize();
                  occupy(executor);
                  useQueue(executor.getThreadPoolExecutor(), observed);
                });

    assertThat(seen).contains("remove: true", "left: [Named[name=f], Named[name=g]]");
  }

  private static void useQueue(ThreadPoolExecutor pool, Observations seen) {
    BlockingQueue<Runnable> queue = pool.getQueue();
    List.of("a", "b", "c", "d", "e", "f").forEach(name -> pool.execute(new Named(name)));
    seen.value("add", queue.add(new Named("g")));
    seen.value("types", queue.stream().map(Object::getClass).toList());
    seen.value("array", List.of(queue.toArray(Named[]::new)));
    seen.value("linked", queue instanceof LinkedBlockingQueue);
    seen.value("contains", queue.contains(new Named("b")));
    seen.value("remove", pool.remove(new Named("b")));
    seen.value("remove again", pool.remove(new Named("b")));
    seen.value("queue remove", queue.remove(new Named("c")));
    seen.value("removeIf", queue.removeIf(new Named("d")::equals));
    seen.value("peek", queue.peek() instanceof Named);
    seen.value("poll", queue.poll() instanceof Named);
    List<Named> drained = new ArrayList<>();
    List<Runnable> target = new ArrayList<>();
    queue.drainTo(target, 1);
    target.forEach(task -> drained.add((Named) task));
    seen.value("drained", drained);
    seen.value("room", queue.remainingCapacity());
    seen.value("handler", pool.getRejectedExecutionHandler().getClass());
    seen.value("left", pool.shutdownNow().stream().map(Named.class::cast).toList());
  }

  @Test
  void anExecutorThatIsInitializedAgainOrOutlivesItsContextCountsEachTaskOnce() throws Exception {
    ThreadPoolTaskExecutor pooled = single(10);
    SimpleAsyncTaskExecutor simple = new SimpleAsyncTaskExecutor();
    ThreadPoolTaskScheduler scheduler = new ThreadPoolTaskScheduler();
    for (int context = 0; context < 2; context++) {
      try (TestApp app = TestApp.plain().start()) {
        initialize(app, "pooled", initialize(app, "pooled", pooled)).execute(() -> {});
        initialize(app, "simple", initialize(app, "simple", simple)).execute(() -> {});
        scheduler = initialize(app, "scheduler", initialize(app, "scheduler", scheduler));
        scheduler.execute(() -> {});

        for (String name : List.of("pooled", "simple", "scheduler")) {
          assertThat(row(app, name).submitted()).as(name).isOne();
          Workers.until(() -> row(app, name).completed() == 1);
        }
        assertThat(row(app, "pooled").maxThreads()).isOne();
        assertThat(row(app, "scheduler").maxThreads()).isOne();
      } finally {
        pooled.shutdown();
        scheduler.shutdown();
      }
    }
  }

  @Test
  void aRejectedTaskThatThePolicyQueuesAfterAllCountsOnce() {
    RejectedExecutionHandler putBack =
        (task, pool) -> {
          pool.getQueue().clear();
          pool.getQueue().add((Named) task);
        };
    try (TestApp app = TestApp.plain().start()) {
      for (RejectedExecutionHandler policy :
          List.of(putBack, new ThreadPoolExecutor.DiscardOldestPolicy())) {
        String name = policy.getClass().getSimpleName();
        ThreadPoolTaskExecutor executor = single(1);
        executor.setRejectedExecutionHandler(policy);
        CountDownLatch gate = occupy(initialize(app, name, executor));
        executor.execute(new Named("dropped"));
        executor.execute(new Named("rejected"));
        finish(executor.getThreadPoolExecutor(), gate);

        assertThat(counts(row(app, name))).as(name).containsExactly(3L, 2L, 1L, 1L);
      }
      assertThat(app.report().warnings()).isEmpty();
    }
  }

  @Test
  void onAPlainPoolASubmitThatIsPutBackCountsAndAnExecuteIsWarnedOf() {
    TestProfiler test = new TestProfiler();
    ThreadPoolExecutor bare =
        plainPool(
            (task, pool) -> {
              pool.getQueue().clear();
              pool.getQueue().add(task);
            });
    ExecutorService executor = test.profiler.flow().executor("e", bare);
    CountDownLatch gate = occupy(executor);
    bare.execute(() -> {});
    executor.execute(() -> {});
    executor.submit(() -> {});
    finish(bare, gate);

    assertThat(counts(test.profiler.report().executors().get(0))).containsExactly(3L, 2L, 0L, 2L);
    assertThat(test.profiler.report().warnings())
        .extracting(Warning::message)
        .singleElement()
        .asString()
        .contains("puts it back on the queue");
  }

  @Test
  void whatAPolicyDropsOrRefusesIsRejectedOnly() throws Exception {
    TestProfiler test = new TestProfiler();
    for (RejectedExecutionHandler policy :
        List.of(new ThreadPoolExecutor.DiscardPolicy(), new ThreadPoolExecutor.AbortPolicy())) {
      ThreadPoolExecutor bare = plainPool(policy);
      ExecutorService executor = test.profiler.flow().executor("e", bare);
      CountDownLatch gate = occupy(executor);
      executor.execute(() -> {});
      List<Callable<Integer>> batch = List.of(() -> 1);
      if (policy instanceof ThreadPoolExecutor.DiscardPolicy) {
        executor.submit(() -> {}).cancel(false);
        executor.invokeAll(batch, 20, TimeUnit.MILLISECONDS);
      } else {
        assertThatThrownBy(() -> executor.submit(() -> {}))
            .isInstanceOf(RejectedExecutionException.class);
        assertThatThrownBy(() -> executor.invokeAny(batch))
            .isInstanceOf(RejectedExecutionException.class);
      }
      finish(bare, gate);
    }

    ExecutorRow row = test.profiler.report().executors().get(0);
    // On a busy machine, invokeAll may time out before it has offered its task.
    assertThat(row.rejected()).isGreaterThanOrEqualTo(3);
    assertThat(row.rejected() + row.cancelled()).isEqualTo(4);
    assertThat(List.of(row.submitted(), row.completed())).containsExactly(8L, 4L);
  }

  @EnableAsync
  static class Decorated implements AsyncConfigurer {
    @Override
    public Executor getAsyncExecutor() {
      return secured();
    }

    @Bean
    DelegatingSecurityContextAsyncTaskExecutor secured() {
      ThreadPoolTaskExecutor inner = single(10);
      inner.setDaemon(true);
      inner.initialize();
      return new DelegatingSecurityContextAsyncTaskExecutor(inner);
    }

    @Bean
    Executor opaque() {
      return new ConcurrentTaskExecutor(Executors.newCachedThreadPool());
    }
  }

  static class Work {
    @Async
    public Future<String> configured() {
      return CompletableFuture.completedFuture("configured");
    }

    @Async("secured")
    public Future<String> named() {
      return CompletableFuture.completedFuture("named");
    }
  }

  @Test
  void anAsyncExecutorInsideADecoratorIsWatchedOrWarnedOf() {
    OffAndOn.of(() -> TestApp.plain(Decorated.class, Work.class))
        .whenOn(
            app -> {
              assertThat(row(app, "asyncExecutor").submitted()).isOne();
              assertThat(row(app, "secured").submitted()).isOne();
              assertThat(app.report().warnings())
                  .extracting(Warning::subject)
                  .containsExactly("opaque");
            })
        .assertSame(
            (app, seen) -> {
              seen.value("configured", app.bean(Work.class).configured().get());
              seen.value("named", app.bean(Work.class).named().get());
              seen.value("type", app.context().getBean("secured").getClass());
            });
  }

  private static void destroyAsBean(Supplier<ExecutorService> executor) {
    try (var context = new AnnotationConfigApplicationContext()) {
      context.registerBean(
          ExecutorService.class,
          executor,
          bean -> bean.setDestroyMethodName(AbstractBeanDefinition.INFER_METHOD));
      context.refresh();
    }
  }

  @SuppressWarnings("unchecked")
  private static <T> T initialize(TestApp app, String name, T bean) {
    return (T) app.context().getBeanFactory().initializeBean(bean, name);
  }

  private static ThreadPoolTaskExecutor single(int capacity) {
    ThreadPoolTaskExecutor executor = new ThreadPoolTaskExecutor();
    executor.setMaxPoolSize(1);
    executor.setQueueCapacity(capacity);
    return executor;
  }

  private static ThreadPoolExecutor plainPool(RejectedExecutionHandler policy) {
    return new ThreadPoolExecutor(1, 1, 0, TimeUnit.SECONDS, new ArrayBlockingQueue<>(1), policy);
  }

  private static CountDownLatch occupy(Executor executor) {
    CountDownLatch running = new CountDownLatch(1);
    CountDownLatch gate = new CountDownLatch(1);
    executor.execute(
        () -> {
          running.countDown();
          try {
            gate.await();
          } catch (InterruptedException shutDown) {
            Thread.currentThread().interrupt();
          }
        });
    Workers.until(() -> running.getCount() == 0);
    return gate;
  }

  private static void finish(ExecutorService executor, CountDownLatch gate) {
    gate.countDown();
    executor.shutdown();
    Workers.until(executor::isTerminated);
  }

  private static List<Long> counts(ExecutorRow row) {
    return List.of(row.submitted(), row.completed(), row.cancelled(), row.rejected());
  }

  private static ExecutorRow row(TestApp app, String name) {
    return app.report().executors().stream()
        .filter(row -> row.name().equals(name))
        .findFirst()
        .orElseThrow();
  }
}
