package dev.hotpath;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingCalls;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestApp;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A new kind of root and a new kind of outgoing call need no edit to any existing file. */
class NewKindsTests {

  /** The whole integration. */
  static final class FaxIntegration {
    private final Roots roots;
    private final OutgoingCalls faxes;

    FaxIntegration(Roots roots, Recorder recorder) {
      this.roots = roots;
      this.faxes =
          new OutgoingCalls(
              recorder, "fax", OutgoingKind.of(new Activity("faxing"), "Send one fax."));
    }

    void receive(String line, Runnable handler) {
      RootCall root = roots.enter(roots.named("@FaxListener " + line));
      handler.run();
      root.end();
    }

    void send(String line, Runnable transmission) {
      OutgoingCall call = faxes.enter("dial " + line);
      transmission.run();
      call.end();
    }
  }

  @Test
  void bothAppearInEveryFormat() throws IOException {
    FakeClock clock = new FakeClock();
    try (TestApp app = TestApp.mvc(FaxIntegration.class).with(clock).start()) {
      FaxIntegration fax = app.bean(FaxIntegration.class);
      fax.receive(
          "orders",
          () -> {
            for (int i = 0; i < 10; i++) {
              fax.send("depot", () -> clock.advance(7));
            }
          });

      JsonNode json = new ObjectMapper().readTree(app.get("/actuator/hotpath?format=json").body());
      assertThat(json.at("/routes/0/name").asText()).isEqualTo("@FaxListener orders");
      assertThat(json.at("/outgoing/0/kind").asText()).isEqualTo("fax");
      assertThat(json.at("/outgoing/0/totalNs").asLong()).isEqualTo(70);
      assertThat(json.at("/outgoing/0/callers/0/name").asText()).isEqualTo("@FaxListener orders");
      assertThat(json.at("/warnings/0/message").asText()).contains("N+1", "Send one fax.");
      assertThat(app.report().outgoing()).extracting(OutgoingRow::kind).containsExactly("fax");
      for (String format : List.of("table", "html", "snapshot")) {
        assertThat(app.get("/actuator/hotpath?format=" + format).body())
            .contains("@FaxListener orders", "dial depot");
      }

      Snapshot snapshot =
          app.bean(Recorder.class).collector().read(ReadRequest.of(Sections.LISTED, null));
      for (Section section : List.of(Sections.ROUTES, Sections.OUTGOING)) {
        List<Row> merged = section.shape().merge(snapshot.rows(section), snapshot.rows(section));
        assertThat(merged).extracting(row -> row.get(Fields.TOTAL)).containsExactly(140L);
      }
    }
  }
}
