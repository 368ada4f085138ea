package dev.hotpath.internal.instrument.executor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hotpath.ExecutorRow;
import dev.hotpath.Profiler;
import dev.hotpath.Warning;
import dev.hotpath.autoconfigure.HotpathAutoConfiguration;
import dev.hotpath.autoconfigure.HotpathFlowAutoConfiguration;
import dev.hotpath.testing.TestApp;
import dev.hotpath.testing.Workers;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.TaskDecorator;
import org.springframework.core.task.TaskRejectedException;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.scheduling.concurrent.SimpleAsyncTaskScheduler;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;

@SuppressWarnings("FutureReturnValueIgnored")
class SpringExecutorsTests {

  private static final ThreadLocal<String> TENANT = new ThreadLocal<>();
  private static TestApp app;

  private final ApplicationContextRunner runner =
      new ApplicationContextRunner()
          .withConfiguration(
              AutoConfigurations.of(
                  HotpathAutoConfiguration.class, HotpathFlowAutoConfiguration.class))
          .withPropertyValues("profiling.enabled=true");

  @BeforeAll
  static void start() {
    app = TestApp.plain(Tasks.class, Work.class).with("spring.task.execution.mode=force").start();
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  @Test
  void bootsExecutorIsWatchedAndKeepsItsTypeAndTheApplicationsDecorator() throws Exception {
    TENANT.set("acme");
    try {
      assertThat(app.bean(Work.class).tenant().get()).isEqualTo("acme");
    } finally {
      TENANT.remove();
    }
    assertThat(app.context().getBean("applicationTaskExecutor"))
        .isExactlyInstanceOf(ThreadPoolTaskExecutor.class);
    Workers.until(() -> row("applicationTaskExecutor").completed() == 1);
    assertThat(row("applicationTaskExecutor").maxThreads()).isEqualTo(8);
  }

  @Test
  void scheduledMethodsCountRunByRunWithTheirFailures() {
    Workers.until(
        () -> row("taskScheduler").failed() >= 1 && row("taskScheduler").completed() >= 2);
    assertThat(row("taskScheduler").failed()).isEqualTo(1);
  }

  @Test
  void aSchedulerStillRemovesCancelledTasks() {
    ThreadPoolTaskScheduler scheduler =
        app.context().getBean("taskScheduler", ThreadPoolTaskScheduler.class);
    Future<?> far = scheduler.schedule(() -> {}, Instant.now().plusSeconds(3600));
    assertThat(scheduler.getScheduledThreadPoolExecutor().getQueue()).contains((Runnable) far);
    far.cancel(false);
    assertThat(scheduler.getScheduledThreadPoolExecutor().getQueue())
        .doesNotContain((Runnable) far);
  }

  @Test
  void aThreadPerTaskExecutorCountsTheFailuresThatItsFuturesHold() {
    Future<?> future = app.bean(SimpleAsyncTaskExecutor.class).submit(() -> Long.valueOf("x"));
    assertThatThrownBy(future::get).hasCauseInstanceOf(NumberFormatException.class);
    Workers.until(() -> row("simple").failed() == 1);
    assertThat(row("simple").completed()).isZero();
  }

  @Test
  void aThreadPerTaskSchedulerKeepsItsTypeAndCountsEachRun() {
    runner
        .withBean(SimpleAsyncTaskScheduler.class)
        .run(
            context -> {
              TaskScheduler scheduler = context.getBean(TaskScheduler.class);
              assertThat(scheduler).isExactlyInstanceOf(SimpleAsyncTaskScheduler.class);
              Profiler profiler = context.getBean(Profiler.class);
              scheduler.scheduleAtFixedRate(() -> {}, Duration.ofMillis(1));
              Workers.until(() -> profiler.report().executors().get(0).completed() >= 3);
            });
  }

  @Test
  void rejectionsCountAndShuttingDownStillCancelsQueuedFutures() throws Exception {
    ThreadPoolTaskExecutor small = app.context().getBean("small", ThreadPoolTaskExecutor.class);
    small.submit(
        () -> {
          new CountDownLatch(1).await();
          return 0;
        });
    Future<?> queued = small.submit(() -> {});
    assertThatThrownBy(() -> small.execute(() -> {})).isInstanceOf(TaskRejectedException.class);
    assertThat(List.of(row("small").submitted(), row("small").queued(), row("small").rejected()))
        .containsExactly(3L, 1L, 1L);

    // Spring's own map from decorated tasks to futures does not outlast a collection.
    System.gc();
    small.shutdown();
    assertThat(queued).isCancelled();
    assertThat(row("small").cancelled()).isEqualTo(1);
  }

  @Test
  void anExecutorWithHooksOfItsOwnIsLeftAloneWithAWarning() {
    assertThat(app.report().executors()).noneMatch(row -> row.name().startsWith("hooked"));
    assertThat(app.report().warnings())
        .filteredOn(warning -> warning.kind().equals("executor-not-watched"))
        .extracting(Warning::subject)
        .containsExactly("hooked", "hookedScheduler");
  }

  @Test
  void theSwitchLeavesSpringsExecutorsAlone() {
    runner
        .withBean(ThreadPoolTaskScheduler.class)
        .withPropertyValues("profiling.executors.enabled=false")
        .run(
            context -> {
              assertThat(context.getBean(ThreadPoolTaskScheduler.class))
                  .isExactlyInstanceOf(ThreadPoolTaskScheduler.class);
              assertThat(context.getBean(Profiler.class).report().executors()).isEmpty();
            });
  }

  @Test
  void stuckAfterOfZeroStopsStartUpWithTheRemedy() {
    runner
        .withPropertyValues("profiling.stuck-after=0")
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .rootCause()
                    .hasMessageContainingAll("profiling.stuck-after", "above zero"));
  }

