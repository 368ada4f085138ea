package dev.hotpath.internal.instrument.processor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assumptions.assumeThat;
import static org.awaitility.Awaitility.await;

import dev.hotpath.ActivityRow;
import dev.hotpath.FindingRow;
import dev.hotpath.Profiler;
import dev.hotpath.Report;
import dev.hotpath.internal.instrument.root.ThreadTimes;
import dev.hotpath.testing.TestApp;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** A lookup by primary key on the real scheduler, with and without busy processes beside it. */
@EnabledIfEnvironmentVariable(named = "HOTPATH_REQUIRE_TOOLS", matches = ".+")
@Tag("slow")
class BusyMachineTests {

  private static final KernelFiles KERNEL = new KernelFiles(Path.of("/"));
  private static final long MS = 1_000_000;

  private static TestApp app;

  @RestController
  static class Books {
    private final JdbcTemplate jdbc;

    Books(JdbcTemplate jdbc) {
      this.jdbc = jdbc;
      jdbc.execute("create table book(id int primary key, title varchar)");
      jdbc.update("insert into book values (1, 'Emma')");
    }

    /** It gives up its processor once, as it would for the answer of a database server. */
    @GetMapping("/book")
    @SuppressWarnings("ThreadPriorityCheck")
    String book() {
      Thread.yield();
      return jdbc.queryForObject("select title from book where id = ?", String.class, 1);
    }
  }

  @BeforeAll
  static void start() {
    assumeThat(KERNEL.currentThread()).as("the scheduler's figures").isNotNull();
    app = TestApp.mvc(Books.class).with("test.with=jdbc").withCpuWaits().start();
    send(50);
  }

  @AfterAll
  static void stop() {
    if (app != null) {
      app.close();
    }
  }

  @Test
  void busyProcessesAreTheOnlyFinding() throws IOException {
    List<Process> busy = new ArrayList<>();
    try {
      for (int i = 0; i < Math.min(64, 8 * Runtime.getRuntime().availableProcessors()); i++) {
        busy.add(new ProcessBuilder("timeout", "60", "sh", "-c", "while :; do :; done").start());
      }
      sendUntilWaited(1);
      app.bean(Profiler.class).reset();
      Report report = sendUntilWaited(1000 * MS);

      // The collector may pause for the garbage of other tests, which is a true finding too.
      assertThat(report.findings())
          .filteredOn(finding -> !finding.kind().equals("gc-pause"))
          .extracting(FindingRow::kind, FindingRow::roots)
          .containsExactly(tuple("cpu-starved", List.of("GET /book")));
      assertThat(app.get("/actuator/hotpath/saturation").body())
          .contains("\"resource\":\"processor\"", "\"waitNs\"");
    } finally {
      busy.forEach(Process::destroy);
    }
  }

  /** The machine may be busy anyway, so the kernel says how healthy the application was. */
  @Test
  void withoutThemNoWaitIsInvented() {
    long before = waitOfServerThreads();
    app.bean(Profiler.class).reset();
    send(20);
    Report report = app.report();
    long waitedNs = waitOfServerThreads() - before;

    assertThat(cpuWaitOf(report)).isLessThanOrEqualTo(waitedNs);
    if (waitedNs < 500 * MS) {
      assertThat(report.findings()).extracting(FindingRow::kind).doesNotContain("cpu-starved");
    }
  }

  private static Report sendUntilWaited(long nanos) {
    return await()
        .pollInterval(Duration.ofMillis(1))
        .atMost(Duration.ofSeconds(60))
        .until(
            () -> {
              send(10);
              return app.report();
            },
            report -> cpuWaitOf(report) >= nanos);
  }

  private static void send(int requests) {
    for (int i = 0; i < requests; i++) {
      assertThat(app.get("/book").body()).isEqualTo("Emma");
    }
  }

  private static long cpuWaitOf(Report report) {
    return report.routes().stream()
        .flatMap(route -> route.activities().stream())
        .filter(part -> part.activity().equals("cpu-wait"))
        .mapToLong(ActivityRow::ns)
        .sum();
  }

  private static long waitOfServerThreads() {
    return KERNEL.threadFolders().stream()
        .filter(folder -> KERNEL.read(folder + "/comm").startsWith("http-nio-"))
        .map(KERNEL::threadTimes)
        .filter(Objects::nonNull)
        .mapToLong(ThreadTimes::waitNs)
        .sum();
  }
}
