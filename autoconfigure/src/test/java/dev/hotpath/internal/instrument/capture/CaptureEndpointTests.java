package dev.hotpath.internal.instrument.capture;

import static dev.hotpath.internal.instrument.capture.CapturingApp.ENDPOINT;
import static dev.hotpath.internal.instrument.capture.CapturingApp.where;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hotpath.Profiler;
import dev.hotpath.RouteRow;
import dev.hotpath.testing.TestApp;
import java.net.http.HttpResponse;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Captures of real requests, as the endpoint gives them. */
@Tag("slow")
class CaptureEndpointTests {

  private static final String SHELF = "select cast(? as int) as shelf";
  private static CapturingApp kiosk;

  @BeforeAll
  static void start() {
    kiosk = CapturingApp.start(TestApp::mvc);
  }

  @AfterAll
  static void stop() {
    kiosk.close();
  }

  @Test
  void requestOnTomcatTellsItsStory() {
    kiosk.assertTellsTheStoryOf("receipt");
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  @EnabledIfEnvironmentVariable(named = "HOTPATH_REQUIRE_TOOLS", matches = ".+")
  void requestOnAVirtualThreadTellsItsStory() {
    try (CapturingApp virtual =
        CapturingApp.start(TestApp::mvc, "spring.threads.virtual.enabled=true")) {
      virtual.assertTellsTheStoryOf("receipt");
    }
  }

  @Test
  @EnabledIfEnvironmentVariable(named = "HOTPATH_REQUIRE_TOOLS", matches = ".+")
  void requestOnWebFluxTellsItsStory() {
    try (CapturingApp reactive = CapturingApp.start(TestApp::webFlux)) {
      reactive.assertTellsTheStoryOf("reactive");
    }
  }

  @Test
  void oneRequestNamesItsNPlusOneInsideItsMethodAndTransaction() {
    JsonNode capture = kiosk.capture("GET /stock/{count}", "/stock/12");

    assertThat(where(capture.get("events"), "name", SHELF)).hasSize(12);
    assertThat(where(capture.get("findings"), "kind", "n-plus-one"))
        .singleElement()
        .satisfies(
            finding -> assertThat(finding.get("location").asText()).contains("Shelves.count("));
    JsonNode bars = capture.get("waterfall");
    assertThat(where(bars, "section", "functions"))
        .extracting(bar -> bar.get("name").asText() + " " + bar.get("depth"))
        .containsExactly("Shelves.count 0");
    assertThat(where(bars, "section", "transactions"))
        .extracting(bar -> bar.get("depth").asInt())
        .containsExactly(1);
    assertThat(where(bars, "name", SHELF))
        .extracting(bar -> bar.get("depth") + " " + bar.get("calls") + " " + bar.get("rows"))
        .containsExactly("2 12 12");
    assertThat(kiosk.app().get(ENDPOINT + "/captures?format=table").body())
        .contains("    12 x " + SHELF + " [sql, 12 rows]", "(n-plus-one");
  }

  @Test
  void workOnAnotherThreadIsPartOfTheStory() {
    JsonNode capture = kiosk.capture("*", "/delegated");

    assertThat(where(capture.get("events"), "activity", "sql"))
        .hasSize(2)
        .allSatisfy(
            statement -> {
              assertThat(statement.get("thread").asText()).startsWith("task-");
              assertThat(statement.get("location").asText()).contains("Kiosk.receipt(");
            });
  }

  @Test
  void failureIsNamedOnTheRequestAndOnItsStatement() {
    JsonNode capture = kiosk.capture("GET /broken", "/broken");

    assertThat(capture.get("exception").asText()).endsWith("BadSqlGrammarException");
    assertThat(
            where(capture.get("events"), "name", "select missing").get(0).get("exception").asText())
        .contains("SyntaxError");
  }

  @Test
  void onlyTheAwaitedCallsOfTheRootAreCaptured() {
    kiosk.app().bean(Profiler.class).reset();
    kiosk.post("{\"capture\": \"GET /unused\", \"count\": 2}");
    assertThat(kiosk.read("/unseen").get("warnings").toString())
        .contains("The next 2 calls of GET /unused");

    List.of("/nowhere", "/unused", "/nowhere", "/unused", "/unused").forEach(kiosk.app()::get);
    await()
        .atMost(CapturingApp.PATIENCE)
        .until(() -> kiosk.app().report().routes().stream().mapToLong(RouteRow::calls).sum() >= 5);

    JsonNode captures = kiosk.awaitCaptures(2);
    assertThat(captures)
        .extracting(capture -> capture.get("root").asText())
        .containsExactly("GET /unused", "GET /unused");
    assertThat(Instant.parse(captures.at("/0/at").asText()))
        .isAfter(Instant.parse(captures.at("/1/at").asText()));
    assertThat(kiosk.read("/captures?id=" + captures.at("/1/id").asText()).get("captures"))
        .extracting(capture -> capture.get("at"))
        .containsExactly(captures.at("/1/at"));
    assertThat(kiosk.read("/capture-list").get("capture-list"))
        .hasSize(2)
        .noneMatch(capture -> capture.has("events"));
    assertThat(kiosk.read("/captures?id=gone").get("status").asInt()).isEqualTo(404);
    assertThat(kiosk.read("/unseen").get("warnings").toString()).doesNotContain("will be captured");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"capture": "GET /stocks"}       | There is no root 'GET /stocks'
          {"capture": "GET /stocks"}       | 'GET /stock/{count}'
          {"capture": "<filters>"}         | There is no root
          {"capture": "*", "count": 0}     | from 1 to 100
          {"capture": "*", "count": 101}   | from 1 to 100
          {"capture": "*", "count": 1.5}   | from 1 to 100
          {"capture": "*", "count": "all"} | from 1 to 100
          {"count": 1}                     | none of paused
          """,
      quoteCharacter = '`')
  void badRequestIsRefusedWithItsRemedy(String body, String message) {
    HttpResponse<String> answer = kiosk.post(body);

    assertThat(answer.statusCode()).isEqualTo(400);
    assertThat(answer.body().replace("\\u0027", "'")).contains(message);
  }
}
