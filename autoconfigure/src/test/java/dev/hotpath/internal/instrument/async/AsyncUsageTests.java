package dev.hotpath.internal.instrument.async;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.hotpath.FunctionRow;
import dev.hotpath.Measure;
import dev.hotpath.Profiler;
import dev.hotpath.internal.present.format.Format;
import dev.hotpath.internal.present.format.Options;
import dev.hotpath.internal.present.snapshot.SnapshotMerger;
import dev.hotpath.internal.report.LiveProfile;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.query.TypedReport;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.test.HotpathAssertions;
import dev.hotpath.testing.TestApp;
import dev.hotpath.testing.VirtualThreads;
import dev.hotpath.testing.Workers;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** The bytes and CPU time of asynchronous methods, on real pools and schedulers. */
@SuppressWarnings("FutureReturnValueIgnored")
class AsyncUsageTests {

  private static final int MEGABYTE = 1 << 20;
  private static final int CALLS = 20;
  private static final int STEPS = 4;

  /** The CPU time that {@link #work} spends for each megabyte. */
  private static final long CPU_NS = 4_000_000;

  private static final Query EVERYTHING = Query.everything(Percentile.DEFAULTS);
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  @SuppressWarnings("UnusedVariable") // Keeps the arrays from being optimised away.
  private static volatile byte[] kept;

  private static TestApp app;
  private static Jobs jobs;
  private static ExecutorService pool;
  private static Scheduler scheduler;

  /** Each method runs what it is given, so that a test can say what a call does. */
  @EnableAsync
  static class Jobs {
    @Measure
    <T> CompletableFuture<T> small(Supplier<CompletableFuture<T>> body) {
      return body.get();
    }

    @Measure
    <T> CompletableFuture<T> large(Supplier<CompletableFuture<T>> body) {
      return body.get();
    }

    @Measure
    <T> Mono<T> mono(Supplier<Mono<T>> body) {
      return body.get();
    }

    @Measure
    <T> Flux<T> flux(Supplier<Flux<T>> body) {
      return body.get();
    }

    @Measure
    Future<?> plainFuture(Future<?> result) {
      return result;
    }

    @Async
    @Measure
    void inBackground(Runnable body) {
      body.run();
    }
  }

  @BeforeAll
  static void start() {
    app =
        TestApp.plain(Jobs.class)
            .with("profiling.allocation.enabled=true", "profiling.cpu.enabled=true")
            .start();
    jobs = app.bean(Jobs.class);
    pool = app.bean(Profiler.class).flow().executor("shared", Executors.newFixedThreadPool(2));
    scheduler = Schedulers.newParallel("shared", 2);
  }

  @AfterAll
  static void stop() {
    scheduler.dispose();
    pool.shutdownNow();
    app.close();
  }

  @BeforeEach
  void reset() {
    app.bean(Profiler.class).reset();
  }

  @Test
  void futuresThatShareAPoolEachGetTheirOwn() {
    repeat(
        () ->
            CompletableFuture.allOf(
                jobs.small(() -> inSteps(MEGABYTE, pool)),
                jobs.large(() -> inSteps(4 * MEGABYTE, pool))));

    assertUsed("small", 1, 1);
    assertUsed("large", 4, 4);
  }

  @Test
  void publishersThatShareASchedulerEachGetTheirOwn() {
    repeat(
        () ->
            Mono.when(
                    jobs.mono(() -> inSteps(MEGABYTE).then()),
                    jobs.flux(() -> inSteps(4 * MEGABYTE)))
                .toFuture());

    assertUsed("mono", 1, 1);
    assertUsed("flux", 4, 4);
  }

  @Test
  void aCallerIncludesItsCalleeButNotInItsSelfBytes() {
    repeat(
        () ->
            jobs.large(
                () ->
                    inSteps(3 * MEGABYTE, pool)
                        .thenCompose(unused -> jobs.small(() -> inSteps(MEGABYTE, pool)))));

    assertUsed("small", 1, 1);
    assertUsed("large", 4, 3);
  }

  @Test
  void workDownstreamOfAPublisherBelongsToItsCaller() {
    repeat(
        () ->
            jobs.mono(
                    () ->
                        jobs.flux(() -> inSteps(MEGABYTE))
                            .map(unused -> work(3 * MEGABYTE / STEPS))
                            .then())
                .toFuture());

    assertUsed("flux", 1, 1);
    assertUsed("mono", 4, 3);
  }

