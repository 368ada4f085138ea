package com.example.shop.dashboard;

import static com.example.shop.dashboard.Browser.eventually;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.instrument.root.OutgoingCalls;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.stack.Activity;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.security.web.csrf.CookieCsrfTokenRepository;
import org.springframework.security.web.csrf.CsrfFilter;
import org.springframework.security.web.csrf.CsrfToken;
import org.springframework.security.web.csrf.CsrfTokenRequestAttributeHandler;
import org.springframework.security.web.csrf.XorCsrfTokenRequestAttributeHandler;
import org.springframework.web.client.RestClient;

class DashboardTests extends InBrowser {

  @Test
  void overviewListsTheRowsWithMostSelfTime() {
    recordThree();

    browser.open(endpoint());

    assertNames("bravo", "charlie", "alpha");
    assertThat(browser.texts("main tbody tr:first-child td"))
        .containsExactly("90.0 ms", "1", "0", "90.0 ms", "90.0 ms", "90.0 ms");
  }

  @Test
  void startUpAloneIsNoTraffic(@Autowired Roots roots) {
    roots.enter(roots.declared("<start-up>")).end();

    open("");

    eventually(
        () -> assertThat(browser.text("main")).contains("Waiting for traffic", "<start-up>"));
    assertThat(browser.text("main")).doesNotContain("Nothing stands out");

    recordThree();

    eventually(() -> assertThat(browser.text("main")).contains("Nothing stands out"));
    assertThat(browser.text("main")).doesNotContain("Waiting for traffic");
  }

  @Test
  void withNoTrafficItSaysWhatToDoAndHidesTheEmptyViews() {
    open("");

    eventually(() -> assertThat(browser.text("main")).contains("Use the application"));
    assertThat(browser.texts(".groups a")).doesNotContain("Findings", "Requests", "Code");

    recordThree();
    browser.click("button", "Live");
    browser.click(".groups a", "Code");

    eventually(() -> assertThat(browser.texts(".views a")).contains("Functions", "Call tree"));
    assertThat(browser.texts("nav a")).doesNotContain("Findings", "Categories");
  }

  @Test
  void twoClicksLeadFromTheFirstPageToTheLineOfAPlantedCause() throws IOException {
    String line = "Reviews.rating(Reviews.java:" + lineOfReviews("Pattern.compile") + ")";
    eventually(
        () -> {
          get("/reviews/rating");
          assertThat(get("/ops/manage/hotpath/findings")).contains(line);
        });
    open("");
    eventually(() -> assertThat(browser.texts(".findings .location")).contains(line));
    browser.find("[aria-label=Traffic] canvas");
    assertThat(browser.text(".roots .legend")).contains("application");

    browser.click(".roots strong", "GET /reviews/rating");
    browser.click(".hotspots .location", "com.example.shop.unannotated." + line);

    eventually(() -> assertThat(browser.text(".frame.marked")).contains("Pattern.compile"));
    browser.find(".frame").sendKeys(Keys.ARROW_DOWN);
    assertThat(browser.text(":focus")).isEqualTo("GET /reviews/rating");
    browser.find("[aria-label='Slowest calls'] summary");
    open("view=root&root=GET+/reviews/rating&min=99m");
    eventually(() -> assertThat(browser.texts(".frame")).containsExactly("All sampled time"));
  }

  @Test
  void slowCallsHaveTheirOwnFlameGraphLiveAndSaved() throws IOException {
    eventually(
        () -> {
          IntStream.range(0, 40).forEach(i -> get("/exchange-rates"));
          assertThat(get("/ops/manage/hotpath/stacks?slow=true")).contains("Future.join");
        });
    // With too few calls to have any above its p95, this root has stacks but no slow ones.
    eventually(
        () -> {
          get("/reviews/rating");
          assertThat(get("/ops/manage/hotpath/stacks")).contains("Reviews.rating");
        });

    for (String page : List.of(endpoint(), save())) {
      browser.open(page + "#view=stacks");
      eventually(() -> assertThat(browser.text(".frame")).contains("Reviews.rating"));
      browser.click("button", "Slow calls");
      eventually(
          () ->
              assertThat(browser.text(".frame"))
                  .contains("CompletableFuture.join")
                  .doesNotContain("Reviews.rating"));
    }
  }

