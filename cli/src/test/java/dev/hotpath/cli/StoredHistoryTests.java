package dev.hotpath.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.hotpath.cli.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A folder that the first release with a history wrote. Every later release must open it whole. */
class StoredHistoryTests {

  private static final Path FOLDER = Path.of("src/test/resources/history/v1");

  @Test
  void itsFiguresAndReleasesAreAllThere() throws IOException {
    JsonNode report = report(FOLDER);

    assertThat(report.get("warnings").findValuesAsText("kind")).doesNotContain("unknown-content");
    assertThat(report.at("/routes/0/calls").asLong()).isEqualTo(10 * 40 + 30);
    assertThat(report.at("/routes/0/totalNs").asLong())
        .isEqualTo(400 * 6_000_000L + 30 * 27_000_000L);
    assertThat(report.at("/outgoing/0/calls").asLong()).isEqualTo(400 * 2 + 30 * 20);
    assertThat(report.at("/findings/0/kind").asText()).isEqualTo("n-plus-one");
    assertThat(report.get("releases").findValuesAsText("name")).containsExactly("1.1", "1.0");
    assertThat(report.get("to").asText()).isEqualTo("2026-01-31T00:13:00Z");
    assertThat(Run.of("changes", FOLDER.toString()).result()).contains("Audit.write");
  }

  @Test
  void itsPartsAndSingleFilesOpenToo() throws IOException {
    Path file;
    try (Stream<Path> files = Files.list(FOLDER)) {
      file =
          files.filter(each -> each.toString().endsWith("_1-5.hotpath")).findFirst().orElseThrow();
    }

    assertThat(report(file).at("/routes/0/calls").asLong()).isEqualTo(200);
    assertThat(
            report(FOLDER, "--from=2026-01-31T00:02Z", "--window=2m")
                .at("/routes/0/calls")
                .asLong())
        .isEqualTo(80);
  }

  private static JsonNode report(Path source, String... options) throws IOException {
    Stream<String> command = Stream.of("report", source.toString(), "--format=json");
    return new ObjectMapper()
        .readTree(
            Run.of(Stream.concat(command, Stream.of(options)).toArray(String[]::new)).result());
  }
}
