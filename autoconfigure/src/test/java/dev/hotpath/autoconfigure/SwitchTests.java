package dev.hotpath.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hotpath.FunctionRow;
import dev.hotpath.Guard;
import dev.hotpath.Hotpath;
import dev.hotpath.Measure;
import dev.hotpath.Probe;
import dev.hotpath.Profiler;
import dev.hotpath.testing.TestApp;
import java.time.Duration;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

@ExtendWith(OutputCaptureExtension.class)
class SwitchTests {

  private static final Probe EARLY = Hotpath.profiler().probe("early");

  static class Shop {
    private final Profiler byConstructor;
    @Autowired private Profiler byField;

    Shop(Profiler byConstructor) {
      this.byConstructor = byConstructor;
      Hotpath.profiler().record("starting", Duration.ofNanos(1));
    }

    @Measure
    public String order() {
      try (Guard guard = byField.guard("field");
          Guard early = EARLY.start()) {
        return byConstructor.measure("constructor", () -> "ordered");
      }
    }

    Profiler profiler() {
      return byField;
    }
  }

  @Configuration(proxyBeanMethods = false)
  static class ByParameter {
    @Bean
    StringBuilder greeting(Profiler profiler) {
      return profiler.measure("parameter", () -> new StringBuilder("hello"));
    }
  }

  @Test
  void onMeasuresThroughEveryWayOfGettingTheProfiler() {
    try (TestApp app = TestApp.plain(Shop.class, ByParameter.class).start()) {
      assertThat(app.bean(Shop.class).order()).isEqualTo("ordered");

      assertThat(app.report().functions())
          .extracting(FunctionRow::name)
          .containsExactlyInAnyOrder(
              "Shop.order", "field", "early", "constructor", "parameter", "starting");
      assertThat(Hotpath.profiler().report().functions()).hasSize(6);
    }
  }

  @Test
  void offAddsNoBeanProxyThreadOrLogLineAndCodeStillRuns(CapturedOutput output) {
    Set<Thread> before = ourThreads();
    try (TestApp app =
        TestApp.mvc(Shop.class, ByParameter.class).with("profiling.enabled=false").start()) {
      Shop shop = app.bean(Shop.class);

      assertThat(shop.order()).isEqualTo("ordered");
      assertThat(AopUtils.isAopProxy(shop)).isFalse();
      assertThat(app.context().getBeanNamesForType(Profiler.class)).isEmpty();
      assertThat(app.context().getBeanDefinitionNames())
          .noneMatch(name -> name.matches("(?i).*(hotpath|profiling).*") && !name.contains("Test"));
      assertThat(shop.profiler().report().functions()).isEmpty();
      assertThat(shop.profiler().elapsed("field")).isZero();
      assertThat(shop.profiler().timed("block", () -> 7).value()).isEqualTo(7);
      assertThat(app.get("/actuator/hotpath").statusCode()).isEqualTo(404);
      assertThat(ourThreads()).isEqualTo(before);
    }
    assertThat(output.getAll()).doesNotContainIgnoringCase("hotpath");
  }

  @Test
  void eachContextHasItsOwnFiguresAndTheSharedProfilerFollowsTheLatest() {
    try (TestApp first = TestApp.plain(Shop.class).start()) {
      try (TestApp second = TestApp.plain(Shop.class).start()) {
        first.bean(Shop.class).order();

        assertThat(second.report().function("Shop.order")).isEmpty();
        assertThat(second.row("early").calls()).isOne();
      }
      first.bean(Shop.class).order();

      assertThat(first.row("Shop.order").calls()).isEqualTo(2);
      assertThat(first.row("early").calls()).isOne();
    }
  }

  @Test
  void lazyInitialisationStillSharesTheProfiler() {
    try (TestApp app = TestApp.plain().with("spring.main.lazy-initialization=true").start()) {
      EARLY.start().close();

      assertThat(app.row("early").calls()).isOne();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "precision | 9 | from 1 to 3",
        "max-names | 0 | from 1 to",
        "percentiles | 50,101 | above 0 and up to 100",
        "percentiles | fast | such as 50,99.9",
        "include | com.acme..shop | com.acme.*Service",
        "exclude | com/acme | com.acme.shop",
        "tree.max-depth | -1 | from 1 to 200"
      })
  void badPropertyStopsStartUpWithItsNameValueAndRemedy(String name, String value, String remedy) {
    assertThatThrownBy(() -> TestApp.plain().with("profiling." + name + "=" + value).start())
        .rootCause()
        .hasMessageContainingAll("profiling." + name, value, remedy);
  }

  private static Set<Thread> ourThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().startsWith("hotpath"))
        .collect(Collectors.toSet());
  }
}
