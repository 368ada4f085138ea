package dev.hotpath.internal.instrument.root;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.RouteRow;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.testing.TestProfiler;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class OutgoingCallTests {

  @Test
  void callsSideBySideCountOnceInTheShares() {
    TestProfiler test = new TestProfiler();
    Roots roots = test.roots();
    Operation row = test.recorder.addSection(Sections.HTTP, List.of()).named("GET host/");
    OutgoingKind http =
        new OutgoingKind(
            Activity.HTTP, Sections.HTTP.callsField(), Sections.HTTP.nanosField(), null);

    RootCall request = roots.enter(roots.named("GET /"));
    List<OutgoingCall> calls = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      calls.add(OutgoingCall.enter(test.recorder, row, http));
      calls.get(i).detach();
    }
    test.clock.advance(100);
    calls.forEach(OutgoingCall::end);
    test.clock.advance(100);
    request.end();

    RouteRow route = test.profiler.report().routes().get(0);
    assertThat(route.httpNs()).isEqualTo(200);
    assertThat(route.percentHttp()).isEqualTo(50);
  }
}
