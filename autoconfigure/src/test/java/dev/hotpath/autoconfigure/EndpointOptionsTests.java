package dev.hotpath.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hotpath.Profiler;
import dev.hotpath.testing.TestApp;
import java.net.http.HttpResponse;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** The endpoint obeys the options that Actuator has for each endpoint. */
@Tag("slow")
class EndpointOptionsTests {

  private static final String TIME_TO_LIVE = "management.endpoint.hotpath.cache.time-to-live=";

  @Test
  void cachedReportExpires() {
    try (TestApp app = TestApp.mvc().with(TIME_TO_LIVE + "50ms").start()) {
      app.get("/actuator/hotpath");
      app.bean(Profiler.class).record("later", Duration.ofMillis(1));

      await()
          .untilAsserted(() -> assertThat(app.get("/actuator/hotpath").body()).contains("later"));
    }
  }

  @Nested
  class OnMvc extends OptionsContract {
    @Override
    TestApp.Builder application() {
      return TestApp.mvc();
    }
  }

  @Nested
  class OnWebFlux extends OptionsContract {
    @Override
    TestApp.Builder application() {
      return TestApp.webFlux();
    }
  }

  @TestInstance(TestInstance.Lifecycle.PER_CLASS)
  abstract static class OptionsContract {
    private static final String PATH = "/ops/profile";
    private static final String BROWSER = "text/html,*/*;q=0.8";
    private static final String ORIGIN = "https://admin.example";

    private TestApp app;

    abstract TestApp.Builder application();

    @BeforeAll
    void start() {
      app =
          application()
              .with(TIME_TO_LIVE + "1h")
              .with("management.endpoints.web.base-path=/ops")
              .with("management.endpoints.web.path-mapping.hotpath=profile")
              .with("management.endpoints.web.cors.allowed-origins=" + ORIGIN)
              .start();
    }

    @AfterAll
    void stop() {
      app.close();
    }

    @BeforeEach
    void measure() {
      TestApp.send("DELETE", app.uri(PATH), "");
      app.bean(Profiler.class).record("first", Duration.ofMillis(1));
    }

    @Test
    void eachClientGetsItsOwnTypeAndHeadersFromTheCache() {
      for (int round = 0; round < 2; round++) {
        assertThat(get(BROWSER, "text/html").headers().map())
            .containsKey("content-security-policy");
        assertThat(get("*/*", "application/json").body()).startsWith("{").contains("first");
        assertThat(get("text/csv", "text/csv").body()).startsWith("id,name");
        assertThat(get("text/plain", "text/plain").body()).contains("% Total");
        String actuator = "application/vnd.spring-boot.actuator.v3+json";
        assertThat(get(actuator, actuator).body()).startsWith("{");
      }
    }

    @Test
    void onlyARequestWithoutSectionOrParametersIsCached() {
      String before = app.get(PATH).body();
      app.bean(Profiler.class).record("second", Duration.ofMillis(1));

      assertThat(app.get(PATH).body()).contains("first").isEqualTo(before);
      assertThat(app.get(PATH + "?FORMAT=json").body()).contains("second");
      assertThat(app.get(PATH + "/functions").body()).contains("second");
    }

    @Test
    void pauseAndResetShowAtOnce() {
      assertThat(app.get(PATH).body()).contains("first", "\"paused\":false");
      pause(true);
      assertThat(app.get(PATH).body()).contains("first", "\"paused\":true");
      pause(false);
      assertThat(app.get(PATH).body()).contains("first", "\"paused\":false");

      TestApp.send("DELETE", app.uri(PATH), "");
      assertThat(app.get(PATH).body()).doesNotContain("first");
    }

    @Test
    void onlyAllowedOriginsMayRead() {
      assertThat(
              app.get(PATH, "Origin", ORIGIN).headers().firstValue("Access-Control-Allow-Origin"))
          .contains(ORIGIN);
      assertThat(app.get(PATH, "Origin", "https://other.example").statusCode()).isEqualTo(403);
    }

    private void pause(boolean paused) {
      TestApp.send(
          "POST",
          app.uri(PATH),
          "{\"paused\": " + paused + "}",
          "Content-Type",
          "application/json");
    }

    private HttpResponse<String> get(String accept, String expectedType) {
      HttpResponse<String> response = app.get(PATH, "Accept", accept);
      assertThat(response.headers().firstValue("Content-Type").orElseThrow())
          .startsWith(expectedType);
      assertThat(response.headers().firstValue("Cache-Control")).contains("no-store");
      assertThat(response.headers().firstValue("X-Content-Type-Options")).contains("nosniff");
      return response;
    }
  }
}
