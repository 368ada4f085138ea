package dev.hotpath.internal.record;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.hotpath.FunctionRow;
import dev.hotpath.Profiler;
import dev.hotpath.Report;
import dev.hotpath.TreeNode;
import dev.hotpath.testing.TestProfiler;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.RepeatedTest;

class StackOverflowTests {

  private final Profiler profiler =
      TestProfiler.on(new Recorder(TestProfiler.DEFAULTS, NanoClock.SYSTEM, Trace.Lookup.NONE));

  private int levels;

  /** Where the stack runs out differs as the code gets compiled. */
  @RepeatedTest(5)
  void runningOutOfStackLeavesTheThreadAndTheFiguresSound() throws Exception {
    int rounds = 30;
    CompletableFuture<Void> done = new CompletableFuture<>();
    Runnable overflow =
        () -> {
          for (int round = 0; round < rounds; round++) {
            assertThatThrownBy(() -> profiler.measure("top", this::descend))
                .isInstanceOf(StackOverflowError.class);
            profiler.measure("after", () -> {});
          }
        };
    // Every class is loaded first: one that fails to initialise for lack of stack stays broken.
    profiler.measure("warm", () -> profiler.guard("warm").fail(new Error()));
    new Thread(
            null,
            () ->
                done.completeAsync(
                    () -> {
                      overflow.run();
                      return null;
                    },
                    Runnable::run),
            "shallow",
            256 << 10)
        .start();
    done.get(1, TimeUnit.MINUTES);

    Report report = profiler.report();
    FunctionRow top = report.function("top").orElseThrow();
    FunctionRow deep = report.function("deep").orElseThrow();
    assertThat(List.of(top.calls(), top.errors())).containsOnly((long) rounds);
    // A call at the very edge may find no room to open its frame, and then runs unmeasured.
    assertThat(deep.calls()).isBetween(levels - 5L * rounds, (long) levels + rounds);
    assertThat(deep.errors()).isEqualTo(deep.calls());
    assertThat(deep.totalNs()).isLessThanOrEqualTo(top.totalNs());
    assertThat(top.selfNs() + deep.selfNs()).isEqualTo(top.totalNs());
    assertThat(report.tree())
        .extracting(TreeNode::name, TreeNode::calls)
        .contains(tuple("after", (long) rounds));
  }

  private void descend() {
    profiler.measure(
        "deep",
        () -> {
          levels++;
          descend();
        });
  }
}
