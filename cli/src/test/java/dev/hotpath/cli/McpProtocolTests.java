package dev.hotpath.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.hotpath.cli.source.Fleet;
import dev.hotpath.cli.source.SnapshotSource;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the server does with input that a well-behaved client would not send. */
class McpProtocolTests {

  private static final String INITIALIZE =
      """
      {"jsonrpc":"2.0","id":"start","method":"initialize","params":{"protocolVersion":"2025-06-18",\
      "capabilities":{},"clientInfo":{"name":"test","version":"1"}}}""";
  private static final String INITIALIZED =
      "{\"jsonrpc\":\"2.0\",\"method\":\"notifications/initialized\"}";

  @Test
  void blankLinesAndAByteOrderMarkAreSkipped() throws Exception {
    Map<String, JsonNode> answers =
        talk("\uFEFF" + INITIALIZE + "\r", "", " \t\r", INITIALIZED, "", request(1, "tools/list"));

    assertThat(answers).containsOnlyKeys("start", "1");
    assertThat(at(answers, "1", "/result/tools/0/name")).isEqualTo("findings");
  }

  @Test
  void requestBeforeInitializeGetsAnErrorAndAPingItsAnswer() throws Exception {
    Map<String, JsonNode> answers =
        talk(
            request(1, "tools/list"),
            request(2, "ping"),
            INITIALIZE,
            INITIALIZED,
            request(3, "tools/list"));

    assertThat(at(answers, "1", "/error/code")).isEqualTo("-32600");
    assertThat(at(answers, "1", "/error/message")).contains("initialize");
    assertThat(answers.get("2")).hasToString("{\"jsonrpc\":\"2.0\",\"id\":2,\"result\":{}}");
    assertThat(at(answers, "3", "/result/tools/0/name")).isEqualTo("findings");
  }

  @Test
  void requestIsAnsweredIfTheClientLeavesOutItsNotification() throws Exception {
    assertThat(at(talk(INITIALIZE, request(1, "tools/list")), "1", "/result/tools/0/name"))
        .isEqualTo("findings");
  }

  @Test
  void unknownMethodAndMalformedHandshakeGetErrors() throws Exception {
    Map<String, JsonNode> answers =
        talk(request(1, "initialize"), INITIALIZE, request(2, "guess"), request(3, "tools/list"));

    assertThat(at(answers, "1", "/error/code")).isNotEmpty();
    assertThat(at(answers, "2", "/error/code")).isEqualTo("-32601");
    assertThat(at(answers, "3", "/result/tools/0/name")).isEqualTo("findings");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "help|-32700",
        "{\"jsonrpc\":|-32700",
        "{\"a\":1}|-32600",
        "[]|-32600",
        "null|-32600",
        "{\"jsonrpc\":\"2.0\",\"id\":{},\"method\":\"ping\"}|-32600"
      })
  void lineThatIsNoMessageGetsAnErrorAndTheSessionGoesOn(String line, String code)
      throws Exception {
    Map<String, JsonNode> answers = talk(INITIALIZE, line, request(1, "tools/list"));

    assertThat(answers).containsOnlyKeys("start", "null", "1");
    assertThat(at(answers, "null", "/error/code")).isEqualTo(code);
  }

  @Test
  void lineThatIsTooLongGetsAnError() throws Exception {
    Map<String, JsonNode> answers =
        talk(INITIALIZE, request(1, "x".repeat(2 << 20)), request(2, "ping"));

    assertThat(answers).containsOnlyKeys("start", "null", "2");
    assertThat(at(answers, "null", "/error/message")).contains("1 MiB");
  }

  private static String request(int id, String method) {
    return "{\"jsonrpc\":\"2.0\",\"id\":%d,\"method\":\"%s\"}".formatted(id, method);
  }

  private static String at(Map<String, JsonNode> answers, String id, String pointer) {
    return assertThat(answers).extractingByKey(id).isNotNull().actual().at(pointer).asText();
  }

  /** Returns the answers by their ids. */
  private static Map<String, JsonNode> talk(String... lines) throws Exception {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    McpCommand.serve(
        new McpTools(new Fleet<SnapshotSource>(List.of()), (fleet, request) -> fail("No reading."))
            .all(),
        new ByteArrayInputStream(String.join("\n", lines).getBytes(UTF_8)),
        out);
    Map<String, JsonNode> answers = new HashMap<>();
    for (String line : out.toString(UTF_8).lines().toList()) {
      JsonNode answer = new ObjectMapper().readTree(line);
      assertThat(answers.put(answer.get("id").asText(), answer)).as("an earlier answer").isNull();
    }
    return answers;
  }
}
