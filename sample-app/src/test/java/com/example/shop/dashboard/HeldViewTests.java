package com.example.shop.dashboard;

import static com.example.shop.dashboard.Browser.eventually;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import jakarta.servlet.http.HttpServletResponse;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

@EnabledIfEnvironmentVariable(named = "HOTPATH_REQUIRE_TOOLS", matches = ".+")
@Tag("slow")
class HeldViewTests extends WithManualClock {

  @Test
  void sortingOpeningARowAndOtherViewsKeepTheHeldFigures() {
    call("alpha", ofMillis(1));
    call("bravo", ofMillis(9));
    open("view=functions");
    hold();
    call("alpha", ofMillis(50));
    call("charlie", ofMillis(5));

    browser.click("thead button", "Name");
    assertNames("alpha", "bravo");
    browser.click(NAMES, "alpha");
    eventually(() -> assertThat(browser.text(".facts div:first-child")).isEqualTo("Calls1"));
    go("Code", "Call tree");
    assertNames("bravo", "alpha");

    browser.click("button", "Go live");
    assertNames("alpha", "bravo", "charlie");
  }

  @Test
  void savedFilesHaveTheHeldDeadlock() {
    try (Deadlock ignored = new Deadlock()) {
      open("view=inflight");
      hold();
    }

    Path page = save("html");
    assertThat(save("json")).content().contains("held by ada");
    browser.open(page.toUri() + "#view=deadlocks");

    assertShows(".graph", "held by ada", "held by bo");
  }

  @Test
  void holdingWaitsForAnEndpointThatIsBusy() {
    AtomicBoolean busy = new AtomicBoolean(true);
    gate.use(
        (request, response, chain) -> {
          if ("html".equals(request.getParameter("format")) && busy.getAndSet(false)) {
            ((HttpServletResponse) response).setStatus(503);
            ((HttpServletResponse) response).setHeader("Retry-After", "1");
          } else {
            chain.doFilter(request, response);
          }
        });
    open("");

    hold();

    assertThat(busy).isFalse();
    forgiveFailedRequests();
  }

  private static void hold() {
    browser.click("button", "Live");
    assertShows(".pulse", "Held");
  }

  private static Path save(String extension) {
    browser.click("button", "Save");
    browser.click("#downloads a[download='hotpath-shop." + extension + "']");
    Path file = downloads.resolve("hotpath-shop." + extension);
    eventually(() -> assertThat(file).isNotEmptyFile());
    return file;
  }
}
