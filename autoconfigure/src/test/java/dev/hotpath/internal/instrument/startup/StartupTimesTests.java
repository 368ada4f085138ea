package dev.hotpath.internal.instrument.startup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.startup.SlowDefinitions;
import com.example.startup.SlowStart;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.hotpath.Profiler;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.OffAndOn;
import dev.hotpath.testing.TestApp;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.context.event.ApplicationStartedEvent;
import org.springframework.boot.context.metrics.buffering.BufferingApplicationStartup;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.annotation.Bean;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.core.metrics.ApplicationStartup;

@Tag("slow")
class StartupTimesTests {

  private static final long MILLISECOND = 1_000_000;

  static class Beans {
    @Bean
    String shop(Integer prices, FakeClock clock) {
      clock.advance(5 * MILLISECOND);
      return "shop " + prices;
    }

    @Bean
    Integer prices(FakeClock clock) {
      clock.advance(900 * MILLISECOND);
      return 1;
    }

    @Bean
    SmartInitializingSingleton index(FakeClock clock) {
      clock.advance(10 * MILLISECOND);
      return () -> clock.advance(30 * MILLISECOND);
    }

    @Bean
    SmartLifecycle broker(FakeClock clock) {
      return new SmartLifecycle() {
        @Override
        public void start() {
          clock.advance(70 * MILLISECOND);
        }

        @Override
        public void stop() {}

        @Override
        public boolean isRunning() {
          return false;
        }
      };
    }

    @EventListener
    void warmCaches(ContextRefreshedEvent event) {
      event.getApplicationContext().getBean(FakeClock.class).advance(20 * MILLISECOND);
    }
  }

  static class BootsFigure {
    Duration timeTaken;

    @EventListener
    void note(ApplicationStartedEvent event) {
      timeTaken = event.getTimeTaken();
    }
  }

  @Test
  void eachBeanAndPhaseHasItsOwnTimeUntilTheFirstReset() throws IOException {
    FakeClock clock = new FakeClock();
    TestApp.Builder application =
        TestApp.mvc(Beans.class)
            .with(clock)
            .with("test.with=start-up")
            .withBeans(
                beans ->
                    IntStream.range(0, 300)
                        .forEach(
                            i ->
                                ((BeanDefinitionRegistry) beans)
                                    .registerBeanDefinition(
                                        "small" + i,
                                        new RootBeanDefinition(
                                            Object.class,
                                            () -> {
                                              clock.advance(1000);
                                              return new Object();
                                            }))));
    try (TestApp app = application.start()) {
      Map<String, Long> self = byName(app, "startup", row -> row.get("selfNs").asLong());
      Map<String, Long> total = byName(app, "startup", row -> row.get("totalNs").asLong());

      assertThat(self)
          .containsEntry("prices", 900 * MILLISECOND)
          .containsEntry("shop", 5 * MILLISECOND)
          .containsEntry("index", 40 * MILLISECOND)
          .containsEntry("<bean creation>", 0L)
          .containsEntry("<lifecycle>", 70 * MILLISECOND)
          .containsEntry("<listeners>", 20 * MILLISECOND)
          .containsEntry("<other>", 300_000L)
          .doesNotContainKey("small1");
      assertThat(total)
          .containsEntry("shop", 905 * MILLISECOND)
          .containsEntry("<bean creation>", 945 * MILLISECOND + 300_000);
      assertThat(app.get("/actuator/hotpath/startup?format=table").body())
          .containsPattern("prices +bean +900");

      clock.advance(Duration.ofMinutes(2));
      assertThat(byName(app, "startup?window=1m&", row -> 0L)).isEmpty();
      assertThat(byName(app, "startup?window=5m&", row -> 0L)).containsKey("prices");
      app.bean(Profiler.class).reset();
      assertThat(byName(app, "startup", row -> 0L)).isEmpty();
    }
  }

  @Test
  void theApplicationsOwnApplicationStartupKeepsItsStepsAndItsEndpoint() {
    List<String> seen =
        OffAndOn.of(
                () ->
                    TestApp.mvc(Beans.class)
                        .with(new FakeClock())
                        .with(new BufferingApplicationStartup(10_000))
                        .with("test.with=start-up", "management.endpoints.web.exposure.include=*"))
            .whenOn(
                app ->
                    assertThat(app.get("/actuator/hotpath/startup").body()).contains("\"prices\""))
            .assertSame(
                (app, observed) -> {
                  ApplicationStartup own = app.bean(BufferingApplicationStartup.class);
                  observed.value("context", app.context().getApplicationStartup() == own);
                  observed.value(
                      "factory", app.context().getBeanFactory().getApplicationStartup() == own);
                  Map<String, JsonNode> steps = new HashMap<>();
                  new ObjectMapper()
                      .readTree(app.get("/actuator/startup").body())
                      .findValues("startupStep")
                      .forEach(step -> steps.put(step.at("/tags/0/value").asText(), step));
                  observed.value(
                      "nested",
                      steps.get("prices").get("parentId").equals(steps.get("shop").get("id")));
                });

    assertThat(seen).hasSize(3).allMatch(line -> line.endsWith("true"));
  }

