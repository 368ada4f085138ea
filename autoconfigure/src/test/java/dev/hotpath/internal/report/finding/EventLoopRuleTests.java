package dev.hotpath.internal.report.finding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.hotpath.FindingRow;
import dev.hotpath.internal.instrument.root.CallContext;
import dev.hotpath.internal.instrument.root.CallScope;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingCalls;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.sampling.MadeUpStacks;
import dev.hotpath.internal.report.stack.Activity;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import reactor.core.scheduler.NonBlocking;

class EventLoopRuleTests {

  private static final String LINE = "com.acme.Images.scale:41";
  private static final String NETTY = "io.netty.channel.epoll.EpollEventLoop.run";

  private final MadeUpStacks stacks = new MadeUpStacks();
  private final OutgoingCalls faxes =
      new OutgoingCalls(
          stacks.test.recorder, "fax", OutgoingKind.of(new Activity("faxing"), "Send one fax."));

  private static final class EventLoop extends Thread implements NonBlocking {
    EventLoop(Runnable work) {
      super(work);
    }
  }

  @Test
  void longComputationIsFoundAlthoughNobodyHasWaitedYet() throws Exception {
    serve(context -> step(context, () -> stacks.spend(60, LINE)));

    assertThat(findings())
        .singleElement()
        .satisfies(
            finding -> {
              assertThat(finding.location()).isEqualTo("com.acme.Images.scale(Images.java:41)");
              assertThat(finding.message()).contains("computes", "No call was seen to wait");
              assertThat(finding.lostNs()).isZero();
            });
  }

  @Test
  void theSameWorkInShortStepsIsNoFinding() throws Exception {
    serve(
        context -> {
          for (int i = 0; i < 60; i++) {
            step(context, () -> stacks.spend(1, LINE));
          }
        });

    assertThat(findings()).isEmpty();
    assertThat(stacks.report().hotspots()).isNotEmpty();
  }

  @Test
  void aTimedCallThatKeepsTheThreadIsFound() throws Exception {
    serve(
        context ->
            step(
                context,
                () -> {
                  OutgoingCall call = faxes.enter("dial");
                  stacks.spend(8, LINE);
                  call.end();
                }));

    assertThat(findings())
        .extracting(FindingRow::message)
        .singleElement()
        .asString()
        .contains("Images.scale(Images.java:41) blocks in the activity faxing");
  }

  @Test
  void aTimedCallThatLetsGoOfTheThreadIsNoFinding() throws Exception {
    serve(
        context -> {
          OutgoingCall call;
          try (CallScope scope = context.makeCurrent()) {
            stacks.spend(0.01, LINE);
            call = faxes.enter("dial");
            call.detach();
          }
          stacks.pass(30);
          step(context, call::end);
        });

    assertThat(findings()).isEmpty();
    assertThat(stacks.report().hotspots()).anyMatch(row -> row.activity().equals("faxing"));
  }

  @Test
  void twoLinesShareTheWaitByHowLongTheyKeepTheThread() throws Exception {
    serve(
        context -> {
          stacks
              .roots
              .eventLoops()
              .requestBegan(context.root(), () -> 80 * MadeUpStacks.MILLISECOND);
          step(context, () -> stacks.spend(60, MadeUpStacks.SLEEP, LINE, NETTY));
          step(context, () -> stacks.spend(20, MadeUpStacks.SLEEP, "com.acme.Files.load:7", NETTY));
        });

    // The first request had no long step before it.
    long waitedNs = 99 * 80 * MadeUpStacks.MILLISECOND;
    assertThat(findings()).hasSize(2);
    assertThat(findings().get(0).lostNs()).isCloseTo(waitedNs * 3 / 4, withinPercentage(10));
    assertThat(findings().get(0).lostNs() + findings().get(1).lostNs())
        .isCloseTo(waitedNs, withinPercentage(1));
  }

  private void serve(Consumer<CallContext> handler) throws Exception {
    FutureTask<Void> requests =
        new FutureTask<>(
            () -> {
              for (int i = 0; i < 100; i++) {
                RootCall root = stacks.roots.enter(stacks.roots.named("GET /image")).detach();
                handler.accept(root.context());
                root.end();
              }
            },
            null);
    new EventLoop(requests).start();
    requests.get();
  }

  private static void step(CallContext context, Runnable work) {
    try (CallScope scope = context.makeCurrent()) {
      work.run();
    }
  }

  private List<FindingRow> findings() {
    return stacks.report().findings().stream()
        .filter(row -> row.kind().equals("event-loop-blocked"))
        .toList();
  }
}
