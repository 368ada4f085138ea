package dev.hotpath.internal.instrument.route;

import static dev.hotpath.testing.Requests.awaitRoute;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import dev.hotpath.OutgoingRow;
import dev.hotpath.Profiler;
import dev.hotpath.RouteRow;
import dev.hotpath.TreeNode;
import dev.hotpath.Warning;
import dev.hotpath.internal.report.LiveProfile;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.testing.TestApp;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import reactor.core.publisher.Sinks;

/** What routes show on either web stack. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class RouteContract {

  TestApp app;

  /** Stays open to the end, because closing it stops the event loops that both share. */
  private TestApp off;

  abstract TestApp.Builder application();

  @BeforeAll
  void start() {
    off = configured().with("profiling.enabled=false").start();
    app = configured().start();
  }

  @BeforeEach
  void reset() {
    app.bean(Profiler.class).reset();
  }

  @AfterAll
  void stop() {
    app.close();
    off.close();
  }

  @Test
  void requestsOfOneTemplateShareARowThatIsTheRootOfTheirCalls() {
    app.get("/stock/1");
    app.get("/stock/2?secret=1");

    RouteRow route = awaitRoute(app, "GET /stock/{statements}", 2);
    assertThat(app.report().routes()).hasSize(1);
    assertThat(route.sqlPerRequest()).isEqualTo(1.5);
    assertThat(route.httpPerRequest()).isZero();
    assertThat(route.percentTotal()).isEqualTo(100);
    assertCountedUnder(route, 3);
    assertThat(sql("select ?").callers())
        .extracting(OutgoingRow.Caller::section, OutgoingRow.Caller::calls)
        .containsExactlyInAnyOrder(tuple("routes", 3L), tuple("functions", 3L));
  }

  @Test
  void handlerThatWaitsForTheBodyIsUnderItsRoute() {
    TestApp.send("POST", app.uri("/stock"), "2", "Content-Type", "text/plain");

    assertCountedUnder(awaitRoute(app, "POST /stock", 1), 2);
  }

  @Test
  void slowRequestsBreakdownHoldsItsStatements() {
    app.get("/stock/3");
    String id = awaitRoute(app, "GET /stock/{statements}", 1).id();

    ReadRequest scope = new ReadRequest(Set.of(Sections.CALLS), null, id::equals);
    Row details = app.bean(LiveProfile.class).read(scope).sections().get(Sections.CALLS).get(0);
    assertThat(details.require(CallsSection.SLOWEST).get(0).require(CallsSection.BREAKDOWN))
        .singleElement()
        .asString()
        .contains("Stock.count", "id=select ?, calls=3");
  }

  @Test
  void statusesAreCountedAndOnlyTheServersFaultsAreErrors() {
    Stream.of("/status/200", "/status/404", "/status/503", "/boom", "/conflict", "/later/boom")
        .forEach(app::get);

    assertThat(
            List.of(
                awaitRoute(app, "GET /status/{code}", 3),
                awaitRoute(app, "GET /boom", 1),
                awaitRoute(app, "GET /conflict", 1),
                awaitRoute(app, "GET /later/boom", 1)))
        .extracting(RouteRow::status4xx, RouteRow::status5xx, RouteRow::errors)
        .containsExactly(
            tuple(1L, 1L, 1L), tuple(0L, 1L, 1L), tuple(1L, 0L, 0L), tuple(0L, 1L, 1L));
    assertThat(app.report().routes()).hasSize(4);
  }

  @Test
  void unmatchedPathsAndMadeUpMethodsShareRowsAndActuatorHasNone() {
    Stream.of("/actuator", "/actuator/health", "/livez", "/nowhere/1", "/nowhere/2")
        .forEach(app::get);
    TestApp.send("DELETE", app.uri("/nowhere/3"), "");
    TestApp.send("BREW", app.uri("/status/200"), "");

    assertThat(awaitRoute(app, "<unmatched>", 3).status4xx()).isEqualTo(3);
    awaitRoute(app, "OTHER /status/{code}", 1);
    assertThat(app.report().routes()).extracting(RouteRow::calls).containsOnly(3L, 1L).hasSize(2);
  }

  @Test
  void commandLineThatLooksForTheEndpointLeavesNoRow() {
    app.get("/management/hotpath", "User-Agent", "hotpath-cli");
    app.get("/hotpath/unseen", "User-Agent", "hotpath-cli");
    app.get("/management/hotpath");
    app.get("/nowhere", "User-Agent", "hotpath-cli");
    app.get("/status/200", "User-Agent", "hotpath-cli");

    awaitRoute(app, "GET /status/{code}", 1);
    assertThat(awaitRoute(app, "<unmatched>", 2).calls()).isEqualTo(2);
  }

  @Test
  void asynchronousRequestIsOneCallThatLastsUntilItsAnswer() {
    assertThat(app.get("/later").body()).isEqualTo("later");

    RouteRow route = awaitRoute(app, "GET /later", 1);
    assertThat(route.calls()).isOne();
    assertThat(route.totalNs()).isGreaterThanOrEqualTo(30_000_000);
  }

  @Test
  void streamedItemArrivesWhileItsRequestIsStillOpen() throws IOException {
    Shop shop = app.bean(Shop.class);
    shop.gate = Sinks.empty();
    try (BufferedReader lines =
        new BufferedReader(
            new InputStreamReader(
                app.uri("/stream").toURL().openStream(), StandardCharsets.UTF_8))) {
      assertThat(lines.readLine()).matches("data: ?first");
      assertThat(app.report().routes()).isEmpty();

      shop.gate.tryEmitEmpty().orThrow();
      assertThat(lines.lines().toList()).anyMatch(line -> line.matches("data: ?last"));
    }
    assertThat(awaitRoute(app, "GET /stream", 1).errors()).isZero();
  }

  @Test
  void ninthRepeatIsQuietAndTheTenthIsWarnedOf() {
    app.get("/stock/9");
    awaitRoute(app, "GET /stock/{statements}", 1);
    assertThat(app.report().warnings()).isEmpty();

    app.get("/stock/10");
    awaitRoute(app, "GET /stock/{statements}", 2);
    assertThat(warning())
        .contains("N+1", "GET /stock/{statements}", "'select ?' 10 times", "count(Shop.java:");
  }

  @Test
  void repeatedWebClientCallCountsForItsRouteAndIsWarnedOf() {
    assertThat(app.get("/fan/11").body()).isEqualTo("11");

    RouteRow route = awaitRoute(app, "GET /fan/{calls}", 1);
    awaitRoute(app, "GET /status/{code}", 11);
    assertThat(route.httpPerRequest()).isEqualTo(11);
    assertThat(route.percentHttp()).isPositive();
    assertThat(route.percentHttp() + route.percentRest()).isCloseTo(100, within(1e-6));
    assertThat(app.report().http().get(0).callers())
        .extracting(OutgoingRow.Caller::name)
        .containsExactly(route.name());
    assertThat(warning()).contains("N+1", "/status/{code}' 11 times", "(Shop.java:");
  }

  @Test
  void responsesAreTheSameWithProfilingOff() {
    List<String> paths =
        List.of(
            "/stock/1",
            "/stock/x",
            "/status/503",
            "/boom",
            "/conflict",
            "/later",
            "/later/boom",
            "/stream",
            "/fan/2",
            "/nowhere");
    Stream.of(app, off).forEach(each -> each.bean(Shop.class).gate.tryEmitEmpty());

    assertThat(paths.stream().map(path -> describe(app.get(path))).toList())
        .isEqualTo(paths.stream().map(path -> describe(off.get(path))).toList());
  }

  /** The route is the tree's only root, and has the measured method's statements below it. */
  void assertCountedUnder(RouteRow route, long statements) {
    assertThat(route.sqlCalls()).isEqualTo(statements);
    assertThat(app.report().tree()).extracting(TreeNode::name).containsExactly(route.name());
    TreeNode root = app.report().tree().get(0);
    assertThat(root.totalNs()).isEqualTo(route.totalNs());
    assertThat(root.children()).hasSize(1);
    assertThat(root.children().get(0).children())
        .extracting(TreeNode::name, TreeNode::calls)
        .contains(tuple("select ?", statements));
  }

  private String warning() {
    List<Warning> warnings = app.report().warnings();
    assertThat(warnings).extracting(Warning::kind).containsExactly("n-plus-one");
    return warnings.get(0).message();
  }

  private OutgoingRow sql(String name) {
    return app.report().sql().stream()
        .filter(row -> row.name().equals(name))
        .findAny()
        .orElseThrow();
  }

  private TestApp.Builder configured() {
    return application()
        .with(
            "test.with=jdbc",
            "management.health.db.enabled=false",
            "management.endpoint.health.probes.enabled=true",
            "management.endpoint.health.probes.add-additional-paths=true",
            "logging.level.org.apache.catalina=off",
            "logging.level.org.springframework=off");
  }

  private static String describe(HttpResponse<String> response) {
    return response.statusCode()
        + " "
        + response.headers().map().keySet()
        + response.headers().allValues("Content-Type")
        + response.body().replaceAll("\"(timestamp|requestId)\":\"[^\"]*\"", "");
  }
}