  @Test
  void packedPageShowsTheSameFiguresAsTheLiveOne() throws IOException {
    for (int i = 1; i <= 3000; i++) {
      profiler.record(i % 300 == 0 ? HOSTILE : "row " + i % 300, Duration.ofNanos(i * 123_457L));
    }
    Runnable inner = () -> profiler.measure("inner", Thread::yield);
    profiler.measure("outer", () -> profiler.measure("middle", inner::run));
    List<List<String>> shown = new ArrayList<>();

    for (String page : List.of(endpoint(), save())) {
      browser.open(page + "#view=functions");
      browser.click(NAMES, HOSTILE);
      browser.find(".details [aria-label=Latency] canvas");
      List<String> texts = new ArrayList<>(browser.texts("main tbody tr, .details summary strong"));
      browser.open(page + "#view=tree&filter=middle");
      assertNames("outer", "middle", "inner");
      texts.addAll(browser.texts("main tbody tr"));
      shown.add(texts);
    }

    assertThat(browser.run("return document.getElementById('page').text").toString())
        .contains("\"packed\"")
        .doesNotContain("row 7");
    assertThat(shown.get(1)).hasSizeGreaterThan(200).isEqualTo(shown.get(0));
  }

  @Test
  void hostileRootIsShownAsTextAndAnUnknownOneIsNamed(@Autowired Roots roots) {
    roots.enter(roots.named(HOSTILE)).end();
    open("");

    browser.click(".roots strong", HOSTILE);

    eventually(() -> assertThat(browser.text("h1")).isEqualTo(HOSTILE));
    assertThat(browser.texts("img")).isEmpty();
    open("view=root&root=GET+/gone");
    eventually(() -> assertThat(browser.text("main")).contains("No such root", "GET /gone"));
  }

  @Test
  void sortAndFilterAreKeptInTheUrl() {
    recordThree();
    open("view=functions");
    assertNames("bravo", "charlie", "alpha");

    browser.click("thead button", "Calls");
    assertNames("alpha", "charlie", "bravo");
    browser.click("thead button", "Calls");
    assertNames("bravo", "charlie", "alpha");
    browser.click("thead button", "Name");
    assertNames("alpha", "bravo", "charlie");
    browser.press("/", "HA");
    assertNames("alpha", "charlie");

    browser.reload();
    assertNames("alpha", "charlie");
    assertThat(browser.text("[aria-sort=ascending]")).isEqualTo("Name");
    assertThat(browser.find("#filter").getDomProperty("value")).isEqualTo("HA");
  }

  @Test
  void rowOfTheShopOpensItsChartsCallersCalleesAndSlowestCalls() {
    for (int i = 1; i <= 5; i++) {
      RestClient.create().get().uri(shop() + "/products/" + i).retrieve().toBodilessEntity();
    }
    open("view=functions");

    browser.click(NAMES, "Catalog.find");

    browser.find(".details [aria-label=Latency] canvas");
    browser.find(".details [aria-label='Percentiles over time'] canvas");
    assertThat(browser.text(".facts div:first-child")).isEqualTo("Calls5");
    assertThat(browser.texts("table[aria-label=Callees] a")).contains("Pricing.priceOf");
    browser.click("[aria-label='Slowest calls'] summary");
    assertThat(browser.texts("[open] table[aria-label=Breakdown] a")).contains("Pricing.priceOf");

    browser.click("table[aria-label=Callees] a", "Pricing.priceOf");
    eventually(
        () -> assertThat(browser.text("table[aria-label=Callers] a")).isEqualTo("Catalog.find"));
    browser.back();
    eventually(() -> assertThat(browser.text(".details h2")).isEqualTo("Catalog.find"));
  }

