package dev.hotpath.internal.instrument.method;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.Measure;
import dev.hotpath.Profiler;
import dev.hotpath.Warning;
import dev.hotpath.internal.report.LiveProfile;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestApp;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.AsyncConfigurer;
import org.springframework.scheduling.annotation.EnableAsync;

@SuppressWarnings("FutureReturnValueIgnored")
class FutureMethodTests {

  private static final FakeClock clock = new FakeClock();
  private static final Queue<Runnable> handedOver = new ArrayDeque<>();
  private static TestApp app;
  private static Quotes quotes;

  static class Quotes {
    @Measure(log = true)
    CompletionStage<String> stage(CompletionStage<String> result) {
      clock.advance(5);
      return result;
    }

    @Measure
    Future<String> future(Future<String> result) {
      return result;
    }

    @Async
    @Measure
    void send() {
      clock.advance(40);
    }

    @Async
    @Measure
    CompletableFuture<Integer> load() {
      clock.advance(40);
      return CompletableFuture.completedFuture(new byte[1_000_000].length);
    }
  }

  @EnableAsync
  static class Workers implements AsyncConfigurer {
    @Override
    public Executor getAsyncExecutor() {
      return handedOver::add;
    }
  }

  @BeforeAll
  static void start() {
    app =
        TestApp.plain(Quotes.class, Workers.class)
            .with(clock)
            .with("profiling.allocation.enabled=true")
            .start();
    quotes = app.bean(Quotes.class);
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  @BeforeEach
  void reset() {
    app.bean(Profiler.class).reset();
  }

  @Test
  void stageIsTimedUntilAnotherThreadCompletesIt() throws Exception {
    CompletableFuture<String> work = new CompletableFuture<>();

    app.bean(Profiler.class).measure("caller", () -> assertThat(quotes.stage(work)).isSameAs(work));
    clock.advance(100);
    assertThat(app.report().function("Quotes.stage")).isEmpty();
    assertThat(app.report().futures().get(0).name()).isEqualTo("Quotes.stage");
    assertThat(app.report().futures().get(0).pending()).isEqualTo(1);
    onAnotherThread(() -> work.complete("42"));

    assertThat(app.row("Quotes.stage").totalNs()).isEqualTo(105);
    assertThat(app.row("caller").totalNs()).isEqualTo(5);
    assertThat(app.report().futures().get(0).duration().totalNs()).isEqualTo(105);
    assertThat(latestCall().get(CallsSection.VALUE)).isEqualTo("42");
  }

  @Test
  void cancellingReachesTheWorkAndIsNoError() {
    CompletableFuture<String> work = new CompletableFuture<>();

    quotes.future(work).cancel(true);

    assertThat(work).isCancelled();
    assertThat(app.row("Quotes.future").cancelled()).isEqualTo(1);
    assertThat(app.row("Quotes.future").errors()).isZero();
  }

  @Test
  void failedStageIsAnErrorOfItsOwnCause() {
    quotes.stage(CompletableFuture.<String>failedStage(new IOException()).thenApply(s -> s));

    assertThat(app.row("Quotes.stage").errors()).isEqualTo(1);
    assertThat(latestCall().get(CallsSection.EXCEPTION)).isEqualTo("java.io.IOException");
    assertThat(app.report().warnings())
        .extracting(Warning::kind)
        .containsExactly("executor-not-watched");
  }

  @Test
  void resultThatCannotBeFollowedIsTimedUntilItIsReturned() {
    quotes.future(null);
    quotes.future(new FutureTask<>(() -> "never run"));

    assertThat(app.row("Quotes.future").calls()).isEqualTo(2);
    assertThat(app.report().futures()).isEmpty();
  }

  @Test
  void asyncMethodsAreTimedWhereTheyRunVoidOrNot() throws Exception {
    quotes.send();
    CompletableFuture<Integer> loaded = quotes.load();
    clock.advance(1000);
    assertThat(app.report().functions()).isEmpty();

    onAnotherThread(handedOver.remove());
    onAnotherThread(handedOver.remove());

    assertThat(loaded).isCompletedWithValue(1_000_000);
    assertThat(app.row("Quotes.send").totalNs()).isEqualTo(40);
    assertThat(app.row("Quotes.load").totalNs()).isEqualTo(40);
    assertThat(app.row("Quotes.load").allocatedBytes()).isBetween(1_000_000L, 1_020_000L);
    assertThat(app.row("Quotes.load").cpuNs()).isNull();
    assertThat(app.report().futures().get(0).completed()).isEqualTo(1);
  }

  private static Row latestCall() {
    ReadRequest scope = new ReadRequest(Set.of(Sections.CALLS), null, id -> id.contains(".stage("));
    Row details = app.bean(LiveProfile.class).read(scope).sections().get(Sections.CALLS).get(0);
    return details.require(CallsSection.RECENT).get(0);
  }

  private static void onAnotherThread(Runnable work) throws InterruptedException {
    Thread thread = new Thread(work);
    thread.start();
    thread.join();
  }
}
