package dev.hotpath.cli.snapshot;

import static dev.hotpath.cli.testing.SampledRoutes.MS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.hotpath.cli.testing.Run;
import dev.hotpath.cli.testing.SampledRoutes;
import dev.hotpath.cli.testing.Snapshots;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.Sections;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Snapshots of the releases that stored hotspots and stacks apart, or no samples at all. */
class EarlierSamplesTests {
  private static final String WITHOUT_SAMPLES = "src/test/resources/snapshots/v1/whole.json";
  private static final String WITH_SAMPLES = "src/test/resources/snapshots/v1/demo.json.gz";

  /** Both stored snapshots have this route. */
  private static final String ROUTE = "GET /carrier/rates/{zone}";

  private static final String NEW_LINE = "com.example.shop.Rates.fetch(Rates.java:7)";

  @TempDir Path folder;

  @Test
  void aNewSnapshotMergesWithOneThatHasHotspotsAndStacks() throws IOException {
    String newer = saveNewSnapshot();
    String merged = merge(WITH_SAMPLES, newer);

    assertThat(hotspotsOf(merged, true))
        .extracting(
            row -> row.path("location").asText().replaceFirst(".*\\(", "(") + row.get("samples"))
        .containsExactlyInAnyOrder("(Latency.java:10)214", "(Rates.java:7)200");
    long totalNs = routeOf(WITH_SAMPLES).get("totalNs").asLong() + 4000 * MS;
    assertThat(routeOf(merged).get("totalNs").asLong()).isEqualTo(totalNs);
    assertThat(
            hotspotsOf(merged, true).stream()
                .mapToLong(row -> row.get("estimatedNs").asLong())
                .sum())
        .isCloseTo(totalNs, withinPercentage(1));
    assertThat(hotspotsOf(merged, false))
        .isNotEmpty()
        .containsExactlyInAnyOrderElementsOf(hotspotsOf(WITH_SAMPLES, false));
    assertThat(stacksOf(merged))
        .containsAll(stacksOf(WITH_SAMPLES))
        .hasSize(stacksOf(WITH_SAMPLES).size() + 1);
    assertThat(flameNs(merged))
        .isCloseTo(flameNs(WITH_SAMPLES) + flameNs(newer), withinPercentage(2));
  }

  @Test
  void aNewSnapshotMergesWithOneThatHasNoSamples() throws IOException {
    String merged = merge(WITHOUT_SAMPLES, saveNewSnapshot());

    assertThat(routeOf(merged).get("calls").asLong())
        .isEqualTo(routeOf(WITHOUT_SAMPLES).get("calls").asLong() + 200);
    assertThat(hotspotsOf(merged, true))
        .extracting(row -> row.path("location").asText() + row.get("samples"))
        .containsExactly(NEW_LINE + 200);
    assertThat(stacksOf(merged)).singleElement().asString().contains("Rates.fetch");
  }

  @Test
  void oneSampleInASlowCallDoesNotPutAllStatementsInTheTail() throws IOException {
    assertThat(slowTailsWhenStatementsTake(2, 10)).isEmpty();
  }

  @Test
  void statementsThatWereTimedInTheTailAreASlowTailThatLosesNoMoreThanItTook() throws IOException {
    assertThat(slowTailsWhenStatementsTake(0, 20))
        .singleElement()
        .satisfies(
            finding -> assertThat(finding.get("lostNs").asLong()).isBetween(MS, 14 * 25 * MS));
  }

  /**
   * The route has 281 calls of 5 ms and 14 of 25 ms. Its statements have one sample, which fell in
   * a slow call and stands for far more time than that call took.
   */
  private List<JsonNode> slowTailsWhenStatementsTake(long usualMs, long slowMs) throws IOException {
    Row sample =
        SampledRoutes.path(
            List.of(ROUTE, "sql,timed", NEW_LINE, "org.example.Query.list", "select ?"), 1, 25);
    Row other = SampledRoutes.path(List.of(ROUTE, "orm", NEW_LINE, "org.example.Query.list"), 7, 5);
    SampledRoutes routes =
        new SampledRoutes()
            .querying(ROUTE, 281, 5, usualMs)
            .querying(ROUTE, 14, 25, slowMs)
            .add(Sections.HOTSPOTS, sample)
            .add(Sections.HOTSPOTS, other);
    String file = Snapshots.save(folder.resolve("few-samples.json"), routes.snapshot());

    assertThat(routeOf(file).get("samples").asLong()).isEqualTo(8);
    return rowsOf(file, "findings")
        .filter(row -> row.get("kind").asText().equals("slow-tail"))
        .toList();
  }

  private String saveNewSnapshot() throws IOException {
    SampledRoutes routes = new SampledRoutes().sleeping(ROUTE, 200, 20, NEW_LINE);
    return Snapshots.save(folder.resolve("new.json"), routes.snapshot());
  }

  private String merge(String older, String newer) {
    String merged = folder.resolve("merged.json").toString();
    outputOf("merge", older, newer, "--output", merged);
    return merged;
  }

  private static JsonNode routeOf(String file) throws IOException {
    return rowsOf(file, "routes")
        .filter(row -> row.get("name").asText().equals(ROUTE))
        .findAny()
        .orElseThrow();
  }

  private static List<JsonNode> hotspotsOf(String file, boolean ofRoute) throws IOException {
    return rowsOf(file, "hotspots")
        .filter(row -> row.get("root").asText().equals(ROUTE) == ofRoute)
        .toList();
  }

  private static Stream<JsonNode> rowsOf(String file, String section) throws IOException {
    String report = outputOf("report", file, "--format=json", "--section=" + section);
    return new ObjectMapper().readTree(report).get(section).valueStream();
  }

  private static List<String> stacksOf(String file) {
    return outputOf("report", file, "--section=stacks", "--format=folded").lines().toList();
  }

  /** A command may warn here, of the sections that an older file lacks. */
  private static String outputOf(String... arguments) {
    Run run = Run.of(arguments);
    assertThat(run.status()).as(run.err()).isZero();
    return run.out();
  }

  private static long flameNs(String file) {
    return stacksOf(file).stream()
        .filter(stack -> stack.startsWith(ROUTE))
        .mapToLong(stack -> Long.parseLong(stack.replaceFirst(".* ", "")))
        .sum();
  }
}
