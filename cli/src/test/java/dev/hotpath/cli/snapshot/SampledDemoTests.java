package dev.hotpath.cli.snapshot;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.summingLong;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.hotpath.cli.testing.Run;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A snapshot of the demo, as the first release with a sampler stored it. Users keep such files, so
 * it is never changed or made again. A better analysis may word and place a finding differently,
 * but it must still see what the file holds.
 */
class SampledDemoTests {

  private static final String DEMO = "src/test/resources/snapshots/v1/demo.json.gz";

  private static JsonNode report;

  @BeforeAll
  static void read() throws IOException {
    report = reportOf(DEMO);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "GET /reviews/rating|Reviews.java:27|java.util.regex.Pattern.compile|application|399|93.3",
        "GET /carrier/rates/{zone}|Latency.java:10|java.lang.Thread.sleep|sleep|214|99.7",
        "GET /exchange-rates|ExchangeRates.java:20|CompletableFuture.join|future-wait|525|90.1",
        "POST /vouchers|Vouchers.java:16|''|lock-wait|104|65.3",
        "POST /checkout|Shipping.java:29|requiredBody|http|185|38.3",
        "Mailer.confirm|Latency.java:10|java.lang.Thread.sleep|sleep|271|100"
      })
  void hotspotsKeepTheirLinesAndShares(
      String root, String line, String call, String activity, long samples, double percent) {
    assertThat(report.get("hotspots"))
        .filteredOn(row -> text(row, "root").equals(root) && text(row, "location").contains(line))
        .first()
        .satisfies(
            row -> {
              assertThat(text(row, "call")).endsWith(call);
              assertThat(text(row, "activity")).isEqualTo(activity);
              assertThat(row.get("samples").asLong()).isEqualTo(samples);
              assertThat(row.get("percent").asDouble()).isCloseTo(percent, within(1.0));
            });
  }

  @ParameterizedTest
  @CsvSource({
    "GET /trouble/export, 84, connection-wait, 57.8",
    "GET /trouble/export, 84, http, 41.8",
    "GET /products/{id}/similar, 610, application, 80.8",
    "GET /products/{id}/similar, 610, gc, 4.2",
    "POST /vouchers, 189, lock-wait, 65.3",
    "POST /checkout, 506, sleep, 38.9",
    "GET /orders, 39, orm, 51.2",
    "GET /orders, 39, sql, 36.0"
  })
  void activitiesKeepTheirShares(String root, long samples, String activity, double percent) {
    JsonNode route = row(report.get("routes"), "name", root);

    assertThat(route.get("samples").asLong()).isEqualTo(samples);
    assertThat(row(route.get("activities"), "activity", activity).get("percent").asDouble())
        .isCloseTo(percent, within(1.0));
  }

  @Test
  void flameGraphHasEveryStackWithItsTime() {
    List<String> stacks =
        Run.of("report", DEMO, "--section=stacks", "--format=folded").result().lines().toList();
    Map<String, Long> nanosByRoot =
        stacks.stream()
            .collect(
                groupingBy(
                    stack -> stack.replaceFirst(";.*| \\d+$", ""),
                    summingLong(stack -> Long.parseLong(stack.replaceFirst(".* ", "")))));

    assertThat(stacks)
        .hasSize(499)
        .contains(
            "POST /vouchers;com.example.shop.unannotated.Vouchers.issue 4704488908",
            "POST /vouchers;com.example.shop.unannotated.Vouchers.issue;"
                + "com.example.shop.unannotated.Vouchers.sign;java.lang.Thread.sleep 2259197509");
    assertThat(nanosByRoot)
        .hasSize(13)
        .containsEntry("GET /reviews/rating", 5_522_217_868L)
        .containsEntry("Mailer.confirm", 3_212_460_675L);
    assertThat(nanosByRoot.values().stream().mapToLong(nanos -> nanos).sum())
        .isEqualTo(72_099_276_802L);
  }

  @ParameterizedTest
  @CsvSource({
    "pool-exhausted, GET /trouble/export, TroubleController.java:40",
    "remote-call-in-transaction, GET /trouble/export, Exports.java:32",
    "slow-tail, GET /exchange-rates, ExchangeRates.java:20",
    "hotspot, GET /reviews/rating, Reviews.java:27",
    "lock-contention, POST /vouchers, Vouchers.java:16"
  })
  void findingsKeepTheirCauses(String kind, String root, String line) {
    assertThat(report.get("findings"))
        .filteredOn(row -> text(row, "kind").equals(kind) && text(row, "location").contains(line))
        .singleElement()
        .satisfies(row -> assertThat(row.get("roots")).map(JsonNode::asText).contains(root));
  }

  @Test
  void whyExplainsIt() {
    assertThat(Run.of("why", DEMO).result())
        .contains("(pool-exhausted)", "Reviews.java:27", "Activities: connection-wait 58%");
  }

  @Test
  void transactionsAndConnectionsKeepTheirFigures() {
    JsonNode latest = row(report.get("transactions"), "name", "OrderBook.latest");
    JsonNode pool = row(report.get("connections"), "name", "dataSource");

    assertThat(latest.get("calls").asLong()).isEqualTo(79);
    assertThat(latest.get("sqlCalls").asLong()).isEqualTo(1659);
    assertThat(pool.get("acquired").asLong()).isEqualTo(1064);
    assertThat(pool.get("idleNs").asLong()).isEqualTo(11_276_165_390L);
    assertThat(pool.at("/holders/0/name").asText())
        .isEqualTo("Exports.quote in GET /trouble/export");
  }

  @Test
  void savingItAgainLosesNothing(@TempDir Path folder) throws IOException {
    String saved = folder.resolve("saved.json").toString();
    Run.of("merge", DEMO, "--output", saved).result();

    assertThat(reportOf(saved)).isEqualTo(report);
    assertThat(Run.of("report", saved, "--section=stacks", "--format=folded").result())
        .isEqualTo(Run.of("report", DEMO, "--section=stacks", "--format=folded").result());
  }

  private static JsonNode reportOf(String file) throws IOException {
    return new ObjectMapper().readTree(Run.of("report", file, "--format=json").result());
  }

  private static JsonNode row(JsonNode rows, String field, String value) {
    return assertThat(rows)
        .filteredOn(row -> text(row, field).equals(value))
        .singleElement()
        .actual();
  }

  private static String text(JsonNode row, String field) {
    return row.path(field).asText();
  }
}
