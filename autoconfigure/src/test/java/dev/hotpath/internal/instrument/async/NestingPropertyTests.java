package dev.hotpath.internal.instrument.async;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.FunctionRow;
import dev.hotpath.MeasureAll;
import dev.hotpath.Profiler;
import dev.hotpath.Report;
import dev.hotpath.RouteRow;
import dev.hotpath.TreeNode;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestApp;
import dev.hotpath.testing.Workers;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Random nestings of blocking, asynchronous and reactive calls, served by real web servers. */
@Tag("slow")
class NestingPropertyTests {

  private static final int PROGRAMS = 150;

  enum Style {
    BLOCKING,
    FUTURE,
    MONO,
    FLUX
  }

  /** A call that works before each callee and after the last, and may change threads to do so. */
  record Step(Style style, boolean second, int hop, long work, List<Step> callees) {

    static Step random(Random random, int depth, List<Style> styles) {
      List<Step> callees = new ArrayList<>();
      for (int i = depth == 0 ? 0 : random.nextInt(3); i > 0; i--) {
        callees.add(random(random, depth - 1, styles));
      }
      Style style = styles.get(random.nextInt(styles.size()));
      return new Step(style, random.nextBoolean(), random.nextInt(4), random.nextInt(100), callees);
    }

    String name() {
      return "Steps." + style.name().toLowerCase(Locale.ROOT) + (second ? "B" : "A");
    }

    long selfNs() {
      return work * (callees.size() + 1);
    }

    long totalNs() {
      return selfNs() + callees.stream().mapToLong(Step::totalNs).sum();
    }

    Stream<Step> all() {
      return Stream.concat(Stream.of(this), callees.stream().flatMap(Step::all));
    }

    /** The time in which a call of this name was open. */
    long totalNs(String name) {
      return name.equals(name())
          ? totalNs()
          : callees.stream().mapToLong(c -> c.totalNs(name)).sum();
    }

    /** Whether a blocking caller waits for work that goes on without its thread. */
    boolean blocksOnAsync(boolean blockingCaller) {
      return style == Style.FUTURE
          || (blockingCaller && style != Style.BLOCKING)
          || callees.stream().anyMatch(callee -> callee.blocksOnAsync(style == Style.BLOCKING));
    }
  }

  @Test
  void reactiveRequestsCountEachNanosecondOnce() {
    check(TestApp.webFlux(Steps.class, Runner.class), "/reactive", 1);
  }

  @Test
  void blockingRequestsCountEachNanosecondOnce() {
    check(TestApp.mvc(Steps.class, Runner.class), "/blocking", 2);
  }

  private static void check(TestApp.Builder builder, String path, long seed) {
    Random random = new Random(seed);
    try (TestApp app = builder.with(new FakeClock()).start()) {
      for (int i = 0; i < PROGRAMS; i++) {
        List<Style> styles =
            i % 2 == 0 ? List.of(Style.values()) : List.of(Style.MONO, Style.FLUX, Style.BLOCKING);
        Step program = Step.random(random, 3, styles);
        app.bean(Runner.class).program = program;
        app.bean(Profiler.class).reset();
        assertThat(app.get(path).statusCode()).isEqualTo(200);
        Workers.until(() -> !app.report().routes().isEmpty() && app.report().inflight().isEmpty());
        check(app.report(), program, path.equals("/blocking"));
      }
    }
  }

  private static void check(Report report, Step program, boolean blockingRoot) {
    RouteRow route = report.routes().get(0);
    String seen = program + "\n" + describe(report.tree());
    assertThat(route.totalNs()).as(seen).isEqualTo(program.totalNs());
    assertThat(report.tree())
        .as(seen)
        .filteredOn(root -> root.name().equals(route.name()))
        .extracting(TreeNode::totalNs)
        .containsExactly(route.totalNs());
    for (FunctionRow row : report.functions()) {
      List<Step> steps = program.all().filter(step -> step.name().equals(row.name())).toList();
      assertThat(row.calls()).as(seen).isEqualTo(steps.size());
    }
    assertThat(report.functions().stream().mapToLong(FunctionRow::calls).sum())
        .isEqualTo(program.all().count());
    if (!program.blocksOnAsync(blockingRoot)) {
      assertThat(report.tree()).as(seen).hasSize(1);
      assertThat(route.selfNs()).as(seen).isZero();
      for (FunctionRow row : report.functions()) {
        Stream<Step> steps = program.all().filter(step -> step.name().equals(row.name()));
        assertThat(row.selfNs()).as(seen).isEqualTo(steps.mapToLong(Step::selfNs).sum());
        assertThat(row.totalNs()).as(seen).isEqualTo(program.totalNs(row.name()));
      }
    }
  }

