package dev.hotpath.released;

import dev.hotpath.Profiler;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingCalls;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestApp;
import dev.hotpath.testing.Workers;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Fills the findings, and the sections about transactions and connections. */
@RestController
class DatabaseWorkload {

  static final int POOL_SIZE = 2;

  private final Profiler profiler;
  private final FakeClock clock;
  private final JdbcTemplate jdbc;
  private final OutgoingCalls faxes;
  private final Workers clients = new Workers();
  private final Semaphore mayEnd = new Semaphore(0);

  DatabaseWorkload(Profiler profiler, FakeClock clock, JdbcTemplate jdbc, Recorder recorder) {
    this.profiler = profiler;
    this.clock = clock;
    this.jdbc = jdbc;
    this.faxes =
        new OutgoingCalls(
            recorder, "fax", OutgoingKind.of(new Activity("faxing"), "Send one fax."));
  }

  @GetMapping("/invoices")
  @Transactional
  public void invoices() {
    jdbc.queryForList("select x from system_range(1, 2000)");
    for (int i = 0; i < 12; i++) {
      OutgoingCall call = faxes.enter("dial depot");
      clock.advance(Duration.ofMillis(20));
      call.end();
    }
  }

  @GetMapping("/hold")
  @Transactional
  public void hold() {
    jdbc.execute("select 1");
    mayEnd.acquireUninterruptibly();
  }

  /** Leaves one connection held until {@link #finish}. */
  void run(TestApp app) {
    app.get("/invoices");
    Workers.until(() -> hasEnded("GET /invoices", 1));

    for (int i = 0; i <= POOL_SIZE; i++) {
      int holders = Math.min(POOL_SIZE, i + 1);
      clients.start("client-" + i, () -> app.get("/hold"));
      Workers.until(() -> mayEnd.getQueueLength() == holders);
    }
    Workers.until(() -> app.get("/actuator/hotpath/connections").body().contains("\"waiting\":1"));
    clock.advance(Duration.ofMillis(200));
    mayEnd.release(POOL_SIZE);
    Workers.until(() -> mayEnd.hasQueuedThreads() && hasEnded("GET /hold", POOL_SIZE));
  }

  private boolean hasEnded(String name, int calls) {
    return profiler.report().routes().stream()
        .anyMatch(route -> route.name().equals(name) && route.calls() == calls);
  }

  void finish() {
    mayEnd.release(POOL_SIZE + 1);
    clients.join();
  }
}
