package dev.hotpath.cli;

import static dev.hotpath.cli.testing.Snapshots.durations;
import static dev.hotpath.cli.testing.Snapshots.read;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.cli.testing.Run;
import dev.hotpath.cli.testing.Shop;
import dev.hotpath.cli.testing.Stub;
import dev.hotpath.internal.present.format.Format;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.section.Sections;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands against two real instances, a fast and a slow one. */
@Tag("slow")
class LiveCommandTests {

  private static Shop fast;
  private static Shop slow;

  @TempDir Path folder;

  @BeforeAll
  static void start() {
    fast = new Shop("profiling.budgets[pay].p99=50ms");
    slow =
        new Shop(
            "profiling.budgets[pay].p99=50ms",
            "profiling.precision=3",
            "management.endpoints.web.base-path=/manage");
  }

  @AfterAll
  static void stop() {
    fast.close();
    slow.close();
  }

  @BeforeEach
  void fill() {
    fast.profiler().reset();
    slow.profiler().reset();
    fast.record("pay", 995, 2).sell("receipt-17");
    slow.record("pay", 5, 800);
  }

  private static String slowUrl() {
    return slow.url() + "/manage";
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "/", "/actuator", "/actuator/hotpath", "/actuator/hotpath/#tree"})
  void urlMayBeTheApplicationsOrTheEndpoints(String path) {
    assertThat(Run.of("report", fast.url() + path).result()).containsPattern("pay +995 ");
  }

  @Test
  void hostAndPortAreTakenForAUrl() {
    assertThat(Run.of("report", "127.0.0.1:" + fast.port()).result()).contains("pay");
  }

  @Test
  void endpointThatIsElsewhereGetsTheRemedy() {
    assertThat(Run.of("report", slow.url()).refusal()).contains("404", "base path");
  }

  /** The pprof format is binary, and has tests of its own. */
  @ParameterizedTest
  @EnumSource(value = Format.class, names = "PPROF", mode = EnumSource.Mode.EXCLUDE)
  void everyTextFormatIsPrintedOfOneInstanceAndOfTwo(Format format) {
    assertThat(Run.of("report", fast.url(), "--format", format.key()).result()).contains("pay");
    assertThat(Run.of("report", fast.url(), slowUrl(), "--format", format.key()).result())
        .contains("pay");
  }

  @Test
  void parametersWorkAlikeOnTheEndpointAndOnAFile() {
    String file = folder.resolve("shop.json").toString();
    Run.of("merge", fast.record("pack & ship", 3, 9).url(), "--output", file).result();

    for (String source : new String[] {fast.url(), file}) {
      assertThat(
              Run.of(
                      "report",
                      source,
                      "--section=functions",
                      "--filter=K & S",
                      "--percentiles=p75",
                      "--unit=us")
                  .result())
          .contains("pack & ship", "p75", "9000.000 us")
          .doesNotContain("pay ");
      assertThat(Run.of("report", source, "--sort=nothing").refusal())
          .contains("'nothing'", "calls");
    }
  }

  @Test
  void loggedValuesReachTheReportButNoSnapshot() {
    assertThat(Run.of("report", fast.url(), "--id", "Till.sell").result()).contains("receipt-17");
    assertThat(Run.of("report", fast.url(), "--id=Till.sell", "--format=snapshot").result())
        .contains("recent")
        .doesNotContain("receipt-17");
  }

  @Test
  void rowThatOnlySomeInstancesHaveIsShownAndOneThatNoneHasIsRefused() {
    assertThat(Run.of("report", fast.url(), slowUrl(), "--id=Till.sell").result())
        .containsPattern("Till.sell +1 ");
    assertThat(Run.of("report", fast.url(), slowUrl(), "--id=nothing").refusal())
        .contains("nothing")
        .doesNotContain("profiling.enabled");
  }

  @Test
  void fleetPercentilesComeFromAllCalls() {
    String table = Run.of("report", fast.url(), slowUrl(), "--percentiles=99,99.6").result();

    assertThat(table).containsPattern("pay +1000 +0 +5.99 ms +2.00 ms +(799|800) ms +800 ms");
  }

  @Test
  void budgetIsJudgedOnWhatIsChecked() {
    Run alone = Run.of("check", slowUrl());

    assertThat(alone.status()).isOne();
    assertThat(alone.out()).contains("FAIL", "800ms", "1 of 1 budgets failed");
    assertThat(Run.of("check", fast.url(), slowUrl()).result())
        .contains("over 1000 calls", "Passed");
  }

  @Test
  void instanceThatDoesNotAnswerIsNamedAndNeverSilentlyLeftOut() throws IOException {
    String gone = Stub.stopped();
    Path file = Files.writeString(folder.resolve("fleet.json"), "old");

    assertThat(Run.of("merge", fast.url(), gone, "-o", file.toString()).refusal()).contains(gone);
    assertThat(file).hasContent("old");

    Run allowed = Run.of("merge", fast.url(), gone, "-o", file.toString(), "--allow-missing");
    assertThat(allowed.status()).isZero();
    assertThat(allowed.err()).hasLineCount(1).contains(gone);
    assertThat(Run.of("report", file.toString()).out()).contains("Left out " + gone);
  }

  @Test
  void recordSavesOnlyWhatHappenedMeanwhileAndResetsNothing() throws IOException {
    try (Stub proxy = proxyThatAfterItsFirstAnswer(() -> fast.record("pay", 3, 70))) {
      Run run = Run.of(Map.of(), true, "record", proxy.url(), "--duration=50ms", "--output=-");
      Snapshot recorded = read(run.out());

      assertThat(run.err()).contains("Recording [");
      assertThat(recorded.rows(Sections.FUNCTIONS)).hasSize(1);
      assertThat(durations(recorded, "pay").sum()).isEqualTo(210_000_000);
      assertThat(recorded.header().warnings()).singleElement().asString().contains("over 3 calls");
      assertThat(fast.profiler().report().function("pay").orElseThrow().calls()).isEqualTo(998);
    }
  }

  @Test
  void recordAcrossAResetSavesTheCallsSinceThenAndSaysSo() throws IOException {
    Runnable resetAndOvertake =
        () -> {
          fast.profiler().reset();
          fast.record("pay", 1200, 2);
        };
    try (Stub proxy = proxyThatAfterItsFirstAnswer(resetAndOvertake)) {
      Run run = Run.of("record", proxy.url(), "--duration=10ms", "--output=-");

      assertThat(run.status()).isZero();
      assertThat(run.err()).hasLineCount(1).contains(proxy.url() + " was reset or restarted");
      assertThat(durations(read(run.out()), "pay").count()).isEqualTo(1200);
    }
  }

  @Test
  void recordSaysThatAnInstanceWasPaused() {
    fast.profiler().pause();
    try {
      assertThat(Run.of("record", fast.url(), "--duration=10ms", "--output=-").err())
          .contains(fast.url() + " was paused");
    } finally {
      fast.profiler().resume();
    }
  }

  @Test
  void recordKeepsTheOthersIfAnInstanceDiesMeanwhile() throws IOException {
    Path file = folder.resolve("recorded.json");
    AtomicInteger requests = new AtomicInteger();
    String snapshot = Run.of("report", slowUrl(), "--format=snapshot").result();
    try (Stub dying =
        new Stub(e -> Stub.answer(e, requests.getAndIncrement() == 0 ? 200 : 503, snapshot))) {
      assertThat(
              Run.of("record", fast.url(), dying.url(), "-d", "10ms", "-o", file.toString())
                  .refusal())
          .contains(dying.url(), "503");
      assertThat(file).content().contains("source-missing");
    }
  }

  @Test
  void consoleWithoutATerminalSaysSo() {
    assertThat(Run.of("console", fast.url()).refusal()).contains("needs a terminal");
  }

  private static Stub proxyThatAfterItsFirstAnswer(Runnable action) throws IOException {
    AtomicInteger requests = new AtomicInteger();
    return new Stub(
        exchange -> {
          String body;
          try (var in = URI.create(fast.url() + exchange.getRequestURI()).toURL().openStream()) {
            body = new String(in.readAllBytes(), StandardCharsets.UTF_8);
          }
          if (requests.getAndIncrement() == 0) {
            action.run();
          }
          Stub.answer(exchange, 200, body);
        });
  }
}