  private static ExecutorRow row(String name) {
    return app.report().executors().stream()
        .filter(row -> row.name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  @Configuration(proxyBeanMethods = false)
  @EnableAsync
  @EnableScheduling
  static class Tasks {

    @Bean
    TaskDecorator tenants() {
      return work -> {
        String tenant = TENANT.get();
        return () -> {
          TENANT.set(tenant);
          work.run();
        };
      };
    }

    @Bean
    ThreadPoolTaskScheduler taskScheduler() {
      ThreadPoolTaskScheduler scheduler = new ThreadPoolTaskScheduler();
      scheduler.setRemoveOnCancelPolicy(true);
      scheduler.setErrorHandler(failure -> {});
      return scheduler;
    }

    @Bean
    SimpleAsyncTaskExecutor simple() {
      return new SimpleAsyncTaskExecutor();
    }

    @Bean
    ThreadPoolTaskExecutor small() {
      ThreadPoolTaskExecutor executor = new ThreadPoolTaskExecutor();
      executor.setMaxPoolSize(1);
      executor.setQueueCapacity(1);
      return executor;
    }

    @Bean
    TaskScheduler hookedScheduler() {
      return new ThreadPoolTaskScheduler() {
        @Override
        public ScheduledFuture<?> schedule(Runnable task, Instant start) {
          return super.schedule(task, task instanceof Future ? Instant.now() : start);
        }
      };
    }

    @Bean
    ThreadPoolTaskExecutor hooked() {
      return new ThreadPoolTaskExecutor() {
        @Override
        protected void afterExecute(Runnable task, Throwable failure) {
          TENANT.remove();
          super.afterExecute(task, failure);
        }
      };
    }
  }

  static class Work {
    private boolean failedOnce;

    @Async("applicationTaskExecutor")
    public CompletableFuture<String> tenant() {
      return CompletableFuture.completedFuture(TENANT.get());
    }

    @Scheduled(fixedDelay = 20)
    public void poll() {
      if (!failedOnce) {
        failedOnce = true;
        throw new IllegalStateException();
      }
    }
  }
}
