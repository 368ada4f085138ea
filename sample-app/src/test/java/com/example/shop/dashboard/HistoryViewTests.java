package com.example.shop.dashboard;

import static com.example.shop.dashboard.Browser.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingCalls;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.present.snapshot.history.LiveHistory;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.openqa.selenium.WebElement;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;

@EnabledIfEnvironmentVariable(named = "HOTPATH_REQUIRE_TOOLS", matches = ".+")
class HistoryViewTests extends WithManualClock {

  /** Not a TempDir, because the application still writes when the class has ended. */
  private static final Path FOLDER = Path.of("target", "history-" + UUID.randomUUID());

  @Autowired LiveHistory history;
  @Autowired Recorder recorder;

  @DynamicPropertySource
  static void keepAHistory(DynamicPropertyRegistry properties) {
    properties.add("profiling.history.directory", FOLDER::toString);
    properties.add("profiling.history.release", () -> "2.4.0");
  }

  @Test
  void draggingOverASpikeOpensItsFindingAndShowsWhatChanged() {
    OutgoingCalls faxes =
        new OutgoingCalls(
            recorder, "fax", OutgoingKind.of(new Activity("faxing"), "Send one fax."));
    AtomicReference<Row> sampled = new AtomicReference<>();
    recorder
        .collector()
        .add(
            reading -> {
              Row tree =
                  reading.interval() == ReadRequest.Interval.END ? sampled.getAndSet(null) : null;
              if (tree != null) {
                reading.addSource(Sections.SAMPLES, List.of(tree));
              }
            });
    for (int minute = 0; minute < 9; minute++) {
      Instant end =
          clock.instant().truncatedTo(ChronoUnit.MINUTES).plusSeconds(minute == 0 ? 120 : 60);
      for (int request = 0; request < 20; request++) {
        RootCall call = roots.enter(roots.named("GET /books"));
        clock.advance(Duration.ofMillis(minute == 4 ? 20 : 2));
        for (int fax = 0; minute == 4 && fax < 30; fax++) {
          OutgoingCall sent = faxes.enter("dial");
          clock.advance(Duration.ofMillis(10));
          sent.end();
        }
        call.end();
      }
      sampled.set(minute == 4 ? samplesIn("sort", 400_000_000) : samplesIn("list", 40_000_000));
      clock.advance(Duration.between(clock.instant(), end));
      history.endInterval();
    }
    open("view=history");
    assertShows(".caption", "releases: 2.4.0");

    eventually(
        () -> {
          WebElement chart = browser.find("[aria-label=Latency] .u-over");
          int step = chart.getSize().getWidth() / 7;
          browser
              .actions()
              .moveToElement(chart, -step, 0)
              .clickAndHold()
              .moveByOffset(step, 0)
              .moveByOffset(step, 0)
              .release()
              .perform();
        });

    assertShows("main", "dial", "Send one fax.");
    assertThat(browser.url()).contains("view=findings", "window=20");
    browser.click(".groups a", "History");
    eventually(
        () ->
            assertThat(browser.texts(".frame.slower"))
                .contains("Books.sort")
                .doesNotContain("Books.list"));

    open("view=findings&window=2000-01-01T00:00:00Z/" + clock.instant().minusSeconds(360));
    assertShows("header", "up to");
    eventually(() -> assertThat(browser.text("main")).doesNotContain("Loading", "dial"));

    clock.sleep(Duration.ofMinutes(10));
    request("GET /books", Duration.ofMinutes(1));
    history.endInterval();
    open("view=history");
    assertShows(".caption", "Grey marks 1 gap");
  }

  private static Row samplesIn(String method, long nanos) {
    String frame = "com.example.shop.Books." + method + "(Books.java:7)";
    Row.Builder node = Row.builder().put(SampleNodes.SAMPLES, 20L).put(Fields.TOTAL, nanos);
    Row leaf =
        node.build().toBuilder().put(SampleNodes.NAME, frame).put(Fields.SELF, nanos).build();
    return node.put(SampleNodes.NAME, "GET /books")
        .put(SampleNodes.PACKAGES, List.of("com.example.shop"))
        .put(SampleNodes.CHILDREN, List.of(leaf))
        .build();
  }
}