  @Test
  void theCallersLaterStagesAreNotCharged() {
    repeat(
        () ->
            jobs.small(() -> inSteps(MEGABYTE, pool))
                .thenApplyAsync(unused -> work(MEGABYTE), pool));

    assertUsed("small", 1, 1);
  }

  @Test
  void theMethodsOwnWorkAndWorkAfterADelayAreCharged() {
    repeat(
        () ->
            jobs.mono(
                    () -> {
                      work(MEGABYTE);
                      return Mono.delay(Duration.ofMillis(1)).map(unused -> work(MEGABYTE));
                    })
                .toFuture());

    assertUsed("mono", 2, 2);
  }

  @Test
  void aTaskThatStartsBeforeTheSubscriptionIsCharged() {
    repeat(() -> jobs.mono(() -> Mono.fromFuture(inSteps(MEGABYTE, pool))).toFuture());

    assertUsed("mono", 1, 1);
  }

  @Test
  void aRecursionCountsOnceInTheTotal() {
    repeat(() -> jobs.small(() -> jobs.small(() -> inSteps(MEGABYTE, pool))));

    assertThat(row("small", 2 * CALLS).allocatedBytes())
        .isCloseTo((long) CALLS * MEGABYTE, withinPercentage(5));
  }

  @Test
  void aFailedCallKeepsWhatItUsed() {
    repeat(
        () ->
            jobs.small(
                    () ->
                        inSteps(MEGABYTE, pool)
                            .thenCompose(unused -> CompletableFuture.failedFuture(new Error())))
                .exceptionally(failure -> null));

    assertUsed("small", 1, 1);
    assertThat(row("small", CALLS).errors()).isEqualTo(CALLS);
  }

  @Test
  void anAsyncMethodGetsTheTasksThatItWaitsFor() {
    for (int round = 0; round < 2; round++) {
      reset();
      for (int i = 0; i < CALLS; i++) {
        jobs.inBackground(
            () -> {
              work(MEGABYTE);
              inSteps(MEGABYTE, pool).join();
            });
      }
      row("inBackground", CALLS);
    }

    assertUsed("inBackground", 2, 2);
  }

  @Test
  void aFutureThatAnUnwatchedThreadCompletesIsMarked() {
    jobs.small(() -> inSteps(MEGABYTE, pool)).join();
    CompletableFuture<Object> result = new CompletableFuture<>();
    jobs.large(() -> jobs.small(() -> result));
    onAnotherThread(() -> result.complete(work(MEGABYTE)));

    assertThat(row("small", 2).partlyFollowed()).isTrue();
    assertThat(row("small", 2).partlyFollowedCalls()).isEqualTo(1);
    assertThat(row("large", 1).partlyFollowed()).isTrue();
    assertThat(show(Format.JSON)).contains("\"partlyFollowed\":true");
    assertThat(show(Format.TABLE)).contains("Partly followed");
    assertThat(show(Format.CSV)).contains("partlyFollowedCalls");
    assertThat(show(Format.SNAPSHOT)).contains("\"partlyFollowedCalls\":1");
    Snapshot twice = new SnapshotMerger().add(snapshot()).add(snapshot()).result();
    assertThat(TypedReport.of(ReportData.of(twice, EVERYTHING)).functions())
        .extracting(FunctionRow::partlyFollowedCalls)
        .containsExactly(2L, 2L);
    assertThatThrownBy(
            () ->
                HotpathAssertions.assertThat(app.report())
                    .function("Jobs.small")
                    .hasMeanAllocationAtMost(Long.MAX_VALUE))
        .hasMessageContaining("could not be followed");
  }

  @Test
  void aPublisherThatAnUnwatchedThreadFeedsIsMarked() {
    Sinks.One<Object> sink = Sinks.one();
    CompletableFuture<Object> result =
        jobs.mono(() -> sink.asMono().publishOn(scheduler)).toFuture();
    onAnotherThread(() -> sink.tryEmitValue(work(MEGABYTE)).orThrow());
    result.join();

    assertThat(row("mono", 1).partlyFollowed()).isTrue();
  }

