package dev.hotpath.internal.report.finding;

import static dev.hotpath.internal.instrument.sampling.MadeUpStacks.MILLISECOND;
import static dev.hotpath.internal.instrument.sampling.MadeUpStacks.SLEEP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hotpath.ActivityRow;
import dev.hotpath.FindingRow;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingCalls;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.instrument.sampling.MadeUpStacks;
import dev.hotpath.internal.record.row.Operations;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each rule with a case that draws its finding, and a healthy twin that draws none at all. */
class FindingsTests {

  private static final String OWN = "com.acme.Cart.total:41";
  private static final String LINE = "com.acme.Cart.total(Cart.java:41)";
  private static final String DISPATCH = "org.example.Dispatcher.dispatch";

  private static final String MEASURING = "io.micrometer.core.instrument.Timer.record";

  private final MadeUpStacks app = new MadeUpStacks();
  private final Operations statements = app.test.recorder.addSection(Sections.SQL, List.of());
  private final OutgoingCalls remote =
      new OutgoingCalls(app.test.recorder, "http", OutgoingKind.of(Activity.HTTP, "Ask once."));

  @Test
  void oneCauseInTwoRootsIsOneHotspotFinding() {
    app.requests("GET /a", 100, i -> app.spend(20, SLEEP, OWN));
    app.requests(
        "GET /b",
        100,
        i -> {
          app.spend(10, SLEEP, OWN);
          app.spend(10, DISPATCH);
        });

    FindingRow finding = only("hotspot");
    assertThat(finding.roots()).containsExactly("GET /a", "GET /b");
    assertThat(finding.location()).isEqualTo(LINE);
    assertThat(finding.lostNs()).isCloseTo(3000 * MILLISECOND, within(150 * MILLISECOND));
    assertThat(finding.percent()).isCloseTo(75, within(4.0));
    assertThat(finding.message()).contains("GET /a and GET /b spend", "in Thread.sleep");
    assertThat(finding.remedy()).startsWith("Remove the sleep.");
  }

  @Test
  void fastRequestsHaveNoFindingHoweverMany() {
    app.requests(
        "GET /",
        10_000,
        i -> {
          app.spend(0.5, OWN);
          app.spend(0.5, "com.fasterxml.jackson.databind.ObjectWriter.writeValue");
        });

    assertThat(app.report().hotspots()).hasSize(2);
    assertThat(app.report().findings()).isEmpty();
  }

  @Test
  void aKnownCauseHasItsOwnRemedyAndCountsAtASmallerCost() {
    app.requests(
        "GET /",
        2000,
        i -> {
          app.spend(0.5, "java.util.regex.Pattern.compile", "java.lang.String.matches", OWN);
          app.spend(1.5, DISPATCH);
        });

    assertThat(only("hotspot").remedy()).contains("Keep a Pattern in a static final field");
  }

  @Test
  void aFindingNeedsTwentySamples() {
    app.requests("GET /", 1, i -> app.spend(150, SLEEP, OWN));

    assertThat(app.report().hotspots()).hasSize(1);
    assertThat(app.report().findings()).isEmpty();
  }

  @Test
  void aFirstRequestThatLoadsClassesIsNoFinding() {
    app.requests(
        "GET /",
        50,
        i -> {
          app.spend(i == 0 ? 10 : 0, OWN);
          app.loadClasses(i == 0 ? 800 : 0);
          app.spend(i == 0 ? 400 : 0, "java.lang.ClassLoader.loadClass", OWN);
          app.spend(i == 0 ? 600 : 1, OWN);
        });

    assertThat(app.report().routes().get(0).activities())
        .extracting(ActivityRow::activity)
        .contains("class-loading");
    assertThat(app.report().findings()).isEmpty();
  }

  @Test
  void aLookupThatFailsOnEveryRequestIsAFindingWithItsLine() {
    app.requests(
        "GET /",
        200,
        i -> {
          app.spend(4, "java.lang.ClassLoader.loadClass", "java.lang.Class.forName", OWN);
          app.spend(4, DISPATCH);
        });

    FindingRow finding = only("hotspot");
    assertThat(finding.location()).isEqualTo(LINE);
    assertThat(finding.message()).contains("in Class.forName");
  }

