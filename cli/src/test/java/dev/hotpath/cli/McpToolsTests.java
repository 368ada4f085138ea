package dev.hotpath.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.cli.source.Fleet;
import dev.hotpath.cli.source.SnapshotFile;
import dev.hotpath.cli.source.SnapshotSource;
import dev.hotpath.cli.testing.Instance;
import dev.hotpath.cli.testing.Run;
import dev.hotpath.cli.testing.Snapshots;
import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Snapshot;
import io.modelcontextprotocol.spec.McpSchema.CallToolRequest;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.TextContent;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the tools read and answer. {@code .ci/mcp} tests the protocol, with the TypeScript SDK. */
class McpToolsTests {

  @TempDir Path folder;
  private final List<String> read = new ArrayList<>();
  private String before = "";
  private String after = "";

  @BeforeEach
  void saveSnapshots() throws IOException {
    before = save("before.json", 1e6, 1);
    after = save("after.json", 5e6, 1);
  }

  @Test
  void compareTakesTheOtherSourcesForTheHead() {
    assertThat(answer("compare", Map.of("base", before))).contains("pay-0", "worse");
    assertThat(read).containsExactly(before, after);
  }

  @Test
  void snapshotUnderTheWorkingDirectoryCanBeNamed() {
    String file = "src/test/resources/snapshots/v1/whole.json";
    assertThat(answer("roots", Map.of("source", file))).contains("GET /");
  }

  @Test
  void argumentCannotNameAnyOtherSource() throws IOException {
    String outside = save("outside.json", 1e6, 1);
    String upwards = Path.of("").toAbsolutePath().relativize(Path.of(outside)).toString();
    Path link = Path.of("target", "link-" + folder.getFileName());
    Files.createSymbolicLink(link, Path.of(outside));
    try {
      for (String name :
          List.of("http://", "pid:0", "-", "target", "a\0b", outside, upwards, link.toString())) {
        for (CallToolResult result :
            List.of(
                call("findings", Map.of("source", name)),
                call("compare", Map.of("base", name)),
                call("compare", Map.of("base", before, "head", name)))) {
          assertThat(result.isError()).isTrue();
          assertThat(textOf(result)).contains("cannot be read", before);
        }
      }
    } finally {
      Files.delete(link);
    }
    assertThat(read).isEmpty();
  }

  @Test
  void longAnswerIsCutAndSaysSo() throws IOException {
    before = save("before.json", 1e6, 300);
    after = save("after.json", 5e6, 300);
    assertThat(answer("compare", Map.of("base", before)))
        .hasSizeLessThanOrEqualTo(McpAnswers.LONGEST)
        .endsWith("Narrow it with filter.]");
  }

  @Test
  void manyWarningsDoNotPushOutTheRows() throws IOException {
    Snapshot snapshot =
        new SnapshotFile("src/test/resources/snapshots/v1/whole.json")
            .read(ReportRequest.whole(null));
    for (int i = 0; i < 100; i++) {
      snapshot =
          snapshot.withWarning(new ReportWarning("test", "row " + i, i + " long".repeat(40)));
    }
    before = Snapshots.save(folder.resolve("warned.json"), snapshot);

    assertThat(answer("roots", Map.of("source", before, "limit", 0)))
        .contains("GET /")
        .containsPattern("and \\d+ more$");
    assertThat(answer("statements", Map.of("source", before)))
        .contains("\"sql\":[{")
        .containsPattern("\"omitted\":\\{.*\"warnings\":\\d+}}$");
  }

  @Test
  void reportLosesRowsUntilItFits() {
    assertThat(McpAnswers.withRowsThatFit(200, rows -> "x".repeat(100 * rows))).hasSize(8_800);
  }

  @Test
  void standardInputCannotBeASource() {
    assertThat(Run.of("mcp", "-").refusal()).contains("carries the protocol");
  }

  private String save(String name, double medianNs, int rows) throws IOException {
    Instance instance = new Instance();
    for (int row = 0; row < rows; row++) {
      instance.calls("pay-" + row, 50, medianNs, 0.1, new Random(7));
    }
    return Snapshots.save(folder.resolve(name), instance.snapshot());
  }

  private String answer(String tool, Map<String, Object> arguments) {
    CallToolResult result = call(tool, arguments);
    assertThat(result.isError()).as(textOf(result)).isFalse();
    return textOf(result);
  }

  private CallToolResult call(String tool, Map<String, Object> arguments) {
    McpTools tools =
        new McpTools(
            new Fleet<SnapshotSource>(List.of(new SnapshotFile(before), new SnapshotFile(after))),
            (fleet, request) -> {
              fleet.sources().forEach(source -> read.add(source.name()));
              return Objects.requireNonNull(
                  fleet.merge(request, source -> source.read(request)).snapshot());
            });
    return tools.all().stream()
        .filter(candidate -> candidate.tool().name().equals(tool))
        .findFirst()
        .orElseThrow()
        .callHandler()
        .apply(null, new CallToolRequest(tool, arguments, null));
  }

  private static String textOf(CallToolResult result) {
    return ((TextContent) result.content().get(0)).text();
  }
}