  @Test
  @EnabledIfEnvironmentVariable(named = "HOTPATH_REQUIRE_TOOLS", matches = ".+")
  void thePhasesAddUpToBootsFigureAndItsFindingsStayApartFromTheTraffics() throws IOException {
    try (TestApp app =
        TestApp.mvc(SlowStart.class, BootsFigure.class)
            .with("test.with=start-up,jdbc", "profiling.packages=com.example")
            .start()) {
      Map<String, Long> self = byName(app, "startup", row -> row.get("selfNs").asLong());
      Map<String, Long> phases =
          byName(
              app,
              "startup",
              row -> row.get("kind").asText().equals("phase") ? row.get("totalNs").asLong() : 0);
      long timeTakenNs = app.bean(BootsFigure.class).timeTaken.toNanos();

      assertThat(self.get("prices")).isGreaterThanOrEqualTo(900 * MILLISECOND);
      assertThat(self).containsKeys("<bean definitions>", "<bean creation>", "<lifecycle>");
      // Boot reads its clock just before the event that ends the last phase.
      assertThat(phases.values().stream().mapToLong(ns -> ns).sum())
          .isEqualTo(self.values().stream().mapToLong(ns -> ns).sum())
          .isBetween(timeTakenNs, timeTakenNs + phases.get("<listeners>") + 2 * MILLISECOND);
      assertThat(app.report().findings()).isEmpty();
      // The sampler must already be running while the application's first beans are made.
      assertThat(app.get("/actuator/hotpath/hotspots?limit=0").body())
          .contains("SlowStart.catalogue");
    }
  }

  @Test
  void aLineThatRunsBeforeTheFirstBeansIsChargedInPlaceOfItsPhase() throws IOException {
    try (TestApp app =
        TestApp.mvc(SlowDefinitions.class)
            .with("test.with=start-up", "profiling.packages=com.example")
            .start()) {
      Map<String, Long> self = byName(app, "startup", row -> row.get("selfNs").asLong());
      Map<String, Long> total = byName(app, "startup", row -> row.get("totalNs").asLong());
      String line =
          self.keySet().stream()
              .filter(name -> name.startsWith("SlowDefinitions.postProcessBeanFactory(Slow"))
              .findFirst()
              .orElseThrow(() -> new AssertionError(self.keySet()));

      // The thread sleeps, so even a busy machine gets to sample most of that time.
      assertThat(self.get(line)).isGreaterThan(SlowDefinitions.MILLIS * MILLISECOND / 2);
      assertThat(self.get(line) + self.get("<bean definitions>"))
          .isLessThanOrEqualTo(total.get("<bean definitions>"));
      assertThat(earlySamplers()).isEmpty();
    }
  }

  @Test
  void earlySamplesAreTakenOnlyWhenOnAndEndWithAFailedStart() {
    for (String off : List.of("profiling.enabled=false", "profiling.sampling.enabled=false", "")) {
      List<Thread> running = new ArrayList<>();
      TestApp.Builder failing =
          TestApp.plain()
              .with(off)
              .withBeans(
                  beans -> {
                    running.addAll(earlySamplers());
                    throw new IllegalStateException("no start");
                  });

      assertThatThrownBy(failing::start).hasMessage("no start");
      assertThat(running).as(off).hasSize(off.isEmpty() ? 1 : 0);
      assertThat(earlySamplers()).isEmpty();
    }
  }

  private static List<Thread> earlySamplers() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().equals("hotpath-start-up"))
        .toList();
  }

  private static Map<String, Long> byName(
      TestApp app, String section, Function<JsonNode, Long> figure) throws IOException {
    String path = "/actuator/hotpath/" + section + (section.contains("?") ? "" : "?") + "limit=0";
    Map<String, Long> figures = new HashMap<>();
    for (JsonNode row : new ObjectMapper().readTree(app.get(path).body()).get("startup")) {
      figures.put(row.get("name").asText(), figure.apply(row));
    }
    return figures;
  }
}