  @Test
  void keyboardMovesThroughRowsOpensOneAndComesBack() {
    recordThree();
    open("view=functions");

    browser.find(NAMES).sendKeys(Keys.ARROW_DOWN);
    browser.press(Keys.ENTER);
    eventually(() -> assertThat(browser.text(".details h2")).isEqualTo("charlie"));
    browser.press(Keys.ESCAPE);

    eventually(() -> assertThat(browser.texts(".details")).isEmpty());
    assertThat(browser.text(":focus")).isEqualTo("charlie");
  }

  @Test
  void flameGraphZoomsAndSearches() {
    profiler.measure("outer", () -> profiler.record("inner", ofMillis(250)));
    profiler.record("other", ofMillis(750));
    open("view=flame");
    int whole = browser.find(".frames").getSize().getWidth();
    assertThat(widthOf("other")).isBetween(whole * 73 / 100, whole * 76 / 100);

    browser.click(".frame", "other");
    eventually(
        () -> assertThat(browser.texts(".frame")).containsExactly("All measured time", "other"));
    browser.reload();
    assertThat(widthOf("other")).isEqualTo(whole);

    browser.click("button", "Zoom out");
    browser.find("#filter").sendKeys("INN");
    eventually(() -> assertThat(browser.texts(".frame.match")).containsExactly("inner"));
    assertThat(browser.text(".flame .foot")).startsWith("Matching: 250 ms");
  }

  @Test
  void refreshKeepsSelectionAndScrollAndAsksOnlyForWhatIsShown() {
    for (int i = 1; i <= 300; i++) {
      profiler.record("row " + i, ofMillis(i));
    }
    open("view=functions&section=functions&id=row+290");
    browser.find(".facts");
    WebElement table = browser.find("main .scroller");
    browser.run("arguments[0].scrollTop = 200", table);
    browser.requests();

    profiler.record("row 290", ofMillis(1));

    eventually(
        () -> assertThat(browser.text("main [aria-current] td:nth-child(2)")).isEqualTo("2"));
    eventually(() -> assertThat(browser.text(".facts div:first-child")).isEqualTo("Calls2"));
    assertThat(table.getDomProperty("scrollTop")).isEqualTo("200");
    assertThat(browser.requests())
        .isNotEmpty()
        .allMatch(
            url ->
                url.matches(
                    ".*/(functions\\?.*limit=200.*|hotpath\\?.*limit=1|calls\\?.*id=row\\+290.*)"));
    assertThat(browser.texts(NAMES)).hasSize(200);
  }

  @Test
  void pagesReachEveryRowAndANewOrderStartsAtTheFirst() {
    for (int i = 1; i <= 300; i++) {
      profiler.record("row " + i, ofMillis(i));
    }
    open("view=functions");

    browser.click("button", "Next");
    eventually(() -> assertThat(browser.texts(NAMES)).hasSize(100).endsWith("row 1"));
    assertThat(browser.text("main .foot span")).isEqualTo("Rows 201 to 300 of 300");
    assertThat(browser.texts("main button:disabled")).containsExactly("Next");

    browser.click("thead button", "Self");
    eventually(() -> assertThat(browser.texts(NAMES)).hasSize(200).startsWith("row 300"));
  }

  @Test
  void windowIsAskedForAndSurvivesAChangeOfView() {
    recordThree();
    open("view=functions");

    browser.click("button", "5m");
    browser.click("nav a", "Call tree");

    eventually(() -> assertThat(browser.requests()).anyMatch(u -> u.matches(".*/tree.*window=5m")));
    assertThat(browser.text("[aria-label=Window] [aria-pressed=true]")).isEqualTo("5m");
  }

  @Test
  void pauseResumeAndResetWorkWithCsrfProtection() {
    recordThree();
    open("view=functions");

    browser.click("button", "Pause");
    eventually(() -> assertThat(browser.text(".notice")).startsWith("Measuring is paused"));
    assertThat(profiler.report().paused()).isTrue();
    browser.click("button", "Resume");
    eventually(() -> assertThat(profiler.report().paused()).isFalse());
    browser.click("button", "Reset");
    assertThat(profiler.report().functions()).hasSize(3);
    browser.click("button", "Reset figures");

    eventually(() -> assertThat(browser.text("main .empty")).contains("Put @Measure"));
    assertThat(profiler.report().functions()).isEmpty();
  }

