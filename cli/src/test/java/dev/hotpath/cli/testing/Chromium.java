package dev.hotpath.cli.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * A headless browser that can reach only loopback. It speaks WebDriver itself, because Selenium's
 * libraries would be on the class path of every application that these tests start.
 */
public final class Chromium implements AutoCloseable {

  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String STARTED = ".*started successfully on port (\\d+).*";
  private static final List<String> FLAGS =
      List.of(
          "--headless",
          "--no-sandbox",
          "--disable-gpu",
          "--disable-background-networking",
          "--disable-component-update",
          "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final Process driver;
  private final String session;

  public Chromium() throws IOException, InterruptedException {
    driver = new ProcessBuilder("chromedriver", "--port=0").redirectErrorStream(true).start();
    try {
      String started =
          driver
              .inputReader()
              .lines()
              .filter(line -> line.matches(STARTED))
              .findFirst()
              .orElseThrow();
      String sessions = started.replaceFirst(STARTED, "http://127.0.0.1:$1/session");
      Object options = Map.of("alwaysMatch", Map.of("goog:chromeOptions", Map.of("args", FLAGS)));
      session =
          sessions
              + "/"
              + send("POST", sessions, Map.of("capabilities", options)).get("sessionId").asText();
    } catch (Throwable failure) {
      driver.destroy();
      throw failure;
    }
  }

  public void open(String url) throws IOException, InterruptedException {
    send("POST", session + "/url", Map.of("url", url));
  }

  /** Returns what the script returns, as text. */
  public String run(String script) throws IOException, InterruptedException {
    return send("POST", session + "/execute/sync", Map.of("script", script, "args", List.of()))
        .asText();
  }

  private JsonNode send(String method, String url, Object body)
      throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(url))
            .timeout(Duration.ofMinutes(3))
            .method(method, HttpRequest.BodyPublishers.ofString(JSON.writeValueAsString(body)))
            .build();
    HttpResponse<String> response = http.send(request, HttpResponse.BodyHandlers.ofString());
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return JSON.readTree(response.body()).get("value");
  }

  @Override
  public void close() throws IOException, InterruptedException {
    try {
      send("DELETE", session, Map.of());
    } finally {
      driver.destroy();
    }
  }
}
