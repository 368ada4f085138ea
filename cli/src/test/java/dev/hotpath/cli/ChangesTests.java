package dev.hotpath.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.hotpath.cli.source.Fleet;
import dev.hotpath.cli.source.HistorySource;
import dev.hotpath.cli.source.SnapshotSource;
import dev.hotpath.cli.testing.PastRun;
import dev.hotpath.cli.testing.Run;
import io.modelcontextprotocol.server.McpServerFeatures.SyncToolSpecification;
import io.modelcontextprotocol.spec.McpSchema.CallToolRequest;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChangesTests {

  private final Random random = new Random(5);

  @TempDir Path folder;

  @Test
  void namesTheMethodThatAReleaseAdded() {
    new PastRun(folder, 0, "1.0").minutes(1, 50, run -> run.work(about(4)));
    new PastRun(folder, 5, "1.1")
        .minutes(1, 50, run -> run.work(about(4)).method("Audit.write", 3));

    assertThat(changes())
        .contains("Before: release 1.0, 50 calls", "After:  release 1.1", "GET /books is slower")
        .containsPattern("\\+3.00 ms a call, a new method .*: Audit.write");
  }

  @Test
  void namesACountThatGrewAndTheFindingThatCameWithIt() throws IOException {
    new PastRun(folder, 0, "1.0").minutes(1, 50, run -> run.work(about(4)).lookUp(2));
    new PastRun(folder, 5, "1.1").minutes(1, 80, run -> run.work(about(4)).lookUp(30));

    JsonNode change = firstChange();

    assertThat(change.at("/reasons/0/kind").asText()).isEqualTo("count");
    assertThat(change.at("/reasons/0/beforeCalls").asDouble()).isEqualTo(2);
    assertThat(change.at("/reasons/0/afterCalls").asDouble()).isEqualTo(30);
    assertThat(change.at("/findings/0/kind").asText()).isEqualTo("n-plus-one");
  }

  /** The new method takes half as long as the old code, so ten samples would have shown it. */
  @ParameterizedTest
  @CsvSource({"4, true", "7, false"})
  void aSampledMethodIsNewOnlyIfTheOtherSidesSamplesWouldHaveShownIt(int oneIn, boolean isNamed) {
    new PastRun(folder, 0, "1.0")
        .samplingOneRequestIn(oneIn)
        .minutes(1, 50, run -> run.sampled(about(4), "Books.list:7"));
    new PastRun(folder, 5, "1.1")
        .minutes(
            1,
            50,
            run ->
                run.sampled(about(4), "Books.list:7")
                    .sampled(2, "Books.list:8", "Audit.write:30", "Audit.sign:51"));

    assertThat(changes())
        .contains(
            isNamed
                ? "+2.00 ms a call, in a method that no earlier sample has: com.acme.Audit.write"
                : "No change. Roots compared: 1.");
  }

  @ParameterizedTest
  @CsvSource({"0, 5, slower", "5, 0, faster"})
  void withoutSamplesOnTheOtherSideTheMethodAtWorkIsNamedIfItOutlastsThatSide(
      int quickStart, int slowStart, String direction) throws IOException {
    new PastRun(folder, quickStart, "quick").minutes(1, 50, run -> run.work(about(2)));
    new PastRun(folder, slowStart, "slow")
        .minutes(1, 50, run -> run.sampled(about(7), "Books.list:8", "Audit.write:30"));

    assertThat(changes()).contains("GET /books is " + direction);
    assertThat(firstChange().at("/reasons/0/callPath").toString())
        .containsSubsequence("Audit.java:30", "Books.java:8");
  }

  @Test
  void aSampledMethodWhoseLinesMovedIsNoOtherCode() {
    new PastRun(folder, 0, "1.0").minutes(1, 50, run -> run.sampled(about(4), "Books.list:7"));
    new PastRun(folder, 5, "1.1").minutes(1, 50, run -> run.sampled(about(9), "Books.list:12"));

    assertThat(changes()).contains("No change. Roots compared: 1.");
  }

  @Test
  void warmRunsNameTheInnermostSampledMethodThatGrew() throws IOException {
    for (int release = 0; release < 2; release++) {
      int sortMillis = 1 + 3 * release;
      new PastRun(folder, 20 * release, "1." + release)
          .minutes(
              11,
              200,
              run ->
                  run.sampled(about(5), "Books.list:7", "Shelf.load:20")
                      .sampled(about(sortMillis), "Books.list:8", "Shelf.sort:40"));
    }

    JsonNode reasons = firstChange().get("reasons");

    assertThat(reasons).hasSize(1);
    assertThat(reasons.at("/0/kind").asText()).isEqualTo("time");
    assertThat(reasons.at("/0/callPath/0").asText()).contains("Shelf.java:40");
  }

  @ParameterizedTest
  @CsvSource({"3000, 60", "60, 3000"})
  void anotherAmountOfTrafficIsNoChangeAlthoughTheFirstCallsAreSlow(int first, int second) {
    new PastRun(folder, 0, "1.0").minutes(1, first, warmingUp(100));
    new PastRun(folder, 5, "1.1").minutes(1, second, warmingUp(100));

    assertThat(changes())
        .contains("No change. Roots compared: 1.", "too short")
        .doesNotContain("GET /books");
  }

  @Test
  void longRunsShowASmallChangeAndLeaveOutTheirWarmUp() {
    new PastRun(folder, 0, "1.0").minutes(11, 200, run -> run.method("Stock.check", about(10)));
    new PastRun(folder, 20, "1.1")
        .minutes(5, 600, run -> run.method("Stock.check", about(40)))
        .minutes(6, 200, run -> run.method("Stock.check", about(7)));

    assertThat(changes())
        .contains("GET /books is faster", "(1200 and 1200 calls)", ": Stock.check")
        .doesNotContain("too short");
  }

  @Test
  void comparesTheTimesAroundAnInstantWithoutTheIntervalThatHoldsIt() {
    new PastRun(folder, 0, "1.0")
        .minutes(3, 40, run -> run.work(about(5)))
        .minutes(4, 40, run -> run.work(about(5)).lookUp(5));

    assertThat(changes("--at", "2026-01-31T01:03:30+01:00", "--window", "3m"))
        .contains("GET /books is slower", "(80 and 80 calls)", "a new outgoing call");
  }

  @Test
  void oneReleaseIsComparedAcrossItsLatestRestart() {
    new PastRun(folder, 0, "1.0").minutes(1, 40, run -> run.work(about(5)));
    assertThat(Run.of("changes", folder.toString()).refusal())
        .contains("only the release '1.0'", "--at");

    new PastRun(folder, 2, "1.0").minutes(1, 90, run -> run.work(about(5)));

    assertThat(changes()).contains("before its latest restart, 40 calls", "No change.");
  }

  @Test
  void mcpOffersIt() {
    new PastRun(folder, 0, "1.0").minutes(1, 50, run -> run.work(about(4)));
    new PastRun(folder, 5, "1.1")
        .minutes(1, 50, run -> run.work(about(4)).method("Audit.write", 3));
    McpTools tools =
        new McpTools(
            new Fleet<SnapshotSource>(List.of(new HistorySource(folder.toString()))),
            (fleet, request) -> fleet.merge(request, source -> source.read(request)).snapshot());

    SyncToolSpecification tool =
        tools.all().stream()
            .filter(each -> each.tool().name().equals("changes"))
            .findFirst()
            .orElseThrow();

    assertThat(
            tool.callHandler()
                .apply(null, CallToolRequest.builder("changes").build())
                .content()
                .toString())
        .contains("Audit.write");
  }

  private Consumer<PastRun> warmingUp(int slowCalls) {
    AtomicInteger calls = new AtomicInteger();
    return run -> run.lookUp(1).work(about(calls.incrementAndGet() <= slowCalls ? 15 : 4));
  }

  private double about(double millis) {
    return millis * Math.exp(0.1 * random.nextGaussian());
  }

  private JsonNode firstChange() throws IOException {
    return new ObjectMapper().readTree(changes("--format", "json")).at("/changes/0");
  }

  private String changes(String... options) {
    return Run.of(
            Stream.concat(Stream.of("changes", folder.toString()), Stream.of(options))
                .toArray(String[]::new))
        .result();
  }
}