  @Test
  void pauseWorksWhereCsrfProtectionTakesOnlyTheCookiesValue() {
    CsrfFilter csrf = new CsrfFilter(CookieCsrfTokenRepository.withHttpOnlyFalse());
    csrf.setRequestHandler(
        new CsrfTokenRequestAttributeHandler() {
          @Override
          public void handle(
              HttpServletRequest request, HttpServletResponse response, Supplier<CsrfToken> token) {
            new XorCsrfTokenRequestAttributeHandler().handle(request, response, token);
          }
        });
    gate.use(csrf);
    open("");

    browser.click("button", "Pause");

    eventually(() -> assertThat(profiler.report().paused()).isTrue());
    forgiveFailedRequests();
  }

  @Test
  void refusedActionAndLostApplicationAreShownAndTheFiguresStay() {
    recordThree();
    open("view=functions");
    gate.refuse("POST"::equals, 405);
    browser.click("button", "Pause");
    eventually(() -> assertThat(browser.text(".notice")).contains("Could not pause", "read-only"));
    browser.click("button", "Dismiss");

    gate.refuse(method -> true, 502);
    eventually(() -> assertThat(browser.text(".notice")).contains("502", "Trying again"));
    assertThat(browser.text(".pulse")).isEqualTo("Offline");
    assertNames("bravo", "charlie", "alpha");

    gate.restore();
    eventually(() -> assertThat(browser.texts(".notice")).isEmpty());
    forgiveFailedRequests();
  }

  @Test
  void savedFileIsACompleteReportThatAsksForNothing() throws Exception {
    recordThree();
    profiler.record(HOSTILE, ofMillis(1));
    open("");
    browser.click("button", "Save");
    browser.click("#downloads a");
    Path file = downloads.resolve("hotpath-shop.html");
    eventually(() -> assertThat(file).isNotEmptyFile());
    browser.leave();
    browser.requests();
    profiler.reset();

    browser.open(file.toUri().toString());

    assertNames("bravo", "charlie", "alpha", HOSTILE);
    assertThat(browser.text(".top")).contains("Saved report").doesNotContain("Reset");
    browser.click(NAMES, "alpha");
    browser.find(".details [aria-label=Latency] canvas");
    go("Code", "Flame graph");
    browser.click(".frame", "bravo");
    go("Code", "Timeline");
    browser.find(".lane canvas");
    assertThat(browser.requests()).allMatch(url -> url.startsWith("file:"));
  }

  @Test
  void hostileNamesAreShownAsText() {
    profiler.record(HOSTILE, ofMillis(5));
    open("");

    browser.click(NAMES, HOSTILE);
    browser.find(".facts");
    assertThat(browser.text(".details h2")).isEqualTo(HOSTILE);
    go("Code", "Flame graph");
    browser.click(".frame", HOSTILE);
    eventually(() -> assertThat(browser.text(".readout .name")).isEqualTo(HOSTILE));
    assertThat(browser.texts("img")).isEmpty();
  }

  @Test
  void timelineRecordsAndZoomsToTheDraggedRange() {
    open("view=timeline");
    browser.click("button", "Record 10 s");
    browser.find("button:disabled");
    for (int i = 0; i < 200; i++) {
      profiler.measure("tick", Thread::yield);
    }
    eventually(
        () -> assertThat(browser.text(".readout strong")).isEqualTo("200 calls on 1 thread"));

    WebElement lane = browser.find(".lane canvas");
    browser.actions().clickAndHold(lane).moveByOffset(100, 0).release().perform();

    eventually(() -> assertThat(browser.text(".readout")).doesNotContain("200 calls"));
    assertThat(browser.url()).contains("zoom=");
  }

