package dev.hotpath.internal.instrument.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.example.kiosk.Kiosk;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.hotpath.Profiler;
import dev.hotpath.testing.TestApp;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** The kiosk, and the endpoint's requests about captures. */
record CapturingApp(TestApp app) implements AutoCloseable {

  static final String ENDPOINT = "/actuator/hotpath";
  static final Duration PATIENCE = Duration.ofMinutes(1);

  static CapturingApp start(Function<Class<?>, TestApp.Builder> kind, String... properties) {
    return new CapturingApp(
        kind.apply(Kiosk.class)
            .with(
                "test.with=jdbc",
                "profiling.packages=com.example.kiosk",
                "management.endpoint.hotpath.access=unrestricted")
            .with(properties)
            .start());
  }

  HttpResponse<String> post(String json) {
    return TestApp.send("POST", app.uri(ENDPOINT), json, "Content-Type", "application/json");
  }

  /** Asks for the root's next call, makes it, and returns its capture. */
  JsonNode capture(String root, String path) {
    app.bean(Profiler.class).reset();
    assertThat(post("{\"capture\": \"" + root + "\", \"count\": 1}").statusCode()).isEqualTo(204);
    app.get(path);
    return awaitCaptures(1).get(0);
  }

  /** A response may arrive before its request has ended. */
  JsonNode awaitCaptures(int count) {
    return await()
        .atMost(PATIENCE)
        .pollInterval(Duration.ofMillis(10))
        .until(() -> read("/captures").get("captures"), all -> all.size() >= count);
  }

  JsonNode read(String request) {
    try {
      return new ObjectMapper().readTree(app.get(ENDPOINT + request).body());
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  /** The rows in which a field has this value. */
  static List<JsonNode> where(JsonNode rows, String field, String value) {
    List<JsonNode> found = new ArrayList<>();
    rows.forEach(found::add);
    found.removeIf(row -> !row.path(field).asText().equals(value));
    return found;
  }

  /**
   * A request of 150 ms. A busy machine can keep the sampler from running at all, so it is asked
   * for again until the sampler has had its turns. {@code CaptureSamplerTests} fixes the rate.
   */
  void assertTellsTheStoryOf(String route) {
    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () ->
                assertStory(
                    capture("GET /" + route + "/{customer}", "/" + route + "/ada@example.com")));
  }

  private static void assertStory(JsonNode capture) {
    assertThat(capture.get("samples").asInt()).isGreaterThanOrEqualTo(20);

    List<JsonNode> statements = where(capture.get("events"), "activity", "sql");
    assertThat(statements)
        .extracting(event -> event.get("name").asText() + " " + event.get("rows"))
        .containsExactly(
            "select x as item from system_range(?, ?) 3",
            "select cast(? as varchar) as customer 1");
    assertThat(statements)
        .extracting(event -> event.get("location").asText())
        .allMatch(line -> line.startsWith("com.example.kiosk.Kiosk.receipt(Kiosk.java:"))
        .doesNotHaveDuplicates();
    assertThat(
            statements.get(1).get("startNs").asLong() - statements.get(0).get("startNs").asLong())
        .isGreaterThan(140_000_000);
    assertThat(capture.at("/hotspots/0/location").asText()).contains("Kiosk.print(");
    assertThat(where(capture.get("events"), "name", "sleep"))
        .isNotEmpty()
        .allMatch(wait -> wait.get("location").asText().contains("Kiosk.print("));
    assertThat(capture.toString()).doesNotContain("ada@");
  }

  @Override
  public void close() {
    app.close();
  }
}
