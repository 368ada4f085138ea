package dev.hotpath.internal.report.finding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.hotpath.ActivityRow;
import dev.hotpath.FindingRow;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.sampling.MadeUpStacks;
import dev.hotpath.internal.record.row.Operations;
import dev.hotpath.internal.record.saturation.ResourceMeter;
import dev.hotpath.internal.report.saturation.HttpLibrary;
import dev.hotpath.internal.report.saturation.LimitedResource;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.assertj.core.api.AbstractListAssert;
import org.assertj.core.api.ObjectAssert;
import org.assertj.core.groups.Tuple;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The stacks and the pool's figures are made up. */
class HttpPoolExhaustedRuleTests {

  private static final long MS = 1_000_000;
  private static final String PRICES = "GET prices/price";
  private static final String HANDLER = "com.acme.Books.show:10";
  private static final OutgoingKind KIND = OutgoingKind.of(Activity.HTTP, "Use one call.");

  private final MadeUpStacks app = new MadeUpStacks();
  private final Operations http = app.test.recorder.addSection(Sections.HTTP, List.of());

  @BeforeEach
  void aPoolOfTwoIsFull() {
    app.test
        .recorder
        .saturation()
        .watch(
            LimitedResource.HTTP_POOL,
            HttpLibrary.APACHE.poolName("prices"),
            ns -> ResourceMeter.ofPool(ns, 2, 2, 10));
    app.test.recorder.saturation().poll();
  }

  @Test
  void theWaitIsNotTheOtherServicesTime() {
    app.requests("GET /book", 100, i -> call(PRICES, 20, 100));

    assertFindings().containsExactly(tuple("http-pool-exhausted", 10_000L));
    assertThat(app.report().findings().get(0).location()).contains("Books.show");
    assertThat(app.report().routes().get(0).activities())
        .extracting(ActivityRow::activity, part -> Math.round(part.ns() / 1e6))
        .containsExactly(tuple("http-pool-wait", 10_000L), tuple("http", 2000L));
  }

  @Test
  void aSlowServiceBesideTheFullPoolKeepsAllItsTime() {
    app.requests(
        "GET /book",
        100,
        i -> {
          call(PRICES, 1, 300);
          call("GET reviews/stars", 200, 0);
        });

    assertFindings().startsWith(tuple("http-pool-exhausted", 30_000L), tuple("hotspot", 20_000L));
  }

  @Test
  void aRootThatCalledWhileThePoolHadRoomLosesNothing() {
    app.requests("GET /book", 100, i -> call(PRICES, 20, 0));
    app.requests("GET /export", 100, i -> call(PRICES, 20, 100));

    assertThat(app.report().findings().get(0).roots()).containsExactly("GET /export");
  }

  @Test
  void anNPlusOneIsWithoutTheWait() {
    app.requests("GET /books", 10, i -> IntStream.range(0, 20).forEach(n -> call(PRICES, 10, 40)));

    assertFindings()
        .containsExactly(tuple("http-pool-exhausted", 8000L), tuple("n-plus-one", 1900L));
  }

  @Test
  void callsThatWaitSideBySideCountOnce() {
    app.requests(
        "GET /book",
        100,
        i -> {
          List<OutgoingCall> calls = IntStream.range(0, 5).mapToObj(n -> detachedCall()).toList();
          Set<RootCall> counted = new HashSet<>();
          calls.forEach(call -> call.addPoolWait(80 * MS, counted));
          app.spend(100, "java.util.concurrent.CompletableFuture.join", HANDLER);
          calls.forEach(OutgoingCall::end);
        });

    assertFindings().containsExactly(tuple("http-pool-exhausted", 8000L));
  }

  @Test
  void aBriefWaitIsNoFinding() {
    app.requests("GET /book", 1000, i -> call(PRICES, 20, 1));

    assertFindings().isEmpty();
  }

  private OutgoingCall detachedCall() {
    OutgoingCall call = OutgoingCall.enter(app.test.recorder, http.named(PRICES), KIND);
    call.detachAsCallee();
    return call;
  }

  private void call(String name, long millis, long waitMillis) {
    OutgoingCall call = OutgoingCall.enter(app.test.recorder, http.named(name), KIND);
    app.spend((double) (millis + waitMillis), "org.apache.hc.client5.Client.execute", HANDLER);
    call.addPoolWait(waitMillis * MS, new HashSet<>());
    call.end();
  }

  private AbstractListAssert<?, List<? extends Tuple>, Tuple, ObjectAssert<Tuple>>
      assertFindings() {
    return assertThat(app.report().findings())
        .extracting(FindingRow::kind, finding -> Math.round(finding.lostNs() / 1e6));
  }
}
