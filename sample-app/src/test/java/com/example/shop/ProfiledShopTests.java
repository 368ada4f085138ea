package com.example.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.springframework.boot.test.context.SpringBootTest.WebEnvironment.RANDOM_PORT;

import com.jayway.jsonpath.DocumentContext;
import dev.hotpath.Profiler;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import one.convert.Arguments;
import one.convert.FlameGraph;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.web.server.LocalServerPort;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.ActiveProfiles;

@SpringBootTest(
    webEnvironment = RANDOM_PORT,
    properties = {
      "profiling.stuck-after=1s",
      "profiling.sampling.budget=50%",
      "profiling.report.on-shutdown=false",
      "shop.trouble.lasts=1m"
    })
@ActiveProfiles({"profiled", "timed"})
@DirtiesContext
@Tag("slow")
class ProfiledShopTests implements ShopBehaviour {

  @LocalServerPort private int port;

  @Override
  public Shop shop() {
    return new Shop(port);
  }

  /** The first checkout is slow everywhere, because it loads the classes. */
  @BeforeAll
  static void warmUp(@LocalServerPort int port) {
    new Shop(port).checkout("DOMESTIC", "CARD");
  }

  @BeforeEach
  void reset() {
    shop().reset();
  }

  @Test
  void tableHasPercentilesForMethodsRepositoriesAndGuardsUnderTheirCategories() {
    shop().checkout("DOMESTIC", "CARD");

    String table = shop().get("/actuator/hotpath/functions?format=table&limit=0").body();

    assertThat(table)
        .contains("p99.9", "OrderRepository.save", "TAX", "From basket to paid order")
        .containsPattern("Checkout\\.place\\D+1\\D+0\\D+[\\d.]+ ?m?s");
  }

  @Test
  void breakdownOfEachSlowCheckoutNamesTheCalleeThatWasSlowInIt() {
    shop().checkout("OVERSEAS", "CARD");
    shop().checkout("DOMESTIC", "INVOICE");

    DocumentContext calls = shop().calls("Checkout.place");

    // The totals on the logged receipts tell the two calls apart.
    String slowCallee = "$.slowest[?(@.value =~ /.*totalCents=%s.*/)].breakdown[0].name";
    assertThat(texts(calls, slowCallee.formatted(3898))).containsExactly("Shipping.quote");
    assertThat(texts(calls, slowCallee.formatted(1677))).containsExactly("Payments.charge");
  }

  @Test
  void slowPathShowsAsHundredsOfScoresBelowOneRecommendation() {
    shop().get("/products/1/similar");

    String scores =
        "$.tree..[?(@.name == 'Recommendations.similarTo')]"
            + ".children[?(@.name == 'recommendations.score')].calls";
    eventually(report -> assertThat(number(report, scores)).isGreaterThan(500));
    assertThat(field(shop().report(), "streams", "recommendations.candidates", "items"))
        .isEqualTo(500);
  }

  @Test
  void asyncProfilersConverterReadsEveryFoldedStackWithItsSelfTime(
      @Autowired Profiler profiler, @TempDir Path folder) throws IOException {
    List<String> names =
        List.of("say \"hi\"", "two\nlines", "a;b 12", "<script>", "=1+1", "\u001b[2J", "注文 🔥");
    names.forEach(name -> profiler.record("awkward " + name, Duration.ofNanos(1234)));
    shop().get("/products/1");
    Path ours =
        Files.writeString(
            folder.resolve("ours.collapsed"), shop().get("/actuator/hotpath?format=folded").body());
    Path theirs = folder.resolve("theirs.collapsed");

    FlameGraph.convert(ours.toString(), theirs.toString(), new Arguments("-o", "collapsed"));

    assertThat(Files.readAllLines(theirs))
        .hasSameSizeAs(Files.readAllLines(ours))
        .filteredOn(line -> line.startsWith("awkward"))
        .hasSameSizeAs(names)
        .allMatch(line -> line.matches("awkward [^;]+ 1234"));
  }

  @Test
  void timedProfileTimesTheSameCallsOfTheCatalog(@Autowired MeterRegistry meters) {
    long before = timedCalls(meters);
    shop().get("/products/1");
    shop().get("/products?q=lamp");

    double measured = number(shop().report(), "$.functions[?(@.category == 'Catalog')].calls");

    assertThat(measured).isEqualTo(2 + 21);
    assertThat(timedCalls(meters) - before).isEqualTo(2 + 21);
    assertThat(meters.get("method.timed").timer().takeSnapshot().percentileValues()).hasSize(4);
  }

  @Test
  void ordersRaiseAnNPlusOneWarningWithItsLineAndTheFixedTwinDoesNot() {
    shop().get("/orders/fetched");
    shop().get("/orders");

    eventually(
        report -> {
          assertThat(field(report, "routes", "GET /orders", "sqlPerRequest")).isEqualTo(21);
          assertThat(field(report, "routes", "GET /orders/fetched", "sqlPerRequest")).isEqualTo(2);
          assertThat(texts(report, "$.warnings[?(@.message =~ /.*N\\+1.*/)].message"))
              .singleElement()
              .asString()
              .contains("GET /orders", "order_line", "20", "Order.java:")
              .doesNotContain("/orders/fetched");
        });
  }

  @Test
  void patternCompiledInALoopIsAHotspotFinding() {
    assertFinding(
        "hotspot", "Reviews.rating", "Pattern.compile", () -> shop().get("/reviews/rating"));
  }

  @Test
  void waitForTheVouchersLockIsALockContentionFinding() {
    Runnable crowd =
        () ->
            Stream.generate(() -> shop().send("POST", "/vouchers", ""))
                .limit(6)
                .toList()
                .forEach(CompletableFuture::join);

    assertFinding("lock-contention", "Vouchers.issue", "POST /vouchers", crowd);
  }

