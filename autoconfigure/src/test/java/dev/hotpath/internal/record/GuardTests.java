package dev.hotpath.internal.record;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.hotpath.FunctionRow;
import dev.hotpath.Guard;
import dev.hotpath.Profiler;
import dev.hotpath.TreeNode;
import dev.hotpath.Warning;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestProfiler;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class GuardTests {

  private final TestProfiler test = new TestProfiler();
  private final Profiler profiler = test.profiler;
  private final FakeClock clock = test.clock;

  @Test
  void closingTwiceRecordsOnceAndSparesTheNextCall() {
    Guard first = profiler.guard("row");
    clock.advance(5);
    first.close();
    Guard second = profiler.guard("row");
    first.close();
    first.pause();
    first.fail(new IllegalStateException());
    clock.advance(7);
    second.close();

    assertFigures("row", 2, 12, 12);
    assertThat(test.row("row").errors()).isZero();
  }

  @Test
  void closingAgainInsideALaterMeasuredBlockSparesThatBlock() {
    Guard first = profiler.guard("row");
    clock.advance(5);
    first.close();
    profiler.measure(
        "block",
        () -> {
          first.close();
          clock.advance(7);
          return "done";
        });

    assertFigures("row", 1, 5, 5);
    assertFigures("block", 1, 7, 7);
  }

  @Test
  void closingOutOfOrderTimesBothAndLeavesTheThreadSound() {
    Guard outer = profiler.guard("outer");
    clock.advance(1);
    Guard inner = profiler.guard("inner");
    clock.advance(10);
    outer.close();
    clock.advance(100);
    inner.close();
    test.call("later", 1000);

    assertFigures("outer", 1, 11, 1);
    assertFigures("inner", 1, 110, 110);
    assertThat(roots()).containsExactly("later", "<async>", "outer");
  }

  @Test
  void closingInsideAnEnclosedBlockLeavesThatBlockWhole() {
    profiler.measure(
        "top",
        () -> {
          Guard guard = profiler.guard("guard");
          clock.advance(1);
          profiler.measure(
              "block",
              () -> {
                clock.advance(10);
                guard.close();
                clock.advance(100);
              });
          clock.advance(1000);
        });

    assertFigures("guard", 1, 11, 1);
    assertFigures("block", 1, 110, 110);
    assertFigures("top", 1, 1111, 1000);
  }

  @Test
  void closingOnAnotherThreadRecordsAtOnceAndLeavesTheOwnerSound() {
    Guard guard = profiler.guard("handed");
    clock.advance(40);
    CompletableFuture.runAsync(guard::close).join();

    assertFigures("handed", 1, 40, 40);
    guard.close();
    test.call("handed", 2);
    test.call("later", 1);
    assertFigures("handed", 2, 42, 42);
    assertThat(roots()).containsExactly("handed", "later");
  }

  @Test
  void overlappingGuardsOfOneNameAreNoRecursion() {
    Guard first = profiler.guard("request");
    Guard second = profiler.guard("request");
    clock.advance(10);
    CompletableFuture.runAsync(first::close).join();
    CompletableFuture.runAsync(second::close).join();

    assertThat(test.row("request").totalNs()).isEqualTo(20);
  }

  @Test
  void guardThatIsNeverClosedGivesNoSampleAndLaterCallsCount() {
    profiler.measure("leaker", () -> profiler.guard("leaked"));
    profiler.guard("row");
    test.call("row", 9);

    assertThat(profiler.report().function("leaked")).isEmpty();
    assertFigures("row", 1, 9, 9);
    assertThat(roots()).containsExactly("row", "leaker");
  }

  @Test
  void leakedGuardsDoNotPileUp() {
    for (int i = 0; i < 50_000; i++) {
      profiler.guard("leaked");
    }
    test.call("later", 3);

    assertFigures("later", 1, 3, 3);
    assertThat(test.recorder.stack().frames.length).isLessThanOrEqualTo(4096);
    assertThat(profiler.report().warnings())
        .extracting(Warning::kind)
        .containsExactly("guards-not-closed");
  }

  @Test
  void pausingWhileACalleeIsOpenKeepsSelfTimesRight() {
    try (Guard top = profiler.guard("top");
        Guard outer = profiler.guard("outer")) {
      clock.advance(1);
      try (Guard inner = profiler.guard("inner")) {
        clock.advance(10);
        outer.pause();
        clock.advance(100);
        outer.resume();
        clock.advance(1000);
      }
    }

    assertFigures("inner", 1, 1110, 1110);
    assertFigures("outer", 1, 1011, 1);
    assertFigures("top", 1, 1111, 0);
  }

  @Test
  void closingWhilePausedStopsAtThePause() {
    try (Guard guard = profiler.guard("row")) {
      clock.advance(4);
      guard.pause();
      clock.advance(50);
    }
    test.call("row", 1);

    assertFigures("row", 2, 5, 5);
  }

  @Test
  void deepRecursionCountsOnceInOneNode() {
    recurse(1500);

    assertFigures("recurse", 1500, 1500, 1500);
    assertThat(profiler.report().tree())
        .singleElement()
        .satisfies(root -> assertThat(root.children()).isEmpty());
  }

  @Test
  void callThatIsOpenAtAResetCountsWholeWithItsLaterCallees() {
    test.call("before", 1);
    try (Guard guard = profiler.guard("open")) {
      clock.advance(10);
      profiler.reset();
      test.call("callee", 5);
    }

    assertFigures("open", 1, 15, 10);
    assertThat(profiler.report().function("before")).isEmpty();
    assertThat(profiler.report().tree().get(0).children())
        .extracting(TreeNode::name)
        .containsExactly("callee");
  }

  @Test
  void slowCallThatWasOpenAtAResetListsOnlyTheCalleesSince() {
    try (Guard outer = profiler.guard("outer")) {
      test.call("before", 5);
      profiler.reset();
      test.call("after", 7);
    }

    assertThat(test.details("outer", null).require(CallsSection.SLOWEST))
        .flatMap(call -> call.require(CallsSection.BREAKDOWN))
        .map(callee -> callee.get(Fields.ID))
        .containsExactly("after");
  }

  @Test
  void treeOfBeforeAResetIsCollectedOnceItsThreadHasCalledAgain() {
    profiler.measure("outer", () -> profiler.measure("middle", () -> test.call("inner", 1)));
    WeakReference<Object> old = new WeakReference<>(test.recorder.tree().entrance().table);
    profiler.reset();
    test.call("outer", 1);

    System.gc();
    assertThat(old.get()).isNull();
  }

  @Test
  void nameThatRacedWithAResetHasOneNodeAndIsOneCaller() {
    Operation retired = test.recorder.functions().named("row");
    profiler.reset();
    test.recorder.tree().edge(test.recorder.tree().entrance(), retired);
    for (Operation operation : List.of(retired, retired.current())) {
      Frame frame = test.recorder.enter(operation);
      test.call("callee", 5);
      frame.exit();
    }

    assertThat(profiler.report().tree())
        .extracting(TreeNode::name, TreeNode::totalNs)
        .containsExactly(tuple("row", 10L));
    assertThat(test.details("callee", null).require(Fields.CALLERS)).hasSize(1);
    assertFigures("row", 2, 10, 0);
  }

  @Test
  void detachedCallKeepsItsLaterTimeOutOfItsCaller() {
    Operation async = test.recorder.functions().named("async");
    Frame frame =
        profiler.measure(
            "caller",
            () -> {
              Frame entered = test.recorder.enter(async);
              clock.advance(3);
              return entered.detach();
            });
    assertThat(test.recorder.detachedCalls()).hasSize(1);
    clock.advance(100);
    frame.exit();
    frame.exit();

    assertFigures("async", 1, 103, 103);
    assertThat(profiler.report().tree())
        .extracting(TreeNode::name, TreeNode::totalNs)
        .containsExactly(tuple("<async>", 100L), tuple("caller", 3L));
    assertThat(test.recorder.detachedCalls()).isEmpty();
  }

  private void recurse(int levels) {
    try (Guard guard = profiler.guard("recurse")) {
      clock.advance(1);
      if (levels > 1) {
        recurse(levels - 1);
      }
    }
  }

  private List<String> roots() {
    return profiler.report().tree().stream().map(TreeNode::name).toList();
  }

  private void assertFigures(String name, long calls, long total, long self) {
    FunctionRow row = test.row(name);
    assertThat(List.of(row.calls(), row.totalNs(), row.selfNs()))
        .as(name)
        .containsExactly(calls, total, self);
  }
}
