package dev.hotpath.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hotpath.Profiler;
import dev.hotpath.internal.present.snapshot.history.HistoryReader;
import dev.hotpath.internal.present.snapshot.history.LiveHistory;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.span.Span;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.info.BuildProperties;
import org.springframework.boot.info.GitProperties;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

class HistoryAutoConfigurationTests {

  @TempDir Path folder;

  @Test
  void intervalsAreWrittenWhileTheApplicationRunsAndTheLastAtShutdown() {
    application(folder, "profiling.history.interval=1s")
        .run(
            context -> {
              context.getBean(Profiler.class).measure("first", () -> {});
              await().ignoreExceptions().until(() -> !stored(Sections.FUNCTIONS).isEmpty());
              context.getBean(Profiler.class).measure("last", () -> {});
            });

    assertThat(stored(Sections.FUNCTIONS))
        .map(row -> row.get(Fields.ID))
        .containsExactlyInAnyOrder("first", "last");
  }

  @ParameterizedTest
  @CsvSource({
    "spring, 0123456789, 2.0, 3.0, spring",
    "'', 0123456789, 2.0, 3.0, 0123456",
    "'', '', 2.0, 3.0, 2.0",
    "'', '', '', 3.0, 3.0",
    "'', '', '', '', unknown"
  })
  void aReleaseTakesTheFirstNameThatIsKnown(
      String property, String commit, String build, String manifest, String expected) {
    application(
            folder,
            "profiling.history.release=" + property,
            "spring.application.version=" + manifest)
        .withBean(GitProperties.class, () -> new GitProperties(entry("commit.id", commit)))
        .withBean(BuildProperties.class, () -> new BuildProperties(entry("version", build)))
        .run(context -> assertThat(context).hasNotFailed());

    assertThat(stored(Sections.RELEASES))
        .map(row -> row.get(Fields.NAME))
        .containsExactly(expected);
  }

  @Test
  @ExtendWith(OutputCaptureExtension.class)
  void aFolderThatCannotBeWrittenIsLoggedOnce(CapturedOutput output) throws Exception {
    application(Files.createFile(folder.resolve("taken")))
        .run(
            context -> {
              context.getBean(LiveHistory.class).endInterval();
              context.getBean(LiveHistory.class).endInterval();
              assertThat(context.getBean(Profiler.class).measure("work", () -> 7)).isEqualTo(7);
              await().until(() -> output.getAll().contains("could not be written"));
            });

    assertThat(output.getAll()).containsOnlyOnce("could not be written");
  }

  @ParameterizedTest
  @CsvSource({"interval, 500ms, 1s to 1d", "retention, 10s, 14d", "max-size, 256, with a unit"})
  void aBadValueStopsTheStartWithARemedy(String name, String value, String remedy) {
    application(folder, "profiling.history." + name + "=" + value)
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .hasStackTraceContaining("profiling.history." + name)
                    .hasStackTraceContaining(remedy));
  }

  private static ApplicationContextRunner application(Path directory, String... properties) {
    return new ApplicationContextRunner()
        .withConfiguration(
            AutoConfigurations.of(
                HotpathAutoConfiguration.class, HotpathHistoryAutoConfiguration.class))
        .withPropertyValues("profiling.enabled=true", "profiling.history.directory=" + directory)
        .withPropertyValues(properties);
  }

  private static Properties entry(String key, String value) {
    Properties properties = new Properties();
    properties.setProperty(key, value);
    return properties;
  }

  private List<Row> stored(Section section) {
    return HistoryReader.read(folder, Span.ALL, ReadRequest.of(List.of(section), null))
        .rows(section);
  }
}
