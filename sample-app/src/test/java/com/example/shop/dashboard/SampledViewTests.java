package com.example.shop.dashboard;

import static com.example.shop.dashboard.Browser.eventually;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.present.format.Content;
import dev.hotpath.internal.present.format.Format;
import dev.hotpath.internal.present.format.Options;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.LiveProfile;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.springframework.beans.factory.annotation.Autowired;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** A root of one second with made-up stacks, in which each sample stands for a millisecond. */
@EnabledIfEnvironmentVariable(named = "HOTPATH_REQUIRE_TOOLS", matches = ".+")
@Tag("slow")
class SampledViewTests extends WithManualClock {

  private static final long MS = 1_000_000;
  private static final String ROOT = "GET /cart";
  private static final String SLEEP = "java.lang.Thread.sleep(Native Method)";
  private static final String SMALL = "com.acme.Cart.total(Cart.java:41)";
  private static final String LARGE = "com.acme.Cart.total(Cart.java:42)";
  private static final String DEEP = "com.acme.Tax.rate(Tax.java:7)";

  @Autowired LiveProfile figures;

  @BeforeEach
  void callTheRoot() {
    request(ROOT, ofSeconds(1));
  }

  @Test
  void smallHotspotIsMarkedWithoutTheRestOfItsMethod() throws IOException {
    openSaved(report -> {});

    browser.click(".hotspots .location", SMALL);

    assertShows(".flame .foot", "Cart.java:41", "4.0%");
    assertThat(browser.text(".flame .foot")).doesNotContain("other work");
    assertThat(browser.texts(".frame.marked")).containsExactly("Thread.sleep");
    assertThat(browser.find(".frame.marked").getDomAttribute("title")).contains("40.0 ms (4.0%)");
  }

  @Test
  void hotspotThatIsOnlyPartOfItsFrameSaysSo() throws IOException {
    openSaved(report -> ((ObjectNode) report.at("/hotspots/0")).put("estimatedNs", 100 * MS));

    browser.click(".hotspots .location", LARGE);

    assertShows(".flame .foot", "also hold other work");
  }

  @Test
  void allocationsAreDrawnInBytes() throws IOException {
    String stacks =
        """
        [{"name": "GET /cart", "bytes": 3145728, "samples": 3, "children": [
          {"name": "byte[]", "bytes": 1048576, "samples": 1, "children": []}]}]
        """;
    openSaved(
        report -> {
          report.withArrayProperty("allocations").addObject().put("name", SMALL);
          report.set("allocationStacks", JsonMapper.shared().readTree(stacks));
        });

    go("Memory", "Allocation stacks");
    browser.click(".frame", "byte[]");

    assertShows(".flame .readout", "1.00 MiB (33.3%)", "1 sample");
  }

  @Test
  void deepHotspotIsScrolledIntoView() throws IOException {
    openSaved(report -> {});

    browser.click(".hotspots .location", DEEP);

    assertShows(".flame .foot", "Tax.java:7");
    String isVisible =
        """
        const frame = document.querySelector('.frame.marked');
        const { x, y, width, height } = frame.getBoundingClientRect();
        return frame.contains(document.elementFromPoint(x + width / 2, y + height / 2));
        """;
    eventually(() -> assertThat(browser.run(isVisible)).isEqualTo(true));
  }

  @Test
  void librariesAreFoldedUnlessTheyAreSearchedOrAskedFor() throws IOException {
    openSaved(report -> {});

    assertShows(".frame", "Cart.total:41", "Cart.total:42", "Client.fetch");
    assertThat(browser.text(".frame")).doesNotContain("Server.serve", "Client.retry");
    browser.click("button", "All frames");
    assertShows(".frame", "Server.serve", "Client.retry");
    browser.click("button", "Fold libraries");
    browser.find("#filter").sendKeys("retry");
    assertShows(".frame.match", "Client.retry");
    assertShows(".flame .foot", "92.0%");
  }

  @Test
  void stacksWithoutLocationsAreDrawnWhole() throws IOException {
    openSaved(report -> report.get("stacks").forEach(SampledViewTests::removeLines));

    assertShows(".frame", "Server.serve", "Cart.total", "Client.retry");
  }

