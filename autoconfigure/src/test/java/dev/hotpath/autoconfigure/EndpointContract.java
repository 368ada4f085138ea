package dev.hotpath.autoconfigure;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.jayway.jsonpath.DocumentContext;
import com.jayway.jsonpath.JsonPath;
import dev.hotpath.Profiler;
import dev.hotpath.internal.present.format.Format;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestApp;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the endpoint does over real HTTP, whichever web stack serves it. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class EndpointContract {

  private static final String ACTUATOR_V3 = "application/vnd.spring-boot.actuator.v3+json";

  private final FakeClock clock = new FakeClock();
  private TestApp app;
  private Profiler profiler;

  abstract TestApp.Builder application();

  @BeforeAll
  void start() {
    app =
        application()
            .with(clock)
            .with(
                "spring.application.name=shop",
                "spring.jackson.property-naming-strategy=SNAKE_CASE")
            .start();
    profiler = app.bean(Profiler.class);
  }

  @AfterAll
  void stop() {
    app.close();
  }

  @BeforeEach
  void measure() {
    profiler.resume();
    profiler.reset();
    profiler.measure(
        "checkout",
        () -> {
          clock.advance(1_000_000);
          profiler.measure("税/tax", () -> clock.advance(3_000_000));
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "*/*", "application/json", "application/json, text/plain, */*"})
  void reportIsJsonWhateverTheApplicationsJacksonSettings(String accept) {
    HttpResponse<String> response = get("", "Accept", accept);

    DocumentContext json = JsonPath.parse(response.body());
    assertThat(typeOf(response)).isEqualTo("application/json");
    assertThat(json.<String>read("application")).isEqualTo("shop");
    assertThat(json.<List<String>>read("functions[*].name")).containsExactly("checkout", "税/tax");
    assertThat(json.<List<Integer>>read("functions[*].selfNs")).containsExactly(1000000, 3000000);
    assertThat(json.<String>read("tree[0].children[0].name")).isEqualTo("税/tax");
  }

  @ParameterizedTest
  @CsvSource({
    ACTUATOR_V3 + ", " + ACTUATOR_V3 + ", '\"functions\":'",
    "text/plain, text/plain, % Total",
    "'text/html,*/*;q=0.8', text/html, <!doctype html>",
    "text/csv, text/csv, 'id,name'",
    "image/svg+xml, image/svg+xml, <svg"
  })
  void acceptHeaderPicksTheFormat(String accept, String type, String part) {
    HttpResponse<String> response = get("", "Accept", accept);

    assertThat(typeOf(response)).startsWith(type);
    assertThat(response.body()).contains(part);
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "PPROF")
  void formatParameterWinsOverTheAcceptHeader(Format format) {
    HttpResponse<String> response = get("?format=" + format.key(), "Accept", "text/csv");

    assertThat(response.statusCode()).isEqualTo(200);
    assertThat(typeOf(response)).isEqualToIgnoringCase(format.mediaType());
    assertThat(response.body()).contains("checkout");
    assertThat(response.headers().allValues("X-Content-Type-Options")).containsExactly("nosniff");
    format.headers().forEach((k, v) -> assertThat(response.headers().firstValue(k)).contains(v));
  }

  @Test
  void pprofArrivesAsUnchangedBytes() throws IOException {
    HttpResponse<String> response = get("/stacks?format=pprof", "Accept", "text/csv");

    assertThat(typeOf(response)).isEqualTo("application/octet-stream");
    assertThat(response.headers().allValues("X-Content-Type-Options")).containsExactly("nosniff");
    try (InputStream profile = new GZIPInputStream(response.uri().toURL().openStream())) {
      assertThat(profile).asString(StandardCharsets.ISO_8859_1).contains("wall", "nanoseconds");
    }
  }

  @Test
  void stacksRefuseAnUnknownRootAndBadParameters() {
    assertThat(get("/stacks?root=nope").body()).contains("404", "There is no root 'nope'");
    assertThat(get("/stacks?slow=maybe").body()).contains("400", "Invalid slow");
    assertThat(get("?min=soon").body()).contains("400", "Invalid min");
  }

  @Test
  void otherEndpointsGetNoneOfOurHeaders() {
    assertThat(app.get("/actuator/health").headers().firstValue("X-Content-Type-Options"))
        .isEmpty();
  }

  @Test
  void sectionAndParametersAreReadInAnyLetterCase() {
    DocumentContext json = json("/FUNCTIONS?Sort=SELF&LIMIT=1&percentiles=P90&Percentiles2=x");

    assertThat(json.<List<String>>read("functions[*].name")).containsExactly("税/tax");
    assertThat(json.<Map<String, ?>>read("functions[0].percentiles")).containsOnlyKeys("p90");
    assertThat(json.<Integer>read("omitted.functions")).isEqualTo(1);
    assertThat(json.<Map<String, ?>>read("$")).containsKey("warnings").doesNotContainKey("tree");
  }

  @Test
  void callsGivesTheDetailsOfOneRow() {
    DocumentContext json = json("/calls?section=functions&id=" + URLEncoder.encode("税/tax", UTF_8));

    assertThat(json.<Integer>read("maxNs")).isEqualTo(3_000_000);
    assertThat(json.<String>read("callers[0].name")).isEqualTo("checkout");
  }

  @ParameterizedTest
  @CsvSource({
    "?format=xml, 400, '''xml''', json-pretty",
    "?limit=-1, 400, '''-1''', 0 for all",
    "?limit=1&limit=2, 400, '''1,2''', 0 for all",
    "?sort=%3Cb%3E, 400, '''<b>''', total",
    "?window=2m, 400, '''2m''', '1m, 5m, 15m'",
    "/calls, 400, id parameter is missing, name of a row",
    "/calls?id=nobody, 404, '''nobody''', Use an id or name",
    "/nothing, 404, '''nothing''', functions"
  })
  void refusalNamesTheValueAndTheRemedyWhateverIsAccepted(
      String request, int status, String value, String remedy) {
    HttpResponse<String> response = get(request, "Accept", "text/plain");

    assertThat(response.statusCode()).isEqualTo(status);
    assertThat(typeOf(response)).isEqualTo("application/json");
    assertThat(JsonPath.<String>read(response.body(), "message")).contains(value, remedy);
  }

  /** {@code ParametersTests} tries many more values; this adds the web stack's own binding. */
  @Test
  void seededRandomRequestsGetAReportOrOurOwnRefusal() {
    Random random = new Random(8);
    List<String> paths = List.of("", "/functions", "/TREE", "/calls", "/timeline", "/%E7%A8%8E");
    List<String> names =
        List.of(
            "format Format sort limit filter category percentiles unit window id section accepted sectionName"
                .split(" ", -1));
    List<String> values =
        List.of(
            ",csv,svg,html,1m,p99,1,-1,1e99,ms,checkout,tree,%00,%0A%1B,%2C,%F0%9F%94%A5,%3Cb%3E,+"
                .split(",", -1));
    Set<Integer> statuses = new HashSet<>();

    for (int i = 0; i < 150; i++) {
      String request =
          Stream.generate(() -> anyOf(names, random) + "=" + anyOf(values, random))
              .limit(1 + random.nextInt(3))
              .collect(Collectors.joining("&", anyOf(paths, random) + "?", ""));
      HttpResponse<String> response = get(request);
      statuses.add(response.statusCode());
      if (response.statusCode() != 200) {
        assertThat(response.body())
            .as(request)
            .matches("\\{\"status\":40[04],\"message\":\".+\\.\"}\\s*");
      }
    }

    assertThat(statuses).containsExactlyInAnyOrder(200, 400, 404);
  }

  @Test
  void postPausesAndResumes() {
    assertThat(post("{\"paused\": true}").statusCode()).isEqualTo(204);
    profiler.record("unheard", Duration.ofNanos(1));
    assertThat(json("").<Boolean>read("paused")).isTrue();

    post("{\"paused\": false}");
    profiler.record("heard", Duration.ofNanos(1));

    assertThat(get("").body()).contains("\"heard\"", "\"paused\":false").doesNotContain("unheard");
  }

  @ParameterizedTest
  @ValueSource(strings = {"application/json", ACTUATOR_V3, "text/plain"})
  void actionsWorkWithTheAcceptHeaderOfAReader(String accept) {
    URI uri = app.uri("/actuator/hotpath");
    String[] headers = {"Content-Type", "application/json", "Accept", accept};

    assertThat(TestApp.send("POST", uri, "{\"paused\": true}", headers).statusCode())
        .isEqualTo(204);
    assertThat(TestApp.send("POST", uri, "{}", headers).body())
        .contains("none of paused, timeline, sample and capture");
    assertThat(TestApp.send("DELETE", uri, "", headers).statusCode()).isEqualTo(204);
  }

  @Test
  void postRecordsATimeline() {
    assertThat(post("{\"timeline\": \"30s\"}").statusCode()).isEqualTo(204);
    for (int i = 0; i < 100; i++) {
      profiler.measure("step", () -> clock.advance(10));
    }

    assertThat(json("/timeline").<List<String>>read("timeline[*].name"))
        .hasSize(100)
        .containsOnly("step");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {}                                  | none of paused, timeline, sample and capture
          {"paused": "maybe"}                 | true or false
          {"paused": true, "timeline": "6m"}  | up to 5m
          {"paused": true, "sample": "301s"}  | up to 5m
          {"sample": "soon"}                  | such as 30s
          {"timeline": "0s"}                  | above 0
          {"timeline": "99999999999999999d"}  | up to 5m
          """)
  void badPostChangesNothing(String body, String remedy) {
    HttpResponse<String> response = post(body);

    assertThat(response.statusCode()).isEqualTo(400);
    assertThat(response.body()).contains(remedy);
    assertThat(app.report().paused()).isFalse();
  }

  @Test
  void readingChangesNothingAndDeleteResets() {
    assertThat(get("").body()).isEqualTo(get("").body()).contains("checkout");

    assertThat(TestApp.send("DELETE", app.uri("/actuator/hotpath"), "").statusCode())
        .isEqualTo(204);

    assertThat(json("").<List<?>>read("functions")).isEmpty();
  }

  @Test
  void readersThatComeTogetherGetAReportOrARefusal() {
    BusyEndpoint.assertReadersGetAReportOrARefusal(app, app.uri("/actuator"));
  }

  private HttpResponse<String> get(String request, String... headers) {
    return app.get("/actuator/hotpath" + request, headers);
  }

  private DocumentContext json(String request) {
    return JsonPath.parse(get(request).body());
  }

  private HttpResponse<String> post(String body) {
    return TestApp.send(
        "POST", app.uri("/actuator/hotpath"), body, "Content-Type", "application/json");
  }

  private static String anyOf(List<String> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static String typeOf(HttpResponse<String> response) {
    return response.headers().firstValue("Content-Type").orElseThrow();
  }
}
