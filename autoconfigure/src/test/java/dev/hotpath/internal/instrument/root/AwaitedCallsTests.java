package dev.hotpath.internal.instrument.root;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.ActivityRow;
import dev.hotpath.Timing;
import dev.hotpath.TreeNode;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.testing.TestProfiler;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Outgoing calls that a driver's thread ends while their caller may be waiting. */
class AwaitedCallsTests {
  private final TestProfiler test = new TestProfiler();
  private final Roots roots = test.roots();
  private final OutgoingCalls calls =
      new OutgoingCalls(test.recorder, "redis", OutgoingKind.of(Activity.REDIS, "Use MGET."));
  private final RootCall root = roots.enter(roots.named("root"));

  @Test
  void aCallThatAnotherThreadEndsStandsUnderItsCallerUntilThen() {
    OutgoingCall call = awaited(() -> {});
    test.clock.advance(70);
    endElsewhere(call);
    test.clock.advance(5);
    test.call("next", 20);
    root.end();

    assertThat(tree()).containsExactlyInAnyOrder("root 95", "root > GET 70", "root > next 20");
    assertThat(redisNs()).isEqualTo(70);
  }

  @Test
  void aCallerThatWakesFirstEndsTheCallItself() {
    List<OutgoingCall> open = new ArrayList<>();
    open.add(awaited(() -> open.get(0).endOnce(null)));
    test.clock.advance(70);
    root.end();
    test.clock.advance(1000);
    endElsewhere(open.get(0));

    assertThat(tree()).containsExactlyInAnyOrder("root 70", "root > GET 70");
    assertThat(redisNs()).isEqualTo(70);
    assertThat(test.profiler.report().outgoing()).extracting(Timing::calls).containsExactly(1L);
  }

  @Test
  void aCallThatItsCallerGoesOnFromGetsNoCallees() {
    OutgoingCall call = awaited(() -> {});
    test.clock.advance(3);
    test.call("next", 20);
    root.end();
    endElsewhere(call);

    assertThat(tree())
        .containsExactlyInAnyOrder(
            "root 23", "root > GET 3", "root > next 20", "<async> 20", "<async> > GET 20");
    assertThat(redisNs()).isZero();
  }

  @Test
  void workThatIsHandedOnAfterTheCallStillBelongsToTheRoot() {
    endElsewhere(awaited(() -> {}));

    assertThat(CallContext.current(test.recorder)).isEqualTo(root.context());
    root.end();
  }

  @Test
  void theTimeThatASendBlocksItsCallerCountsInTheRoot() {
    OutgoingCall call = calls.enter("GET");
    call.startAsync();
    test.clock.advance(40);
    call.handOver();
    test.clock.advance(10);
    root.end();
    endElsewhere(call);

    assertThat(redisNs()).isEqualTo(40);
    assertThat(test.profiler.report().outgoing()).extracting(Timing::totalNs).containsExactly(50L);
  }

  private OutgoingCall awaited(Runnable endIfAnswered) {
    OutgoingCall call = calls.enter("GET");
    call.awaitOnThread(endIfAnswered);
    return call;
  }

  private static void endElsewhere(OutgoingCall call) {
    CompletableFuture.runAsync(() -> call.endOnce(null), task -> new Thread(task).start()).join();
  }

  private long redisNs() {
    return test.profiler.report().routes().get(0).activities().stream()
        .filter(row -> row.activity().equals("redis"))
        .mapToLong(ActivityRow::ns)
        .sum();
  }

  private List<String> tree() {
    return paths("", test.profiler.report().tree()).toList();
  }

  private static Stream<String> paths(String prefix, List<TreeNode> nodes) {
    return nodes.stream()
        .flatMap(
            node ->
                Stream.concat(
                    Stream.of(prefix + node.name() + " " + node.totalNs()),
                    paths(prefix + node.name() + " > ", node.children())));
  }
}