  @Test
  void findingShowsItsPathSitesSamplesAndAcceptance() throws IOException {
    String finding =
        """
        {"kind": "n-plus-one", "subject": "select", "message": "It repeats.", "remedy": "Join.",
         "lostNs": 500, "roots": ["%1$s"], "location": "%3$s", "samples": 17, "accepted": true,
         "callPath": ["%2$s", "%3$s"],
         "sites": [{"location": "%3$s", "percent": 75, "root": "%1$s", "callsPerRequest": 20},
                   {"location": "%4$s", "percent": 25}]}
        """
            .formatted(ROOT, DEEP, SMALL, LARGE);

    openSaved(report -> report.putArray("findings").add(JsonMapper.shared().readTree(finding)));

    assertShows(".findings", "17 samples", "accepted");
    assertThat(browser.texts(".path li"))
        .containsExactly("At Tax.rate(Tax.java:7)", "called from Cart.total(Cart.java:41)");
    assertThat(browser.texts(".path .location")).containsExactly("Cart.total(Cart.java:41)");
    assertThat(browser.texts(".sites li"))
        .containsExactly(
            "75.0% Cart.total(Cart.java:41) 20 times a call in GET /cart",
            "25.0% Cart.total(Cart.java:42)");
  }

  @Test
  void rootThatTheBudgetLeftUnexplainedSaysSo() throws IOException {
    openSaved(report -> ((ObjectNode) report.at("/routes/0")).put("limitedByBudget", true));

    assertShows("[aria-label='Too few samples']", "sampling budget", "--for 30s");
  }

  @Test
  void buttonSamplesDenselyUntilTheTimeIsOver() {
    open("view=root&root=GET+/cart");

    browser.click("button", "Sample densely for 30 s");

    assertShows(".notice", "sampled densely for another 30 s");
    assertShows("button:disabled", "Sampling densely…");
    clock.advance(ofSeconds(30));
    assertShows("button:enabled", "Sample densely for 30 s");
    assertThat(browser.texts(".notice")).isEmpty();
  }

  private static void removeLines(JsonNode node) {
    ((ObjectNode) node).remove(List.of("location", "line"));
    node.path("children").forEach(SampledViewTests::removeLines);
  }

  /** Opens the root in a saved page, after a change to the report that the page holds. */
  private void openSaved(Consumer<ObjectNode> change) throws IOException {
    Options options = Options.of(Format.HTML, Query.everything(Percentile.DEFAULTS));
    Snapshot timed = figures.readers().inTurn(() -> figures.read(options.scope()));
    Map<Section, List<Row>> sections = new HashMap<>(timed.sections());
    sections.put(Sections.SAMPLES, List.of(stacks()));
    String page =
        Content.toString(options.show(new Snapshot(timed.header(), timed.signatures(), sections)));
    String json = page.split("id=\"page\">", 2)[1].split("</script>", 2)[0];
    ObjectNode data = (ObjectNode) JsonMapper.shared().readTree(json);
    change.accept(data.withObjectProperty("report"));
    Path file = Files.createTempFile(downloads, "sampled", ".html");
    Files.writeString(file, page.replace(json, data.toString()));
    browser.open(file.toUri() + "#view=root&root=GET+/cart");
  }

  private static Row stacks() {
    List<String> deep = new ArrayList<>();
    IntStream.range(0, 60).forEach(i -> deep.add("com.acme.Steps.step" + i + "(Steps.java:1)"));
    deep.addAll(List.of(DEEP, SLEEP));
    List<String> large =
        List.of(
            LARGE,
            "org.remote.Client.fetch(Client.java:5)",
            "org.remote.Client.retry(Client.java:9)",
            SLEEP);
    Row server =
        node("org.web.Server.serve(Server.java:3)", 1000)
            .put(
                SampleNodes.CHILDREN,
                List.of(path(List.of(SMALL, SLEEP), 40), path(large, 920), path(deep, 40)))
            .build();
    return node(ROOT, 1000)
        .put(SampleNodes.PACKAGES, List.of("com.acme"))
        .put(SampleNodes.CHILDREN, List.of(server))
        .build();
  }

  private static Row path(List<String> frames, long ms) {
    Row.Builder node = node(frames.get(0), ms);
    return frames.size() == 1
        ? node.put(Fields.SELF, ms * MS).build()
        : node.put(SampleNodes.CHILDREN, List.of(path(frames.subList(1, frames.size()), ms)))
            .build();
  }

  private static Row.Builder node(String name, long ms) {
    return Row.builder()
        .put(SampleNodes.NAME, name)
        .put(SampleNodes.SAMPLES, ms)
        .put(Fields.TOTAL, ms * MS);
  }
}
