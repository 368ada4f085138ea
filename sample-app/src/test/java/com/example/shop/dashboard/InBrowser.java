package com.example.shop.dashboard;

import static com.example.shop.dashboard.Browser.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.shop.ShopApplication;
import dev.hotpath.Profiler;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.web.server.LocalServerPort;
import org.springframework.context.annotation.Import;
import org.springframework.test.context.ActiveProfiles;

/**
 * The shop below a path prefix, and a browser. After every test, the console must be clean and
 * every request must have gone to the endpoint.
 */
@SpringBootTest(
    classes = ShopApplication.class,
    webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT,
    properties = {
      "management.endpoints.web.base-path=/ops/manage",
      "profiling.report.on-shutdown=false",
      "profiling.allocation.enabled=true",
      "profiling.cpu.waits=false",
      "profiling.sampling.budget=50%",
      "profiling.max-names=2500",
      "spring.main.banner-mode=off",
      "logging.level.root=error"
    })
@ActiveProfiles("profiled")
@Import(Gate.class)
@Tag("slow")
abstract class InBrowser {

  static final String NAMES = "main tbody th .name";
  static final String HOSTILE = "</script><img src=x onerror=alert(1)><!-- \"'&amp; ${x} \\ 注文 🔥";

  @TempDir static Path downloads;
  static Browser browser;

  @Autowired Profiler profiler;
  @Autowired Gate gate;
  @LocalServerPort int port;

  @BeforeAll
  static void startBrowser() {
    browser = new Browser(downloads);
  }

  @AfterAll
  static void stopBrowser() {
    if (browser != null) {
      browser.close();
      browser = null;
    }
  }

  @BeforeEach
  void startAfresh() {
    gate.restore();
    profiler.resume();
    profiler.reset();
  }

  @AfterEach
  void pageKeptToItself() {
    browser.leave();
    List<String> requests = browser.requests();
    assertThat(browser.complaints()).isEmpty();
    assertThat(requests).allMatch(url -> url.startsWith(endpoint()) || url.startsWith("file:"));
  }

  String shop() {
    return "http://127.0.0.1:" + port;
  }

  String endpoint() {
    return shop() + "/ops/manage/hotpath";
  }

  void open(String fragment) {
    browser.open(endpoint() + "#" + fragment);
  }

  /** Goes to a view by its group's link and its own. */
  static void go(String group, String view) {
    browser.click(".groups a", group);
    browser.click(".views a", view);
  }

  static void assertNames(String... names) {
    eventually(() -> assertThat(browser.texts(NAMES)).containsExactly(names));
  }

  static void assertShows(String selector, String... parts) {
    eventually(() -> assertThat(browser.text(selector)).contains(parts));
  }

  /** For a test that makes requests fail, which the browser itself notes in the console. */
  static void forgiveFailedRequests() {
    browser.leave();
    assertThat(browser.complaints()).allMatch(line -> line.contains("Failed to load resource"));
  }
}