  private static List<String> describe(List<TreeNode> nodes) {
    return nodes.stream()
        .map(node -> node.name() + " " + node.selfNs() + describe(node.children()))
        .toList();
  }

  @MeasureAll
  static class Steps {
    public void blockingA(Runnable body) {
      body.run();
    }

    public void blockingB(Runnable body) {
      body.run();
    }

    public CompletableFuture<Void> futureA(Supplier<CompletableFuture<Void>> body) {
      return body.get();
    }

    public CompletableFuture<Void> futureB(Supplier<CompletableFuture<Void>> body) {
      return body.get();
    }

    public Mono<Integer> monoA(Supplier<Mono<Integer>> body) {
      return body.get();
    }

    public Mono<Integer> monoB(Supplier<Mono<Integer>> body) {
      return body.get();
    }

    public Flux<Integer> fluxA(Supplier<Flux<Integer>> body) {
      return body.get();
    }

    public Flux<Integer> fluxB(Supplier<Flux<Integer>> body) {
      return body.get();
    }
  }

  @RestController
  static class Runner {
    private final Steps steps;
    private final FakeClock clock;
    private final Recorder recorder;
    volatile Step program;

    /** The profiler's own time counts for nobody, so the clock must not move while it works. */
    private void work(Step step) {
      Workers.until(
          () ->
              recorder.stacks().stream()
                  .noneMatch(
                      stack ->
                          stack.thread() != Thread.currentThread()
                              && !stack.openCalls().isEmpty()
                              && stack.thread().getState() == Thread.State.RUNNABLE));
      clock.advance(step.work);
    }

    Runner(Steps steps, FakeClock clock, Recorder recorder) {
      this.recorder = recorder;
      this.steps = steps;
      this.clock = clock;
    }

    @GetMapping("/blocking")
    void blocking() {
      run(program);
    }

    @GetMapping("/reactive")
    Mono<Integer> reactive() {
      return publish(program).subscribeOn(Schedulers.boundedElastic());
    }

    private void run(Step step) {
      if (step.style == Style.FUTURE) {
        future(step).join();
      } else if (step.style != Style.BLOCKING) {
        publish(step).block();
      } else if (step.second) {
        steps.blockingB(() -> runBody(step));
      } else {
        steps.blockingA(() -> runBody(step));
      }
    }

    private void runBody(Step step) {
      for (Step callee : step.callees) {
        work(step);
        run(callee);
      }
      work(step);
    }

    /** Its callees run before it returns, and the rest of its work on another thread. */
    private CompletableFuture<Void> future(Step step) {
      Supplier<CompletableFuture<Void>> body =
          () -> {
            for (Step callee : step.callees) {
              work(step);
              run(callee);
            }
            return CompletableFuture.runAsync(() -> work(step));
          };
      return step.second ? steps.futureB(body) : steps.futureA(body);
    }

    private Mono<Integer> publish(Step step) {
      return switch (step.style) {
        case BLOCKING -> Mono.fromRunnable(() -> run(step)).thenReturn(1);
        case FUTURE -> Mono.fromRunnable(() -> run(step)).thenReturn(1);
        case MONO ->
            step.second ? steps.monoB(() -> assemble(step)) : steps.monoA(() -> assemble(step));
        case FLUX -> {
          Supplier<Flux<Integer>> body = () -> assemble(step).flux().concatWithValues(2);
          yield (step.second ? steps.fluxB(body) : steps.fluxA(body)).last();
        }
      };
    }

    /** Part of the work is done while the publisher is put together. */
    private Mono<Integer> assemble(Step step) {
      work(step);
      Mono<Integer> chain = Mono.just(0);
      for (Step callee : step.callees) {
        chain = step.hop == 1 ? chain.publishOn(Schedulers.boundedElastic()) : chain;
        if (step.hop == 2) {
          chain = chain.then(publish(callee));
        } else {
          chain = chain.flatMap(done -> publish(callee));
        }
        chain = chain.doOnNext(done -> work(step));
      }
      return step.hop >= 2 ? chain.subscribeOn(Schedulers.boundedElastic()) : chain;
    }
  }
}
