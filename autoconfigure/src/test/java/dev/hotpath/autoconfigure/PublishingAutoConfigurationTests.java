package dev.hotpath.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hotpath.internal.present.metrics.MetricsPublisher;
import dev.hotpath.internal.present.tracing.TracePublisher;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

class PublishingAutoConfigurationTests {

  private final ApplicationContextRunner runner =
      new ApplicationContextRunner()
          .withConfiguration(
              AutoConfigurations.of(
                  HotpathAutoConfiguration.class,
                  HotpathMetricsAutoConfiguration.class,
                  HotpathTracesAutoConfiguration.class))
          .withBean(SimpleMeterRegistry.class)
          .withPropertyValues("profiling.enabled=true");

  @Test
  void metricsAreOnByDefaultAndTracesAreNot() {
    runner.run(
        context -> {
          assertThat(context).doesNotHaveBean(TracePublisher.class);
          MeterRegistry registry = context.getBean(MeterRegistry.class);
          await().until(() -> registry.find("hotpath.deadlocks").gauge() != null);
        });
  }

  @Test
  void metricsCanBeSwitchedOff() {
    runner
        .withPropertyValues("profiling.metrics.enabled=false")
        .run(context -> assertThat(context).doesNotHaveBean(MetricsPublisher.class));
  }

  @ParameterizedTest
  @CsvSource({
    "profiling.metrics.max-rows, 0, from 1 to",
    "profiling.metrics.buckets, '1s,0s', above zero",
    "profiling.traces.threshold, -1s, such as 100ms"
  })
  void aBadValueStopsStartUpWithTheRemedy(String name, String value, String remedy) {
    runner
        .withPropertyValues("profiling.traces.enabled=true", name + "=" + value)
        .run(
            context ->
                assertThat(context).getFailure().rootCause().hasMessageContainingAll(name, remedy));
  }
}