  @Test
  void reloadInOneRequestOfFortyIsASlowTailFinding() {
    Runnable forty = () -> IntStream.range(0, 40).forEach(i -> shop().get("/exchange-rates"));

    assertFinding("slow-tail", "ExchangeRates.current", "CompletableFuture.join", forty);
  }

  /** Repeats the traffic until there are enough samples, however busy the machine is. */
  private void assertFinding(String kind, String method, String inMessage, Runnable traffic) {
    String messages = "$.findings[?(@.kind == '%s' && @.location =~ /.*%s.*/)].message";
    await()
        .atMost(Duration.ofSeconds(60))
        .untilAsserted(
            () -> {
              traffic.run();
              assertThat(texts(shop().report(), messages.formatted(kind, method)))
                  .anyMatch(message -> message.contains(inMessage));
            });
  }

  @Test
  void callToTheCarrierIsOneRowForAllZones() {
    shop().checkout("DOMESTIC", "CARD");
    shop().checkout("OVERSEAS", "CARD");

    eventually(
        report -> {
          assertThat(texts(report, "$.http[*].name"))
              .singleElement()
              .asString()
              .endsWith("/carrier/rates/{zone}");
          assertThat(number(report, "$.http[0].calls")).isEqualTo(2);
          assertThat(field(report, "routes", "POST /checkout", "httpPerRequest")).isEqualTo(1);
        });
  }

  @AfterEach
  void endTrouble() {
    shop().send("DELETE", "/trouble", "").join();
  }

  @Test
  void ordersPileUpBeforeTheSlowPackerWhileTheirMailsGoOut() {
    for (int i = 0; i < 10; i++) {
      shop().checkout("DOMESTIC", "CARD");
    }

    eventually(
        report -> {
          assertThat(field(report, "queues", "orders.to-pack", "sent")).isEqualTo(10);
          assertThat(field(report, "queues", "orders.to-pack", "maxQueued")).isGreaterThan(1);
          assertThat(field(report, "locks", "inventory.shelves", "acquired")).isEqualTo(10);
          assertThat(field(report, "futures", "Mailer.confirm", "completed"))
              .isGreaterThanOrEqualTo(10);
          assertThat(texts(report, "$.executors[*].name")).contains("applicationTaskExecutor");
        });
  }

  @Test
  void oneRequestNamesTheHungCallItsLastCheckpointAndWhatItWaitsOn() {
    CompletableFuture<HttpResponse<String>> hang = shop().send("POST", "/trouble/hang", "");

    String refund = "$.inflight[*].children[?(@.name == 'Refunds.refund' && @.stuck == true)]";
    eventually(
        report -> {
          assertThat(texts(report, refund + ".lastCheckpoint"))
              .containsExactly("approval requested");
          assertThat(texts(report, refund + ".waitingOn"))
              .singleElement()
              .asString()
              .contains("CompletableFuture", "Refunds.java:");
          assertThat(texts(report, "$.warnings[?(@.kind == 'stuck')].message"))
              .singleElement()
              .asString()
              .contains("Refunds.refund", "POST /trouble/hang", "approval requested");
        });

    endTrouble();
    assertThat(hang.join().body()).isEqualTo("The hang ended on request.\n");
    eventually(report -> assertThat(texts(report, refund + ".name")).isEmpty());
  }

  @Test
  void drainingThePoolNamesTheHolder() {
    assertThat(shop().send("POST", "/trouble/drain", "").join().statusCode()).isEqualTo(200);

    eventually(
        report -> {
          assertThat(texts(report, "$.findings[?(@.subject == 'Exports.quote')].kind"))
              .contains("pool-exhausted", "remote-call-in-transaction");
        });
  }

  @Test
  void oneRequestNamesTheDeadlocksCycle() {
    CompletableFuture<HttpResponse<String>> deadlock = shop().send("POST", "/trouble/deadlock", "");

    eventually(
        report -> {
          assertThat(texts(report, "$.deadlocks[*].cycle[*].lock"))
              .containsExactlyInAnyOrder("till", "stockroom");
          assertThat(texts(report, "$.deadlocks[*].cycle[*].holder"))
              .containsExactlyInAnyOrder("clerk-1", "clerk-2");
          assertThat(texts(report, "$.deadlocks[*].cycle[*].calls[-1]"))
              .containsExactlyInAnyOrder("stocktaking.till-first", "stocktaking.stockroom-first");
        });

    endTrouble();
    assertThat(deadlock.join().statusCode()).isEqualTo(200);
    eventually(report -> assertThat(texts(report, "$.deadlocks[*].name")).isEmpty());
  }

  /** A request's own call ends a moment after its response has arrived. */
  private void eventually(Consumer<DocumentContext> check) {
    await().atMost(Duration.ofSeconds(20)).untilAsserted(() -> check.accept(shop().report()));
  }

  private static long timedCalls(MeterRegistry meters) {
    return meters.find("method.timed").timers().stream()
        .filter(timer -> String.valueOf(timer.getId().getTag("class")).contains(".catalog."))
        .mapToLong(Timer::count)
        .sum();
  }

  private static List<String> texts(DocumentContext json, String path) {
    return json.read(path);
  }

  private static double field(DocumentContext report, String section, String name, String field) {
    return number(report, "$.%s[?(@.name == '%s')].%s".formatted(section, name, field));
  }

  /** The sum of what the path finds, which must be something. */
  private static double number(DocumentContext json, String path) {
    Object found = json.read(path);
    List<?> numbers = found instanceof List<?> list ? list : List.of(found);
    assertThat(numbers).as("%s in %s", path, json.jsonString()).isNotEmpty();
    return numbers.stream().mapToDouble(number -> ((Number) number).doubleValue()).sum();
  }
}