  @Test
  void aCauseInOneRequestOfFortyIsASlowTail() {
    app.requests(
        "GET /",
        800,
        i -> {
          app.spend(4, DISPATCH);
          app.spend(i % 40 == 39 ? 60 : 0, OWN);
        });

    FindingRow finding = only("slow-tail");
    assertThat(finding.location()).isEqualTo(LINE);
    assertThat(finding.lostNs()).isCloseTo(1200 * MILLISECOND, within(150 * MILLISECOND));
    assertThat(app.report().routes().get(0).slowActivities().get(0).activity())
        .isEqualTo("application");
  }

  @Test
  void waitingForAMonitorIsLockContention() {
    app.requests(
        "GET /",
        100,
        i -> {
          app.blockFor(5, i % 3 == 0 ? "com.acme.Cart.total:42" : OWN);
          app.spend(20, DISPATCH);
        });

    assertThat(only("lock-contention").location()).isEqualTo(LINE);
  }

  @Test
  void manyLikeStatementsAreAnNPlusOneThatLosesAllButOne() {
    app.requests("GET /", 10, i -> IntStream.range(0, 20).forEach(n -> statement("select ?", 1)));

    FindingRow finding = only("n-plus-one");
    assertThat(finding.lostNs()).isCloseTo(190 * MILLISECOND, within(MILLISECOND));
    assertThat(finding.message()).contains("'select ?' about 20 times in each of 10 calls");
    assertThat(finding.remedy()).isEqualTo("Join.");
  }

  @Test
  void timeSpentMeasuringIsNamedAsThatAndNotAsTheLibrarysOwn() {
    app.requests("GET /", 50, i -> app.spend(30, MEASURING, "org.example.Template.query", OWN));

    assertThat(only("hotspot").message()).contains("being measured by metrics, tracing or Hotpath");
  }

  @Test
  void measuringAnNPlusOneIsNoSecondFinding() {
    app.requests(
        "GET /",
        10,
        i ->
            IntStream.range(0, 20)
                .forEach(
                    n -> {
                      statement("select ?", 2);
                      app.spend(2, MEASURING, OWN);
                    }));

    assertThat(app.report().routes().get(0).activities())
        .extracting(ActivityRow::activity)
        .contains("instrumentation");
    only("n-plus-one");
  }

  @Test
  void slowConnectionsOfAPoolThatWasNeverEmptyAreNoSlowTail() {
    app.requests(
        "GET /",
        800,
        i -> {
          app.spend(4, DISPATCH);
          app.spend(i % 40 == 39 ? 60 : 0, "com.zaxxer.hikari.pool.HikariPool.getConnection", OWN);
        });

    assertThat(app.report().routes().get(0).slowActivities().get(0).activity())
        .isEqualTo("connection-wait");
    assertThat(app.report().findings()).isEmpty();
  }

  @Test
  void aFewQuickStatementsAreNoFinding() {
    app.requests(
        "GET /",
        500,
        i -> {
          IntStream.range(0, 3).forEach(n -> statement("select ?", i == 0 ? 90 : 2));
          app.spend(1, DISPATCH);
        });

    assertThat(app.report().hotspots()).anyMatch(hotspot -> hotspot.samples() > 0);
    assertThat(app.report().findings()).isEmpty();
  }

  @Test
  void aStatementThatIsUsuallySlowIsNamedWithItsLine() {
    app.requests("GET /", 10, i -> statement("select * from big", 80));

    FindingRow finding = only("slow-statement");
    assertThat(List.of(finding.subject(), finding.location()))
        .containsExactly("select * from big", LINE);
  }

  @Test
  void callsOneAfterAnotherLoseAllButTheLongest() {
    app.requests(
        "GET /",
        10,
        i -> {
          for (int millis : List.of(30, 20, 10)) {
            OutgoingCall call = remote.enter("GET host/" + millis);
            app.spend(millis, OWN);
            call.end();
          }
        });

    assertThat(only("sequential-calls").lostNs()).isCloseTo(300 * MILLISECOND, within(MILLISECOND));
  }

