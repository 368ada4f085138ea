package com.example.checks;

import static com.example.checks.Reports.assertCalls;
import static com.example.checks.Reports.assertGreetings;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The other ways in which Boot starts an application. */
class LifecycleTests {

  @Test
  void lazyInitialisationLosesNoRowAndNoReport() throws Exception {
    assertEverythingIsMeasured(
        Launch.of("everything", Jdk.oldest()).with("spring.main.lazy-initialization=true"));
  }

  @Test
  void contextProcessedAheadOfTimeMeasuresTheSame() throws Exception {
    String output =
        assertEverythingIsMeasured(
            Launch.of("everything", Jdk.newest())
                .without("spring-boot-devtools")
                .with("spring.aot.enabled=true"));

    assertThat(output).contains("Starting AOT-processed");
  }

  @Test
  void devToolsRestartStartsAfreshAndLeavesNoThreadBehind(@TempDir Path watched) throws Exception {
    Jdk jdk = Jdk.oldest();
    Launch launch =
        Launch.of("everything", jdk)
            .withFolder(watched)
            .with(
                "spring.devtools.restart.enabled=true",
                "spring.devtools.restart.log-condition-evaluation-delta=false");
    try (App app = launch.start()) {
      app.awaitStart();
      app.get("/greetings/Dara");
      List<String> threads = app.profilerThreads(jdk);

      Files.writeString(watched.resolve("edited.txt"), "an edit");
      app.awaitStart();

      assertGreetings(app.get("/actuator/hotpath"), 3);
      assertThat(app.profilerThreads(jdk))
          .isNotEmpty()
          .containsExactlyInAnyOrderElementsOf(threads);
      assertGreetings(app.stop(), 3);
    }
  }

  @Test
  void twoContextsInOneJvmKeepTheirOwnFigures() throws Exception {
    try (App app = Launch.of("greeter", Jdk.newest()).main("TwoContexts").start()) {
      app.awaitExit();

      assertThat(app.output().lines())
          .containsSubsequence(
              "first: 1 calls",
              "second: 2 calls",
              "shared, once the second has closed: 2 calls",
              "shared, once both have closed: 0 calls");
    }
  }

  @Test
  void endpointExposedOverJmxPausesAndReports() throws Exception {
    // Not the bare greeter: Boot 4 exports no endpoint over JMX without Jackson.
    Launch launch =
        Launch.of("mvc", Jdk.oldest())
            .with(
                "spring.main.web-application-type=none",
                "spring.jmx.enabled=true",
                "management.endpoints.jmx.exposure.include=hotpath");
    try (App app = launch.main("OverJmx").start()) {
      app.awaitExit();

      assertGreetings(
          app.output().lines().filter(line -> line.startsWith("{")).findAny().orElse(""), 2);
    }
  }

  private static String assertEverythingIsMeasured(Launch launch) throws Exception {
    try (App app = launch.start()) {
      app.awaitStart();
      app.get("/greetings/Dara");
      assertGreetings(app.get("/actuator/hotpath"), 4);
      assertThat(app.get("/actuator/health")).contains("\"hotpath\"");

      String report = app.stop();
      assertCalls(report, "routes", "GET /greetings/{name}", 1);
      assertCalls(report, "sql", "select ?", 1);
      return app.output();
    }
  }
}
