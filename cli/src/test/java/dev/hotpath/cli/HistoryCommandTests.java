package dev.hotpath.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.hotpath.cli.testing.PastRun;
import dev.hotpath.cli.testing.Run;
import dev.hotpath.cli.testing.Shop;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Two real runs of an application write to one folder. The second one is still running. */
@Tag("slow")
class HistoryCommandTests {

  private static final ObjectMapper JSON = new ObjectMapper();

  @TempDir static Path folder;
  private static Instant betweenRuns;
  private static Shop running;

  @BeforeAll
  static void runTwice() {
    try (Shop first = start("profiling.history.release=1.0")) {
      first.record("pay", 7, 10).profiler().reset();
      first.record("pay", 4, 10);
    }
    betweenRuns = Instant.now();
    running = start("profiling.history.release=1.1").record("pay", 5, 10);
  }

  private static Shop start(String release) {
    return new Shop(
        "profiling.history.directory=" + folder, "profiling.history.interval=1d", release);
  }

  @AfterAll
  static void stop() {
    running.close();
  }

  @Test
  void aWindowOverBothRunsHasTheSumOfTheirCalls() throws IOException {
    JsonNode report = json(running.url(), "--window", "24h");

    assertThat(callsIn(report)).isEqualTo(16);
    assertThat(report.get("window").asText()).isEqualTo("24h");
    assertThat(Instant.parse(report.get("from").asText())).isBefore(betweenRuns);
    assertThat(report.get("releases").findValuesAsText("name")).containsExactly("1.1", "1.0");
    assertThat(callsIn(json(running.url(), "--window", "5m"))).isEqualTo(5);
  }

  @Test
  void aSpanBeforeTheRestartHasTheFirstRunsCalls() throws IOException {
    assertThat(callsIn(json(running.url(), "--to", betweenRuns.toString()))).isEqualTo(11);
    assertThat(callsIn(json(folder.toString(), "--to", betweenRuns.toString()))).isEqualTo(11);
  }

  @Test
  void instancesThatShareAFolderCountOnce() throws IOException {
    Run run = Run.of("report", running.url(), folder.toString(), "--window=24h", "--format=json");

    assertThat(callsIn(JSON.readTree(run.out()))).isEqualTo(16);
    assertThat(run.err()).contains("has the same history");
  }

  @ParameterizedTest
  @ValueSource(strings = {"table", "json", "csv", "html", "folded", "svg", "snapshot"})
  void formatsShowASpanOfAUrlAndOfAFolder(String format) {
    for (String source : List.of(running.url(), folder.toString())) {
      assertThat(Run.of("report", source, "--from=2020-01-01T00:00Z", "--format", format).result())
          .contains("pay");
    }
  }

  @Test
  void aSpanOfAFolderIsAProfileForPprofToo(@TempDir Path other) throws IOException {
    Path history = other.resolve("history");
    new PastRun(history, 0, "1.0")
        .minutes(1, 30, run -> run.sampled(4, "Books.list:7"))
        .minutes(1, 30, run -> run.sampled(4, "Books.sort:9"));
    Path file = other.resolve("night.pb.gz");
    Run.of(
            "report",
            history.toString(),
            "--to=2026-01-31T00:01Z",
            "--format=pprof",
            "--output=" + file)
        .result();

    try (InputStream profile = new GZIPInputStream(Files.newInputStream(file))) {
      assertThat(new String(profile.readAllBytes(), StandardCharsets.ISO_8859_1))
          .contains("Books.list")
          .doesNotContain("Books.sort");
    }
  }

  @Test
  void aSavedSpanStillSaysWhatItCovers(@TempDir Path other) throws IOException {
    String file = other.resolve("night.json").toString();
    Run.of("merge", folder.toString(), "--to", betweenRuns.toString(), "-o", file).result();

    assertThat(json(file).get("to"))
        .isEqualTo(json(folder.toString(), "--to", betweenRuns.toString()).get("to"));
    assertThat(Run.of("why", file).result()).contains(" between ");
  }

  @Test
  void aRowHasItsSlowestCalls() throws IOException {
    assertThat(json(folder.toString(), "--id", "pay").get("slowest")).isNotEmpty();
  }

  @Test
  void changesAsksARunningApplication() {
    assertThat(Run.of("changes", running.url(), "--min-calls=5").result())
        .contains("release 1.0, 11 calls", "release 1.1, 5 calls", "No change.");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--window=0h|Invalid window '0h'",
        "--window=yesterday|such as 90s, 24h or 7d",
        "--from=2026-01-31T03:00|with its offset",
        "--from=2026-01-31T04:00Z --to=2026-01-31T03:00Z|reversed",
        "--from=2026-01-31T03:00Z --to=2026-01-31T04:00Z --window=2h|Give two of them"
      })
  void aBadSpanIsRefused(String options, String message) {
    assertThat(Run.of(("why " + running.url() + " " + options).split(" ", -1)).refusal())
        .contains(message);
  }

  private static JsonNode json(String source, String... options) throws IOException {
    String[] arguments =
        Stream.concat(Stream.of("report", source, "--format=json"), Stream.of(options))
            .toArray(String[]::new);
    return JSON.readTree(Run.of(arguments).result());
  }

  private static long callsIn(JsonNode report) {
    return report.at("/functions/0/calls").asLong();
  }
}
