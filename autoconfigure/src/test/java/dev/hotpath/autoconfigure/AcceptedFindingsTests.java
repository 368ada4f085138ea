package dev.hotpath.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.hotpath.FindingRow;
import dev.hotpath.Warning;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingCalls;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestApp;
import java.time.Duration;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** What {@code profiling.findings.accepted} does in a running application. */
@ExtendWith(OutputCaptureExtension.class)
class AcceptedFindingsTests {

  private final FakeClock clock = new FakeClock();

  @Test
  void acceptedFindingComesLastIsNotLoggedAndTravelsInSnapshots(CapturedOutput output) {
    try (TestApp app =
        TestApp.mvc()
            .with(clock)
            .with(
                "profiling.findings.accepted=n-plus-one:nightly *,n-plus-one:*.greetAll(*",
                "profiling.report.on-shutdown=true")
            .start()) {
      run(app, "nightly import", this::archive);
      run(app, "greetings", this::greetAll);
      run(app, "checkout", this::pay);

      assertThat(app.report().findings())
          .filteredOn(finding -> finding.kind().equals("n-plus-one"))
          .extracting(FindingRow::subject, FindingRow::accepted)
          .containsExactly(tuple("checkout", false), tuple("nightly import", true));
      assertThat(app.report().warnings())
          .filteredOn(warning -> warning.kind().equals("n-plus-one"))
          .extracting(Warning::subject)
          .containsExactly("checkout: dial bank");
      assertThat(app.get("/actuator/hotpath?format=snapshot").body())
          .contains("\"accepted\":[{\"kind\":\"n-plus-one\",\"pattern\":\"nightly *\"}");
      assertThat(app.get("/actuator/hotpath/findings").body()).contains("\"accepted\":true");
    }
    assertThat(output)
        .contains("N+1: checkout", "Profiling report", "'dial bank'")
        .doesNotContain("'dial archive'", "[accepted]");
  }

  @Test
  void malformedPatternStopsStartUp() {
    assertThatThrownBy(
            () -> TestApp.plain().with("profiling.findings.accepted=hotspot:*,n+1:a").start())
        .rootCause()
        .hasMessageContainingAll("profiling.findings.accepted", "'n+1:a'", "n-plus-one");
  }

  private void run(TestApp app, String root, Consumer<OutgoingCalls> work) {
    Roots roots = app.bean(Roots.class);
    OutgoingKind kind = OutgoingKind.of(new Activity("faxing"), "Send one.");
    OutgoingCalls faxes = new OutgoingCalls(app.bean(Recorder.class), "fax", kind);
    for (int request = 0; request < 5; request++) {
      RootCall call = Objects.requireNonNull(roots.enter(roots.named(root)));
      work.accept(faxes);
      call.end();
    }
  }

  private void archive(OutgoingCalls faxes) {
    for (int i = 0; i < 40; i++) {
      end(faxes.enter("dial archive"));
    }
  }

  private void pay(OutgoingCalls faxes) {
    for (int i = 0; i < 20; i++) {
      end(faxes.enter("dial bank"));
    }
  }

  /** The loop is in another method than the call, and too quick to be a finding. */
  private void greetAll(OutgoingCalls faxes) {
    for (int i = 0; i < 12; i++) {
      greet(faxes);
    }
  }

  private void greet(OutgoingCalls faxes) {
    Objects.requireNonNull(faxes.enter("dial customer")).end();
  }

  private void end(@Nullable OutgoingCall fax) {
    clock.advance(Duration.ofMillis(10));
    Objects.requireNonNull(fax).end();
  }
}