  @Test
  void callsThatAreNestedTooDeeplyAreMarked() {
    nest(32).join();
    assertThat(row("small", 32).partlyFollowed()).isFalse();

    nest(33).join();
    assertThat(row("small", 32 + 33).partlyFollowedCalls()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aPlainFutureIsMarkedUnlessItIsDone(boolean done) {
    FutureTask<Object> task = new FutureTask<>(Object::new);
    if (done) {
      task.run();
    }
    jobs.plainFuture(task);

    assertThat(row("plainFuture", 1).partlyFollowed()).isEqualTo(!done);
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void workOnAVirtualThreadIsMarked() {
    Executor virtual =
        app.bean(Profiler.class).flow().executor("virtual", VirtualThreads.executor());
    jobs.small(() -> CompletableFuture.runAsync(() -> {}, virtual).thenRunAsync(() -> {}, pool))
        .join();

    assertThat(row("small", 1).partlyFollowed()).isTrue();
  }

  /** Starts all calls before any is awaited. The first round loads classes and is not kept. */
  private void repeat(Supplier<CompletableFuture<?>> call) {
    for (int calls : new int[] {2, CALLS}) {
      reset();
      List<CompletableFuture<?>> started = new ArrayList<>();
      for (int i = 0; i < calls; i++) {
        started.add(call.get());
      }
      started.forEach(CompletableFuture::join);
      Workers.until(() -> app.report().inflight().isEmpty());
    }
  }

  /** Each step is a task of its own, so that the calls take turns on each thread. */
  private static CompletableFuture<Integer> inSteps(int bytes, Executor executor) {
    CompletableFuture<Integer> result = CompletableFuture.completedFuture(0);
    for (int i = 0; i < STEPS; i++) {
      result = result.thenApplyAsync(unused -> work(bytes / STEPS), executor);
    }
    return result;
  }

  private static Flux<Integer> inSteps(int bytes) {
    return Flux.range(0, STEPS)
        .concatMap(step -> Mono.fromCallable(() -> work(bytes / STEPS)).subscribeOn(scheduler));
  }

  private static CompletableFuture<Integer> nest(int depth) {
    return depth == 0 ? CompletableFuture.completedFuture(0) : jobs.small(() -> nest(depth - 1));
  }

  private static int work(int bytes) {
    long until = THREADS.getCurrentThreadCpuTime() + CPU_NS * bytes / MEGABYTE;
    kept = new byte[bytes];
    while (THREADS.getCurrentThreadCpuTime() < until) {
      Thread.onSpinWait();
    }
    return bytes;
  }

  private static void onAnotherThread(Runnable work) {
    try (Workers workers = new Workers()) {
      workers.start("unwatched", work::run);
      workers.join();
    }
  }

  private static void assertUsed(String method, long megabytes, long ownMegabytes) {
    FunctionRow row = row(method, CALLS);
    assertThat(row.allocation().count()).isEqualTo(CALLS);
    assertThat(row.allocation().meanBytes()).isCloseTo(megabytes * MEGABYTE, withinPercentage(5));
    assertThat(row.allocation().maxBytes()).isCloseTo(megabytes * MEGABYTE, withinPercentage(25));
    assertThat(row.selfAllocatedBytes())
        .isCloseTo(CALLS * ownMegabytes * MEGABYTE, withinPercentage(5));
    // Handing a task over takes CPU time too, and how much depends on the machine.
    assertThat(row.meanCpuNs()).isBetween(megabytes * CPU_NS * 9 / 10, megabytes * CPU_NS * 2);
    assertThat(row.partlyFollowed()).isFalse();
    assertThat(row.partlyFollowedCalls()).isNull();
  }

  private static Snapshot snapshot() {
    return app.bean(LiveProfile.class).read(ReadRequest.of(Sections.LISTED, null));
  }

  private static String show(Format format) {
    Options options = Options.of(format, EVERYTHING).withSection(Sections.FUNCTIONS);
    return new String(options.toBytes(snapshot()), StandardCharsets.UTF_8);
  }

  private static FunctionRow row(String method, long calls) {
    String name = "Jobs." + method;
    Workers.until(() -> app.report().function(name).map(FunctionRow::calls).orElse(0L) >= calls);
    return app.row(name);
  }
}
