package dev.hotpath.internal.instrument.sampling;

import static dev.hotpath.internal.instrument.sampling.MadeUpStacks.MILLISECOND;
import static dev.hotpath.internal.instrument.sampling.MadeUpStacks.SLEEP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hotpath.HotspotRow;
import dev.hotpath.Warning;
import dev.hotpath.internal.instrument.root.CallContext;
import dev.hotpath.internal.instrument.root.CallScope;
import dev.hotpath.internal.instrument.sampling.SimulatedThreads.Call;
import dev.hotpath.internal.instrument.sampling.SimulatedThreads.Phase;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Seeded simulations at the default budget, with stacks that cost half a millisecond. Each
 * tolerance is about three standard errors of the samples taken, so that a bias would show.
 */
class UnbiasedSharesTests {
  private static final String LINE = "com.acme.Shop.run:";

  private final MadeUpStacks app = new MadeUpStacks();
  private final Random random = new Random(2);

  UnbiasedSharesTests() {
    app.stackNs = MILLISECOND / 2;
  }

  /** Calls with no jitter at all would fall into step with ticks that had none. */
  @ParameterizedTest
  @CsvSource({"1, 0.5", "100, 0.5", "20000, 0.5", "10, 0", "25, 0", "50, 0", "100, 0"})
  void shortLongAndPeriodicCallsGetTheirTrueShares(double millis, double jitter) {
    app.requests(
        "GET /",
        (int) (200_000 / millis),
        i -> {
          double duration = millis * (1 + jitter * (random.nextDouble() - 0.5));
          app.spend(0.1 * duration, SLEEP, LINE + 1);
          app.spend(0.6 * duration, LINE + 2);
          app.spend(0.3 * duration, SLEEP, LINE + 3);
        });

    assertThat(percent(1)).isCloseTo(10, within(1.5));
    assertThat(percent(2)).isCloseTo(60, within(2.2));
    assertThat(percent(3)).isCloseTo(30, within(2.2));
  }

  @Test
  void aWaitForATaskThatStartsAndEndsCountsLikeTheSleepAfterIt() {
    ExecutorService pool = Executors.newSingleThreadExecutor();
    app.requests(
        "GET /",
        5000,
        i -> {
          CallContext context = CallContext.current(app.test.recorder);
          CallScope task =
              CompletableFuture.supplyAsync(
                      () -> {
                        app.show(Thread.currentThread(), SLEEP, LINE + 9);
                        return context.makeCurrent();
                      },
                      pool)
                  .join();
          app.spend(
              20,
              "java.util.concurrent.locks.LockSupport.park",
              "java.util.concurrent.FutureTask.get",
              LINE + 1);
          CompletableFuture.runAsync(task::close, pool).join();
          app.spend(20, SLEEP, LINE + 2);
        });
    pool.shutdown();

    assertThat(percent(1)).isCloseTo(50, within(3.0));
    assertThat(percent(2)).isCloseTo(50, within(3.0));
  }

  /** One call in ten is slow, and the sampler prefers those. */
  @ParameterizedTest
  @CsvSource({"1, 50", "2, 50", "20, 500", "200, 5000"})
  void anyNumberOfThreadsGetsTheTrueShares(int count, double millis) {
    try (SimulatedThreads threads = new SimulatedThreads(app)) {
      for (int i = 0; i < count; i++) {
        threads.add(
            150_000,
            () ->
                new Call(
                    "GET /",
                    List.of(
                        new Phase(1, millis * random.nextDouble()),
                        new Phase(2, millis * 0.2),
                        new Phase(3, random.nextInt(10) == 0 ? millis * 5 : 0))));
      }
      threads.run();

      for (int line = 1; line <= 3; line++) {
        assertThat(percent(line)).isCloseTo(threads.truePercent(line), within(3.0));
      }
      assertThat(app.stacksTaken * app.stackNs)
          .isLessThan((app.report().elapsedNs() + SamplingBudget.SAVED_NS) / 100);
    }
  }

  @Test
  void fiveHundredRoutesAreEachExplainedByTheirOwnLine() {
    serve(500, 240_000);

    List<HotspotRow> hotspots = app.report().hotspots();
    assertThat(hotspots).hasSizeGreaterThan(460);
    assertThat(hotspots)
        .allMatch(
            hotspot ->
                SimulatedThreads.locationOf(Integer.parseInt(hotspot.root().substring(5)))
                    .equals(hotspot.location()));
  }

  @Test
  void amongFiveThousandRoutesTheCostliestAreExplainedAndTheBudgetIsNamed() {
    serve(5000, 120_000);

    assertThat(app.report().hotspots()).extracting(HotspotRow::root).contains("GET /1", "GET /2");
    assertThat(app.report().warnings())
        .filteredOn(warning -> warning.kind().equals("sampling-budget"))
        .singleElement()
        .extracting(Warning::message)
        .asString()
        .contains("hotpath why SOURCE --for 30s");
  }

  /** The first two routes get a hundredth of the requests each. */
  private void serve(int routes, double millis) {
    try (SimulatedThreads threads = new SimulatedThreads(app)) {
      for (int i = 0; i < 40; i++) {
        threads.add(
            millis,
            () -> {
              int route = 1 + random.nextInt(random.nextInt(50) == 0 ? 2 : routes);
              return new Call("GET /" + route, List.of(new Phase(route, 1000)));
            });
      }
      threads.run();
    }
  }

  private double percent(int line) {
    return app.report().hotspots().stream()
        .filter(hotspot -> SimulatedThreads.locationOf(line).equals(hotspot.location()))
        .mapToDouble(HotspotRow::percent)
        .sum();
  }
}