  @Test
  void theSameCallsSideBySideAreNoFinding() {
    app.requests(
        "GET /",
        10,
        i -> {
          List<OutgoingCall> calls = new ArrayList<>();
          for (String name : List.of("a", "b", "c")) {
            calls.add(remote.enter("GET host/" + name));
            calls.get(calls.size() - 1).detach();
          }
          app.spend(
              30,
              "jdk.internal.misc.Unsafe.park",
              "java.util.concurrent.locks.LockSupport.park",
              "java.util.concurrent.CompletableFuture.join",
              OWN);
          calls.forEach(OutgoingCall::end);
        });

    assertThat(app.report().hotspots()).anyMatch(hotspot -> hotspot.samples() > 0);
    assertThat(app.report().findings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"8, 1", "0, 0"})
  void collectorPausesAreTheirOwnActivityAndFinding(int pauseMillis, int findings) {
    app.requests(
        "GET /",
        50,
        i -> {
          app.spend(10, DISPATCH);
          app.test.clock.collectGarbage(pauseMillis * MILLISECOND);
        });

    assertThat(app.report().findings())
        .hasSize(findings)
        .allMatch(
            finding ->
                finding.kind().equals("gc-pause")
                    && finding.location() == null
                    && finding.lostNs() == 400 * MILLISECOND);
  }

  @ParameterizedTest
  @CsvSource({"20, 1", "1, 0"})
  void tasksThatQueueLongerThanTheyRunSaturateTheirExecutor(int atOnce, int findings)
      throws Exception {
    ExecutorService bare = Executors.newFixedThreadPool(1);
    ExecutorService pool = app.test.profiler.flow().executor("mail", bare);
    for (int round = 0; round < 20 / atOnce; round++) {
      CountDownLatch submitted = new CountDownLatch(1);
      for (int i = 0; i < atOnce; i++) {
        var unused =
            pool.submit(
                () -> {
                  submitted.await();
                  app.test.clock.advance(10 * MILLISECOND);
                  return null;
                });
      }
      submitted.countDown();
      bare.submit(() -> {}).get();
    }
    pool.shutdown();

    assertThat(app.report().findings())
        .hasSize(findings)
        .allMatch(
            finding ->
                finding.kind().equals("executor-saturated") && finding.subject().equals("mail"));
  }

  @Test
  void aRequestThatWaitsForQueuedTasksLosesThatTimeOnce() {
    ExecutorService pool =
        app.test.profiler.flow().executor("prices", Executors.newFixedThreadPool(1));
    app.requests(
        "GET /",
        50,
        i -> {
          app.spend(
              0,
              "java.util.concurrent.locks.LockSupport.park",
              "java.util.concurrent.CompletableFuture.join",
              "com.acme.Prices.all:7");
          CompletableFuture<Void> submitted = new CompletableFuture<>();
          CompletableFuture<?>[] tasks = new CompletableFuture<?>[10];
          for (int task = 0; task < tasks.length; task++) {
            tasks[task] =
                CompletableFuture.runAsync(
                    () -> {
                      submitted.join();
                      app.spend(10, "com.acme.Prices.one:9");
                    },
                    pool);
          }
          submitted.complete(null);
          CompletableFuture.allOf(tasks).join();
        });
    pool.shutdown();

    FindingRow finding = only("executor-saturated");
    assertThat(finding.location()).isEqualTo("com.acme.Prices.all(Prices.java:7)");
    assertThat(finding.roots()).containsExactly("GET /");
    // With ten threads, each request would take 10 ms rather than 100.
    assertThat(finding.lostNs()).isBetween(50 * 75 * MILLISECOND, 50 * 90 * MILLISECOND);
  }

  private void statement(String sql, double millis) {
    OutgoingCall call =
        OutgoingCall.enter(
            app.test.recorder, statements.named(sql), OutgoingKind.of(Activity.SQL, "Join."));
    app.spend(millis, "org.h2.Statement.execute", OWN);
    call.end();
  }

  private FindingRow only(String kind) {
    List<FindingRow> findings = app.report().findings();
    assertThat(findings).extracting(FindingRow::kind).as("%s", findings).containsExactly(kind);
    return findings.get(0);
  }
}
