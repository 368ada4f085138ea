package dev.hotpath.internal.instrument.async;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.Flow;
import dev.hotpath.FutureRow;
import dev.hotpath.Guard;
import dev.hotpath.InflightRow;
import dev.hotpath.internal.instrument.flow.Heap;
import dev.hotpath.internal.instrument.inflight.InflightSource;
import dev.hotpath.internal.instrument.manual.NoopProfiler;
import dev.hotpath.internal.instrument.manual.Watchers;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.testing.TestProfiler;
import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@SuppressWarnings("FutureReturnValueIgnored")
@Tag("slow")
class FutureTests {

  private final TestProfiler test = new TestProfiler();
  private final Flow flow = test.profiler.flow();

  @Test
  void eachOutcomeIsCountedOnceWithItsDuration() {
    List<CompletableFuture<String>> futures =
        Stream.generate(() -> flow.future("quote", new CompletableFuture<String>()))
            .limit(4)
            .toList();
    test.clock.advance(10);
    futures.get(0).complete("done");
    test.clock.advance(10);
    futures.get(1).completeExceptionally(new IllegalStateException());
    test.clock.advance(10);
    futures.get(2).cancel(true);

    FutureRow row = row();
    assertThat(
            List.of(row.started(), row.pending(), row.completed(), row.failed(), row.cancelled()))
        .containsExactly(4L, 1L, 1L, 1L, 1L);
    assertThat(row.duration().totalNs()).isEqualTo(60);
    assertThat(row.duration().maxNs()).isEqualTo(30);
    assertThat(futures.get(3)).isNotDone();
  }

  @Test
  void theCallerGetsTheSameFutureOnAndOff() {
    CompletableFuture<String> future = new CompletableFuture<>();

    assertThat(flow.future("quote", future)).isSameAs(future);
    assertThat(NoopProfiler.INSTANCE.flow().future("quote", future)).isSameAs(future);
    assertThat(row().duration()).isNull();
  }

  @Test
  void whoeverSeesTheResultFindsItInTheReport() {
    CompletableFuture<String> future = flow.future("quote", new CompletableFuture<>());
    AtomicReference<FutureRow> seen = new AtomicReference<>();
    // Later dependents run first, as do threads that wait in join.
    future.thenRun(() -> seen.set(row()));

    future.complete("done");

    assertThat(seen.get().completed()).isEqualTo(1);
    assertThat(seen.get().duration().count()).isEqualTo(1);
    assertThat(row().completed()).isEqualTo(1);
  }

  @Test
  void unnamedFuturesAreLabelledByFileAndLine() {
    flow.future(CompletableFuture.completedFuture(1));

    assertThat(row().name()).matches("FutureTests\\.java:\\d+");
  }

  @Test
  void onlyLoggedFuturesKeepTheirValues() {
    flow.future("quote", CompletableFuture.completedFuture("secret"));
    CompletableFuture<String> future = flow.logged().future("quote", new CompletableFuture<>());
    test.clock.advance(Duration.ofSeconds(2));
    future.complete("42 EUR");

    List<Row> values = test.details("quote", null).require(CallsSection.VALUES);
    assertThat(values).extracting(row -> row.get(CallsSection.VALUE)).containsExactly("42 EUR");
    assertThat(Instant.parse(values.get(0).require(CallsSection.RECEIVED_AT)))
        .isEqualTo(Instant.parse(values.get(0).require(CallsSection.SENT_AT)).plusSeconds(2));
  }

  @Test
  void pendingFuturesOutlastResetsAndWindows() {
    flow.future("gone", CompletableFuture.completedFuture(1));
    CompletableFuture<String> future = flow.future("quote", new CompletableFuture<>());
    test.profiler.reset();
    test.pass(Duration.ofSeconds(90));

    assertThat(test.report(Window.ONE_MINUTE).futures().get(0).pending()).isEqualTo(1);
    future.complete("late");
    assertThat(row().started()).isZero();
    assertThat(row().duration().maxNs()).isEqualTo(Duration.ofSeconds(90).toNanos());
  }

  @Test
  void pendingFutureIsInFlightBelowTheCallThatBeganIt() {
    Watchers watchers = test.profiler.flow().watchers();
    test.recorder
        .collector()
        .add(
            new InflightSource(
                test.recorder, watchers.pending(), watchers.executors(), Duration.ofDays(1)));
    CompletableFuture<String> future = new CompletableFuture<>();

    try (Guard checkout = test.profiler.guard("checkout")) {
      flow.future("quote", future);
      assertThat(test.profiler.report().inflight().get(0).children())
          .extracting(InflightRow::name)
          .containsExactly("quote");
    }
    future.complete("done");

    assertThat(test.profiler.report().inflight()).isEmpty();
  }

  @Test
  void nothingIsWatchedWhilePaused() {
    test.profiler.pause();
    flow.future("quote", new CompletableFuture<>());

    assertThat(test.profiler.report().futures()).isEmpty();
  }

  @Test
  void futureThatNobodyCanEndCountsAsAbandoned() {
    flow.future("quote", new CompletableFuture<>());

    Awaitility.await()
        .pollInSameThread()
        .until(
            () -> {
              System.gc();
              return row().abandoned() == 1;
            });
    assertThat(row().pending()).isZero();
  }

  @Test
  void millionFinishedFuturesLeaveNothingBehind() {
    finish(1, 20_000);
    long before = retainedBytes();

    finish(10, 100_000);

    assertThat(row().completed()).isEqualTo(1_020_000);
    assertThat(row().pending()).isZero();
    // Less than a byte each; a single object for each would take sixteen.
    assertThat(retainedBytes() - before).isLessThan(1_000_000);
  }

  @Test
  void flowWorksWithoutReactorAndKotlin() throws Exception {
    List<URL> kept = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      File file = new File(entry);
      if (!entry.isEmpty() && !file.getName().matches("(reactor|reactive|kotlin).*")) {
        kept.add(file.toURI().toURL());
      }
    }

    try (URLClassLoader without =
        new URLClassLoader(kept.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      assertThat(without.getResource("reactor/core/publisher/Mono.class")).isNull();
      Class<?> scenario = without.loadClass(WithoutReactor.class.getName());
      ((Runnable) scenario.getConstructor().newInstance()).run();
    }
  }

  private void finish(int bursts, int size) {
    for (int burst = 0; burst < bursts; burst++) {
      List<CompletableFuture<Integer>> futures = new ArrayList<>();
      for (int i = 0; i < size; i++) {
        futures.add(flow.future("quote", new CompletableFuture<>()));
      }
      futures.forEach(future -> future.complete(1));
    }
  }

  private long retainedBytes() {
    test.profiler.report();
    return Heap.retainedBytes();
  }

  private FutureRow row() {
    List<FutureRow> rows = test.profiler.report().futures();
    assertThat(rows).hasSize(1);
    return rows.get(0);
  }
}
