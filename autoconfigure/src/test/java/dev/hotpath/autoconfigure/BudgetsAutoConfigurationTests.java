package dev.hotpath.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;

import com.jayway.jsonpath.JsonPath;
import dev.hotpath.Measure;
import dev.hotpath.Warning;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestApp;
import java.net.http.HttpResponse;
import java.time.Duration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

@Tag("slow")
class BudgetsAutoConfigurationTests {

  private static final String INDICATOR = "hotpathHealthIndicator";

  private final FakeClock clock = new FakeClock();
  private final ApplicationContextRunner runner =
      new ApplicationContextRunner()
          .withConfiguration(
              AutoConfigurations.of(
                  HotpathAutoConfiguration.class, HotpathBudgetsAutoConfiguration.class))
          .withPropertyValues("profiling.enabled=true");

  static class Shop {
    @Measure
    public void place(FakeClock clock, long millis) {
      clock.advance(Duration.ofMillis(millis));
    }
  }

  @Test
  void aBreachShowsInWarningsAndHealthAndLeavesTheApplicationInService() {
    try (TestApp app = start(TestApp.mvc(Shop.class))) {
      app.bean(Shop.class).place(clock, 300);

      HttpResponse<String> health = app.get("/actuator/health");

      assertThat(health.statusCode()).isEqualTo(200);
      assertThat(at(health, "status")).isEqualTo("UP");
      assertThat(at(health, "components.hotpath.status")).isEqualTo("OVER_BUDGET");
      assertThat(at(health, "components.hotpath.details.breached[0]"))
          .contains("p99.9", "Shop.place", "300ms", "250ms");
      assertThat(at(health, "components.hotpath.details.unmatched[0]")).contains("'typo'");
      assertThat(app.report().warnings())
          .extracting(Warning::kind)
          .containsExactlyInAnyOrder("budget-breached", "budget-unmatched");
    }
  }

  @Test
  void whenAskedABreachTakesTheApplicationOutOfServiceUntilItsWindowHasPassed() {
    try (TestApp app =
        start(TestApp.webFlux(Shop.class).with("profiling.health.status=OUT_OF_SERVICE"))) {
      app.bean(Shop.class).place(clock, 300);
      assertThat(app.get("/actuator/health").statusCode()).isEqualTo(503);

      clock.advance(Duration.ofMinutes(6));

      assertThat(app.get("/actuator/health").statusCode()).isEqualTo(200);
    }
  }

  @Test
  void theIndicatorNeedsABudgetAndObeysBootsSwitches() {
    ApplicationContextRunner budgeted = runner.withPropertyValues("profiling.budgets[a].max=1s");

    runner.run(context -> assertThat(context).doesNotHaveBean(INDICATOR));
    budgeted.run(context -> assertThat(context).hasBean(INDICATOR));
    for (String name : new String[] {"hotpath", "defaults"}) {
      budgeted
          .withPropertyValues("management.health." + name + ".enabled=false")
          .run(context -> assertThat(context).doesNotHaveBean(INDICATOR));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          profiling.budgets[a.b].p99       | soon | such as 250ms
          profiling.budgets[a].median      | 1s   | Use mean, max, error-rate
          profiling.health.window          | 2m   | Use 1m, 5m or 15m
          profiling.health.status          | down | in capitals
          """)
  void aBadValueStopsStartUpWithPropertyValueAndRemedy(String name, String value, String remedy) {
    runner
        .withPropertyValues(name + "=" + value)
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .rootCause()
                    .hasMessageContainingAll(name, value, remedy));
  }

  @Test
  void anIdWithDotsOutsideBracketsIsToldAboutBrackets() {
    runner
        .withPropertyValues("profiling.budgets.checkout.tax.p99=1s")
        .run(
            context -> assertThat(context).getFailure().hasStackTraceContaining("square brackets"));
  }

  private TestApp start(TestApp.Builder app) {
    return app.with(clock)
        .with(
            "profiling.budgets[Shop.place].p99.9=250ms",
            "profiling.budgets[Shop.place].error-rate=1%",
            "profiling.budgets.typo.max=1s",
            "management.endpoint.health.show-details=always")
        .start();
  }

  private static String at(HttpResponse<String> response, String path) {
    return JsonPath.read(response.body(), "$." + path);
  }
}
