package dev.hotpath.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.jayway.jsonpath.DocumentContext;
import com.jayway.jsonpath.JsonPath;
import dev.hotpath.Hotpath;
import dev.hotpath.Profiler;
import dev.hotpath.testing.TestApp;
import jakarta.annotation.PreDestroy;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.Banner;
import org.springframework.boot.CommandLineRunner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.context.event.EventListener;

@ExtendWith(OutputCaptureExtension.class)
@Tag("slow")
class ReporterTests {

  private static final Duration PATIENCE = Duration.ofSeconds(60);

  @TempDir Path folder;

  private final ApplicationContextRunner runner =
      new ApplicationContextRunner()
          .withConfiguration(
              AutoConfigurations.of(
                  HotpathAutoConfiguration.class, HotpathReportAutoConfiguration.class))
          .withPropertyValues("profiling.enabled=true");

  /** A command-line application whose runner never ends. */
  @ImportAutoConfiguration({HotpathAutoConfiguration.class, HotpathReportAutoConfiguration.class})
  static class Batch {

    public static void main(String[] args) {
      SpringApplication application = new SpringApplication(Batch.class);
      application.setWebApplicationType(WebApplicationType.NONE);
      application.setBannerMode(Banner.Mode.OFF);
      application.run(args);
    }

    @Bean
    CommandLineRunner work(Profiler profiler) {
      return args -> {
        record(profiler, 2000);
        System.out.println("working");
        while (true) {
          profiler.measure("busy", () -> Thread.sleep(1));
        }
      };
    }
  }

  /** Measures on four threads until it is destroyed, and then says how many calls it made. */
  static class Load {
    private final AtomicLong made = new AtomicLong();
    private final List<Thread> workers =
        Stream.generate(() -> new Thread(this::work)).limit(4).toList();
    private volatile boolean stopping;

    @EventListener(ContextRefreshedEvent.class)
    void start() {
      workers.forEach(Thread::start);
    }

    private void work() {
      while (!stopping) {
        if (Hotpath.profiler().measure("load", () -> made.incrementAndGet()) == 10_000) {
          System.out.println("loaded");
        }
      }
    }

    @PreDestroy
    void stop() throws InterruptedException {
      stopping = true;
      for (Thread worker : workers) {
        worker.join();
      }
      Hotpath.profiler().record("farewell", Duration.ofMillis(1));
      System.out.println("made " + made + " calls");
    }
  }