  @Test
  void everyViewDrawsWithinAPhonesWidthInEitherTheme() {
    RestClient.create().get().uri(shop() + "/orders").retrieve().toBodilessEntity();
    browser.emulateWidth(360);
    try {
      open("");
      Object before = browser.run("return getComputedStyle(document.body).backgroundColor");
      browser.click("button.theme");
      browser.reload();
      assertThat(browser.run("return getComputedStyle(document.body).backgroundColor"))
          .isNotEqualTo(before);
      go("Requests", "Routes");
      eventually(() -> assertThat(browser.texts("thead th")).startsWith("Name", "Total", "Calls"));

      browser.click(NAMES, "GET /orders");
      assertFits("Statements and outgoing calls");
      for (String group : browser.texts(".groups a:not(:first-child)")) {
        browser.click(".groups a", group);
        eventually(() -> assertThat(browser.text(".groups [aria-current]")).isEqualTo(group));
        assertFits("");
        for (String view : browser.texts(".views a:not(:first-child)")) {
          browser.click(".views a", view);
          assertFits(view);
        }
      }
      browser.click(".brand");
      assertFits("What to change first");
    } finally {
      browser.emulateWidth(0);
    }
  }

  @Test
  void endpointsOwnUrlOpensOnWhatItNames() {
    recordThree();

    browser.open(endpoint() + "/functions?filter=alp");
    assertNames("alpha");
    browser.open(endpoint() + "/calls?id=bravo");
    eventually(() -> assertThat(browser.text(".facts")).contains("90.0 ms"));
  }

  @Test
  void newKindsOfRootAndOutgoingCallAreShown(@Autowired Roots roots, @Autowired Recorder recorder) {
    OutgoingCalls faxes =
        new OutgoingCalls(recorder, "fax", OutgoingKind.of(new Activity("faxing"), null));
    RootCall root = roots.enter(roots.named("@FaxListener orders"));
    faxes.enter("dial depot").end();
    root.end();

    open("view=outgoing");
    browser.click(NAMES, "dial depot");
    eventually(() -> assertThat(browser.texts("main tbody td")).contains("fax"));
    browser.click("table[aria-label=Callers] a", "@FaxListener orders");
    eventually(() -> assertThat(browser.text("h1")).isEqualTo("@FaxListener orders"));
    eventually(
        () ->
            assertThat(browser.texts("table[aria-label^=Statements] a"))
                .containsExactly("dial depot"));
    browser.click("nav a", "Routes");
    assertNames("@FaxListener orders");
  }

  private static void assertFits(String title) {
    eventually(() -> assertThat(browser.text("main")).contains(title).doesNotContain("Loading…"));
    assertThat(browser.run("return document.documentElement.scrollWidth"))
        .as(browser.url())
        .isEqualTo(360L);
    assertThat(browser.find("main").getDomProperty("scrollWidth"))
        .as(browser.url())
        .isEqualTo(browser.find("main").getDomProperty("clientWidth"));
  }

  private String get(String path) {
    return RestClient.create().get().uri(shop() + path).retrieve().body(String.class);
  }

  /** Saves the page, and returns the file's URL. */
  private String save() throws IOException {
    Path file = Files.createTempFile(downloads, "saved", ".html");
    return Files.writeString(file, get("/ops/manage/hotpath?format=html")).toUri().toString();
  }

  private static long lineOfReviews(String text) throws IOException {
    Path source = Path.of("src/main/java/com/example/shop/unannotated/Reviews.java");
    return 1 + Files.readAllLines(source).stream().takeWhile(line -> !line.contains(text)).count();
  }

  private void recordThree() {
    List.of(1, 2, 3).forEach(millis -> profiler.record("alpha", ofMillis(millis)));
    profiler.record("bravo", ofMillis(90));
    List.of(10, 20).forEach(millis -> profiler.record("charlie", ofMillis(millis)));
  }

  private static int widthOf(String frame) {
    return browser.find(".frame[title^='" + frame + "']").getSize().getWidth();
  }
}
