package dev.hotpath.released;

import static org.awaitility.Awaitility.await;

import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingCalls;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.testing.TestApp;
import java.time.Duration;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Fills the sampled sections. It needs the real clock, since no stack is taken on a fake one. */
@RestController
class SampledWorkload {

  private final OutgoingCalls faxes;

  SampledWorkload(Recorder recorder) {
    this.faxes =
        new OutgoingCalls(
            recorder, "fax", OutgoingKind.of(new Activity("faxing"), "Send one fax."));
  }

  @GetMapping("/search")
  public void search() throws InterruptedException {
    OutgoingCall call = faxes.enter("dial depot");
    Thread.sleep(30);
    call.end();
    Thread.sleep(30);
  }

  /** Sends requests until the timed wait and the plain one are both hotspots. */
  static void run(TestApp app) {
    await()
        .atMost(Duration.ofMinutes(2))
        .until(
            () -> {
              app.get("/search");
              String hotspots = app.get("/actuator/hotpath/hotspots").body();
              return hotspots.contains("\"target\"") && hotspots.contains("\"activity\":\"sleep\"");
            });
  }
}