  @Test
  void fileWhoseNameEndsInGzIsGzip() throws IOException {
    Path file = folder.resolve("report.json.gz");

    runner
        .withPropertyValues("profiling.report.file=" + file, "profiling.report.format=json")
        .run(context -> context.getBean(Profiler.class).record("注文", Duration.ofMillis(1)));

    try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
      assertThat(JsonPath.parse(in).<String>read("functions[0].name")).isEqualTo("注文");
    }
  }

  @Test
  void shutdownLogsOneTableOfFifteenRows(CapturedOutput output) {
    runner.run(context -> record(context.getBean(Profiler.class), 20));

    assertThat(output.getOut())
        .containsOnlyOnce("Profiling report")
        .contains("\nrow20 ", "\nrow6 ", "... and 5 more")
        .doesNotContain("\nrow5 ");
  }

  @Test
  void onShutdownOffLogsNothing(CapturedOutput output) {
    runner
        .withPropertyValues("profiling.report.on-shutdown=false")
        .run(context -> record(context.getBean(Profiler.class), 1));

    assertThat(output.getOut()).doesNotContain("Profiling report");
  }

  @Test
  void consoleThatIsNotUtf8GetsEscapesRatherThanQuestionMarks(CapturedOutput output) {
    runner
        .withPropertyValues("logging.charset.console=US-ASCII")
        .run(context -> context.getBean(Profiler.class).record("税", Duration.ofNanos(1500)));

    assertThat(output.getOut()).contains("\n\\u7a0e ", "1.50 us");
  }

  @Test
  void intervalReplacesTheFileWithAllRowsAndItsThreadEndsWithTheContext() {
    Path file = folder.resolve("report.json");
    runner
        .withPropertyValues(
            "profiling.report.interval=100ms",
            "profiling.report.format=JSON-pretty",
            "profiling.report.file=" + file)
        .run(
            context -> {
              record(context.getBean(Profiler.class), 20);

              await()
                  .atMost(PATIENCE)
                  .ignoreExceptions()
                  .until(() -> JsonPath.<List<?>>read(file.toFile(), "functions").size() == 20);
            });

    await()
        .until(
            () ->
                Thread.getAllStackTraces().keySet().stream()
                    .noneMatch(thread -> thread.getName().equals("hotpath-reporter")));
  }

  @Test
  void exitAfterReportsAndClosesOnlyTheContextOfAJvmThatIsNotItsOwn(CapturedOutput output) {
    try (TestApp app = TestApp.plain().with("profiling.report.exit-after=100ms").start()) {
      ConfigurableApplicationContext context = app.context();

      await().atMost(PATIENCE).until(() -> !context.isActive());
    }

    assertThat(output.getOut()).containsOnlyOnce("Profiling report");
  }

  @Test
  void exitAfterEndsACommandLineApplicationWithItsTable() throws Exception {
    Process process = start(List.of(), "--profiling.report.exit-after=500ms");
    try {
      assertThat(outputOf(process, null)).containsOnlyOnce("Profiling report").contains("% Total");
      assertThat(process.waitFor()).isZero();
    } finally {
      process.destroyForcibly();
    }
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void sigtermUnderLoadReportsEveryCallUpToThoseOfDestroyMethods() throws Exception {
    Path file = folder.resolve("report.json");
    Process process =
        start(
            List.of(),
            "--spring.main.sources=" + Load.class.getName(),
            "--profiling.report.format=json",
            "--profiling.report.file=" + file);
    try {
      outputOf(process, "loaded");
      process.toHandle().destroy();

      String output = outputOf(process, null);
      DocumentContext report = JsonPath.parse(file.toFile());
      List<Number> calls = report.read("functions[?(@.name == 'load')].calls");
      assertThat(output).contains("made " + calls.get(0) + " calls");
      assertThat(report.<List<String>>read("functions[*].name")).contains("farewell");
    } finally {
      process.destroyForcibly();
    }
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void sigtermOnAFullDiskKeepsTheOldFileAndLogsTheReport() throws Exception {
    Path file = Files.createDirectory(folder.resolve("reports")).resolve("report.txt");
    Files.writeString(file, "old");
    // The system refuses to let a file of this process grow past a few kilobytes.
    List<String> fullDisk = List.of("sh", "-c", "ulimit -f 64 && exec \"$@\"", "sh");
    Process process =
        start(fullDisk, "--profiling.report.file=" + file, "--profiling.report.limit=0");
    try {
      outputOf(process, "working");
      process.toHandle().destroy();

      assertThat(outputOf(process, null))
          .containsSubsequence("Could not write the report", "% Total", "\nrow2000 ");
      assertThat(file).hasContent("old");
      assertThat(file.getParent().toFile().list()).containsExactly("report.txt");
    } finally {
      process.destroyForcibly();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "limit, -1, 0 for all",
    "interval, 0ms, 100ms or more",
    "exit-after, -5000ms, 100ms or more",
    "file, ., is a folder",
    "file, pom.xml/report.txt, is a file"
  })
  void badPropertyStopsStartUpWithTheRemedyAndNoReport(
      String property, String value, String remedy, CapturedOutput output) {
    runner
        .withPropertyValues("profiling.report." + property + "=" + value)
        .run(
            context ->
                assertThat(context.getStartupFailure())
                    .rootCause()
                    .hasMessageContainingAll("profiling.report." + property, value, remedy));

    assertThat(output.getOut()).doesNotContain("Profiling report");
  }

  private static void record(Profiler profiler, int rows) {
    for (int i = 1; i <= rows; i++) {
      profiler.record("row" + i, Duration.ofMillis(i));
    }
  }

  private static Process start(List<String> launcher, String... arguments) throws IOException {
    List<String> command = new ArrayList<>(launcher);
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", Batch.class.getName()));
    command.addAll(List.of("--profiling.enabled=true", "--profiling.max-names=3000"));
    command.addAll(List.of(arguments));
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    Process process = builder.start();
    CompletableFuture.delayedExecutor(PATIENCE.toSeconds(), TimeUnit.SECONDS)
        .execute(process::destroyForcibly);
    return process;
  }

  /** Up to this line, or else until the process ends. */
  private static String outputOf(Process process, String lastLine) {
    return process
        .inputReader()
        .lines()
        .takeWhile(line -> !line.equals(lastLine))
        .collect(Collectors.joining("\n"));
  }
}
