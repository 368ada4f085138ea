package dev.hotpath.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hotpath.cli.source.Endpoint;
import dev.hotpath.cli.source.Fleet;
import dev.hotpath.cli.source.Http;
import dev.hotpath.cli.source.SnapshotSource;
import dev.hotpath.cli.testing.Run;
import dev.hotpath.cli.testing.Shop;
import dev.hotpath.cli.testing.Stub;
import io.modelcontextprotocol.spec.McpSchema.CallToolRequest;
import io.modelcontextprotocol.spec.McpSchema.TextContent;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code hotpath capture}, and the MCP server's tools that capture and sample. */
class CaptureCommandTests {

  private static final String ROOT = "@Listener \"till\" \\ ü";
  private static Shop shop;

  @BeforeAll
  static void start() {
    shop = new Shop("management.endpoint.hotpath.access=unrestricted");
    shop.sellFor(ROOT);
  }

  @AfterAll
  static void stop() {
    shop.close();
  }

  @Test
  void printsEachAwaitedCallAsATree(@TempDir Path folder) {
    CompletableFuture<Run> command =
        CompletableFuture.supplyAsync(
            () -> Run.of("capture", shop.url(), "--root", ROOT, "--count", "2", "--timeout", "1m"),
            task -> new Thread(task).start());
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> shop.profiler().report().warnings().toString().contains("will be captured"));
    List.of("@Listener other", ROOT, ROOT).forEach(shop::sellFor);

    Run run = command.join();
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(run.err()).contains("Waiting for the next 2 calls");
    assertThat(run.out().lines().filter(line -> line.endsWith("3 x Till.sell [functions]")))
        .hasSize(2);
    assertThat(run.out()).doesNotContain("other", "secret");

    String file = folder.resolve("captures.json").toString();
    String id = run.out().replaceFirst("(?s).*?\\(capture ([^,]+),.*", "$1");
    Run.of("report", shop.url(), "--section", "captures", "--format", "snapshot", "--output", file)
        .result();
    assertThat(Run.of("report", file, "--section", "captures", "--id", id).result())
        .containsOnlyOnce("(capture ")
        .contains(id, "3 x Till.sell");
  }

  @Test
  void badRequestsAndAMissingCallAreExplained() {
    assertThat(Run.of("capture", shop.url(), "--root", "GET /nothing").refusal())
        .contains("There is no root 'GET /nothing'");
    assertThat(Run.of("capture", shop.url(), "--count", "0").refusal()).contains("from 1 to 100");
    assertThat(Run.of("capture", "saved.json").refusal()).contains("needs a URL");

    Run waited = Run.of("capture", shop.url(), "--wait", "1ms");
    shop.sellFor(ROOT);

    assertThat(waited.status()).isEqualTo(2);
    assertThat(waited.err()).contains("0 of 1 calls came in time");
  }

  @Test
  void readOnlyApplicationRefuses() throws IOException {
    String empty =
        Run.of("report", shop.url(), "--section", "capture-list", "--format", "snapshot").result();
    try (Stub readOnly =
        new Stub(
            exchange ->
                Stub.answer(
                    exchange, exchange.getRequestMethod().equals("GET") ? 200 : 405, empty))) {
      assertThat(Run.of("capture", readOnly.url()).refusal()).contains("access=unrestricted");
    }
  }

  @Test
  void assistantCapturesAndSamplesOnlyWithTheControls() {
    McpTools tools =
        new McpTools(
            new Fleet<SnapshotSource>(
                List.of(new Endpoint(shop.url(), new Http(Duration.ofMinutes(1)), null))),
            (fleet, request) -> fleet.sources().get(0).read(request));
    assertThat(tools.all()).allMatch(tool -> tool.tool().annotations().readOnlyHint());
    assertThat(tools.controls()).noneMatch(tool -> tool.tool().annotations().readOnlyHint());

    assertThat(answer(tools, "capture", Map.of("seconds", 0)))
        .contains("0 of the next call of any root");
    shop.sellFor("@Listener assistant");

    assertThat(answer(tools, "captures", Map.of("filter", "assistant"))).contains("3 x Till.sell");
    assertThat(answer(tools, "sample", Map.of("seconds", 1)))
        .contains("No request, job or message has ended");
  }

  private static String answer(McpTools tools, String name, Map<String, Object> arguments) {
    return Stream.concat(tools.all().stream(), tools.controls().stream())
        .filter(tool -> tool.tool().name().equals(name))
        .map(tool -> tool.callHandler().apply(null, new CallToolRequest(name, arguments, null)))
        .map(result -> ((TextContent) result.content().get(0)).text())
        .findFirst()
        .orElseThrow();
  }
}
