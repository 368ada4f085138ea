package dev.hotpath.it;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.FunctionRow;
import dev.hotpath.Hotpath;
import dev.hotpath.Measure;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.resilience.annotation.ConcurrencyLimit;
import org.springframework.resilience.annotation.EnableResilientMethods;
import org.springframework.resilience.annotation.Retryable;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.AsyncConfigurer;
import org.springframework.scheduling.annotation.EnableAsync;
import reactor.core.publisher.Mono;

class RetryOrderTests {

  private static final Queue<Runnable> handedOver = new ArrayDeque<>();

  private final AtomicInteger attempts = new AtomicInteger();
  private final ApplicationContextRunner runner =
      new ApplicationContextRunner()
          .withUserConfiguration(Application.class, Payments.class)
          .withPropertyValues("profiling.enabled=true", "profiling.report.on-shutdown=false");

  @EnableAsync
  @EnableResilientMethods
  @EnableAutoConfiguration
  static class Application implements AsyncConfigurer {
    @Override
    public Executor getAsyncExecutor() {
      return handedOver::add;
    }
  }

  static class Payments {
    @Measure("charge")
    @Retryable(delay = 0)
    @ConcurrencyLimit(2)
    public void charge(Runnable attempt) {
      attempt.run();
    }

    @Measure("charge")
    @Retryable(delay = 0)
    public Mono<Void> chargeReactively(Runnable attempt) {
      return Mono.fromRunnable(attempt);
    }

    @Async
    @Measure("charge")
    @Retryable(delay = 0)
    public void chargeLater(Runnable attempt) {
      attempt.run();
    }
  }

  @Test
  void retriesLieInsideOneCall() {
    runner.run(
        context -> {
          context.getBean(Payments.class).charge(this::failTwice);
          context.getBean(Payments.class).chargeReactively(this::failTwice).block();

          assertThat(attempts).hasValue(6);
          assertThat(row().calls()).isEqualTo(2);
          assertThat(row().errors()).isZero();
        });
  }

  @Test
  void theCallStillLiesInsideAsync() {
    runner.run(
        context -> {
          context.getBean(Payments.class).chargeLater(this::failTwice);
          assertThat(Hotpath.profiler().report().functions()).isEmpty();

          handedOver.remove().run();

          assertThat(attempts).hasValue(3);
          assertThat(row().calls()).isEqualTo(1);
        });
  }

  @Test
  void orderOfZeroOrMoreMeasuresEachAttempt() {
    runner
        .withPropertyValues("profiling.order=0")
        .run(
            context -> {
              context.getBean(Payments.class).charge(this::failTwice);

              assertThat(row().calls()).isEqualTo(3);
              assertThat(row().errors()).isEqualTo(2);
            });
  }

  private void failTwice() {
    if (attempts.incrementAndGet() % 3 != 0) {
      throw new IllegalStateException("declined");
    }
  }

  private static FunctionRow row() {
    return Hotpath.profiler().report().function("charge").orElseThrow();
  }
}
