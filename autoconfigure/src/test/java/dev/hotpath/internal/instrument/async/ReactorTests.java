package dev.hotpath.internal.instrument.async;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hotpath.Flow;
import dev.hotpath.FutureRow;
import dev.hotpath.Measure;
import dev.hotpath.Profiler;
import dev.hotpath.StreamRow;
import dev.hotpath.TreeNode;
import dev.hotpath.internal.instrument.root.CallContext;
import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestApp;
import dev.hotpath.testing.TestProfiler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.reactivestreams.Publisher;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.ConnectableFlux;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Schedulers;
import reactor.test.StepVerifier;
import reactor.test.StepVerifierOptions;
import reactor.test.publisher.TestPublisher;
import reactor.util.context.Context;

class ReactorTests {

  private static final FakeClock clock = new FakeClock();
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static TestApp app;
  private static Prices prices;

  /** Two ways to watch a publisher. */
  interface Watcher {
    <T> Mono<T> mono(Mono<T> source);

    <T> Flux<T> flux(Flux<T> source);
  }

  static class Prices implements Watcher {
    @Measure
    @Override
    public <T> Mono<T> mono(Mono<T> source) {
      return source;
    }

    @Measure
    @Override
    public <T> Flux<T> flux(Flux<T> source) {
      return source;
    }

    @Measure
    Mono<String> prepared(Runnable preparation) {
      preparation.run();
      return Mono.fromRunnable(() -> clock.advance(10));
    }

    @Measure
    Publisher<Integer> publisher(Publisher<Integer> source) {
      return source;
    }

    @Measure
    ConnectableFlux<Integer> hot() {
      return Flux.just(1).publish();
    }
  }

  record ByHand(Flow flow) implements Watcher {
    @Override
    public <T> Mono<T> mono(Mono<T> source) {
      return source.transform(flow.mono("by hand"));
    }

    @Override
    public <T> Flux<T> flux(Flux<T> source) {
      return source.transform(flow.flux("by hand"));
    }
  }

  @RestController
  static class Routes {
    @Measure
    @GetMapping("/price")
    Mono<String> price() {
      return Mono.delay(Duration.ofMillis(1)).doOnNext(tick -> clock.advance(70)).thenReturn("42");
    }

    @Measure
    @GetMapping(path = "/ticks", produces = "text/event-stream")
    Flux<String> ticks() {
      return Flux.just("a", "b").delayElements(Duration.ofMillis(1));
    }
  }

  @BeforeAll
  static void start() {
    app = TestApp.webFlux(Prices.class, Routes.class).with(clock).start();
    prices = app.bean(Prices.class);
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  @BeforeEach
  void reset() {
    app.bean(Profiler.class).reset();
  }

  static Stream<Named<Watcher>> onAndOff() {
    return Stream.of(
        Named.of("off", new Prices()),
        Named.of("annotation", prices),
        Named.of("operator", new ByHand(app.bean(Profiler.class).flow())));
  }

  @ParameterizedTest
  @MethodSource("onAndOff")
  void backPressureAndCancellationReachTheSource(Watcher watcher) {
    List<Long> requests = new ArrayList<>();
    TestPublisher<Integer> source = TestPublisher.create();

    StepVerifier.create(watcher.flux(source.flux().doOnRequest(requests::add)), 0)
        .expectSubscription()
        .thenRequest(2)
        .then(() -> source.next(1, 2))
        .expectNext(1, 2)
        .thenRequest(5)
        .thenCancel()
        .verify(PATIENCE);

    assertThat(requests).containsExactly(2L, 5L);
    source.assertWasCancelled();
  }

  @ParameterizedTest
  @MethodSource("onAndOff")
  void valuesErrorsAndEmptinessPassUnchanged(Watcher watcher) {
    Exception failure = new Exception();

    StepVerifier.create(watcher.mono(Mono.just(1))).expectNext(1).verifyComplete();
    StepVerifier.create(watcher.mono(Mono.empty())).verifyComplete();
    StepVerifier.create(watcher.mono(Mono.error(failure))).verifyErrorMatches(e -> e == failure);
    StepVerifier.create(watcher.flux(Flux.range(1, 3).concatWith(Mono.error(failure))))
        .expectNext(1, 2, 3)
        .verifyErrorMatches(e -> e == failure);
    StepVerifier.create(watcher.flux(Flux.range(1, 500)).filter(i -> i % 100 == 0), 5)
        .expectNext(100, 200, 300, 400, 500)
        .verifyComplete();
  }

  @ParameterizedTest
  @MethodSource("onAndOff")
  void sourceSeesTheSubscribersContextAndThread(Watcher watcher) {
    Context context = Context.of("tenant", "acme");
    Mono<List<Object>> seen =
        Mono.deferContextual(view -> Mono.just(List.of(view, Thread.currentThread())));

    for (Publisher<List<Object>> watched : List.of(watcher.mono(seen), watcher.flux(seen.flux()))) {
      StepVerifier.create(watched, StepVerifierOptions.create().withInitialContext(context))
          .expectNext(List.of(context, Thread.currentThread()))
          .verifyComplete();
    }
  }

  @ParameterizedTest
  @MethodSource("onAndOff")
  void sourceSeesTheContextOfASubscriberThatCameAfterTheConnection(Watcher watcher) {
    TestPublisher<Integer> source = TestPublisher.create();
    Flux<String> tenants =
        source.flux().flatMap(i -> Mono.deferContextual(view -> Mono.just(view.get("tenant"))));
    ConnectableFlux<String> shared = watcher.flux(tenants).publish();
    shared.connect();

    StepVerifier.create(shared.contextWrite(Context.of("tenant", "acme")))
        .then(() -> source.emit(1))
        .expectNext("acme")
        .expectComplete()
        .verify(PATIENCE);
  }

  @ParameterizedTest
  @MethodSource("onAndOff")
  void monoThatNeedsNoWaitingMayBeBlockedOnWhereWaitingIsForbidden(Watcher watcher) {
    Function<Callable<?>, Mono<?>> onEventLoop =
        work -> Mono.fromCallable(work).subscribeOn(Schedulers.parallel());
    Mono<Integer> ready = watcher.mono(watcher.mono(Mono.just(1)));
    RuntimeException failure = new ArithmeticException();

    assertThat(onEventLoop.apply(ready::block).block()).isEqualTo(1);
    assertThat(onEventLoop.apply(() -> ready.block(PATIENCE)).block()).isEqualTo(1);
    assertThat(onEventLoop.apply(watcher.mono(Mono.empty())::block).block()).isNull();
    StepVerifier.create(onEventLoop.apply(watcher.mono(Mono.error(failure))::block))
        .verifyErrorMatches(e -> e == failure && e.getSuppressed().length == 0);
    StepVerifier.create(onEventLoop.apply(watcher.mono(Mono.just(1).hide())::block))
        .verifyError(IllegalStateException.class);
  }

  @Test
  void monoThatIsBlockedOnWithoutASubscriptionCountsAllTheSame() {
    prices.mono(Mono.just(1)).block();
    prices.mono(Mono.empty()).block();
    assertThatThrownBy(prices.mono(Mono.error(new Exception()))::block)
        .hasCauseInstanceOf(Exception.class);

    assertThat(List.of(future().completed(), future().failed(), future().pending()))
        .containsExactly(2L, 1L, 0L);
    assertThat(app.row("Prices.mono").calls()).isEqualTo(3);
  }

  @Test
  void eachSubscriptionIsOneCallAndTheFirstHoldsTheMethodsOwnTime() {
    Mono<String> mono = prices.prepared(() -> clock.advance(5));
    clock.advance(1000);
    assertThat(app.report().functions()).isEmpty();
    assertThat(app.report().futures()).isEmpty();

    mono.block();
    mono.block();

    assertThat(app.row("Prices.prepared").calls()).isEqualTo(2);
    assertThat(app.row("Prices.prepared").maxNs()).isEqualTo(15);
    assertThat(app.row("Prices.prepared").minNs()).isEqualTo(10);
    assertThat(future().name()).isEqualTo("Prices.prepared");
    assertThat(future().duration().totalNs()).isEqualTo(25);
  }

  @Test
  void methodThatThrowsBeforeReturningIsOneError() {
    StepVerifier.create(Mono.defer(() -> prices.prepared(() -> List.of().get(0)))).verifyError();

    assertThat(app.row("Prices.prepared").errors()).isEqualTo(1);
  }

  @Test
  void monoEndsWithItsValueAndWhatFollowsIsNotItsTime() {
    Mono<Integer> mono = prices.mono(Mono.just(1).hide());

    mono.flux().doOnNext(value -> clock.advance(1000)).take(1).blockLast();

    assertThat(app.row("Prices.mono").maxNs()).isZero();
    assertThat(app.row("Prices.mono").cancelled()).isZero();
    assertThat(future().completed()).isEqualTo(1);
  }

  @Test
  void cancellationAndFailureCountOnceEach() {
    Sinks.One<Integer> late = Sinks.one();
    var subscription = prices.mono(late.asMono()).subscribe();
    assertThat(future().pending()).isEqualTo(1);
    subscription.dispose();
    late.tryEmitValue(1);
    prices.mono(Mono.error(new Exception())).onErrorComplete().block();

    assertThat(app.row("Prices.mono").calls()).isEqualTo(2);
    assertThat(app.row("Prices.mono").cancelled()).isEqualTo(1);
    assertThat(app.row("Prices.mono").errors()).isEqualTo(1);
    FutureRow row = future();
    assertThat(List.of(row.pending(), row.completed(), row.failed(), row.cancelled()))
        .containsExactly(0L, 0L, 1L, 1L);
  }

  @Test
  void activeFluxShowsItsItemsAndDemand() {
    TestPublisher<Integer> source = TestPublisher.create();

    StepVerifier.create(prices.flux(source.flux()), 5)
        .then(() -> clock.advance(30))
        .then(() -> source.next(1, 2))
        .expectNext(1, 2)
        .then(
            () ->
                assertThat(stream())
                    .extracting(StreamRow::active, StreamRow::items, StreamRow::demand)
                    .containsExactly(1L, 2L, 3L))
        .thenRequest(Long.MAX_VALUE)
        .then(() -> clock.advance(30))
        .then(source::complete)
        .verifyComplete();

    StreamRow row = stream();
    assertThat(List.of(row.active(), row.completed(), row.requested(), row.unbounded()))
        .containsExactly(0L, 1L, 5L, 1L);
    assertThat(row.firstItem().maxNs()).isEqualTo(30);
    assertThat(app.row("Prices.flux").totalNs()).isEqualTo(60);
  }

  @Test
  void publishersThatCannotBeReplacedAreTimedUntilTheyAreReturned() {
    Publisher<Integer> foreign = subscriber -> {};

    assertThat(prices.publisher(foreign)).isSameAs(foreign);
    assertThat(prices.hot().autoConnect().blockLast()).isEqualTo(1);
    assertThat(app.row("Prices.publisher").calls()).isEqualTo(1);
    assertThat(app.row("Prices.hot").calls()).isEqualTo(1);
    assertThat(Flux.from(prices.publisher(Flux.just(1, 2))).blockLast()).isEqualTo(2);
    assertThat(stream().items()).isEqualTo(2);
  }

  @Test
  void subscriptionsNestUnderTheCallInTheirContext() {
    Recorder recorder = app.bean(Recorder.class);
    Frame route = recorder.enter(recorder.functions().named("route")).detach();

    prices
        .flux(prices.prepared(() -> {}).flux())
        .contextWrite(Context.of(CallContext.class, new CallContext(recorder, null, route, null)))
        .blockLast();
    route.exit();

    TreeNode flux = app.report().tree().get(0).children().get(0);
    assertThat(flux.name()).isEqualTo("Prices.flux");
    assertThat(flux.selfNs()).isZero();
    assertThat(flux.children()).extracting(TreeNode::totalNs).containsExactly(10L);
  }

  @Test
  void loggedOperatorsKeepValuesAndUnnamedOnesTheirFileAndLine() {
    TestProfiler test = new TestProfiler();

    Flux.just("a", "b").transform(test.profiler.flow().logged().flux()).blockLast();
    Mono.just("c").transform(test.profiler.flow().mono()).block();

    String id = test.profiler.report().streams().get(0).id();
    assertThat(List.of(id, test.profiler.report().futures().get(0).id()))
        .allMatch(name -> name.matches("ReactorTests\\.java:\\d+"));
    assertThat(test.details(id, null).require(CallsSection.VALUES))
        .extracting(value -> value.get(CallsSection.VALUE))
        .containsExactly("b", "a");
  }

  @Test
  void webFluxHandlersAreTimedUntilTheirWorkEnds() {
    assertThat(app.get("/price").body()).isEqualTo("42");
    assertThat(app.get("/ticks").body()).matches("data: ?a\n\ndata: ?b\n\n");

    assertThat(app.row("Routes.price").totalNs()).isEqualTo(70);
    assertThat(future().completed()).isEqualTo(1);
    assertThat(stream().name()).isEqualTo("Routes.ticks");
    assertThat(stream().items()).isEqualTo(2);
    assertThat(stream().completed()).isEqualTo(1);
  }

  private static FutureRow future() {
    return app.report().futures().get(0);
  }

  private static StreamRow stream() {
    return app.report().streams().get(0);
  }
}
