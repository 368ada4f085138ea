package dev.hotpath.internal.instrument.root;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.example.loop.Quotes;
import dev.hotpath.FindingRow;
import dev.hotpath.Profiler;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.testing.Requests;
import dev.hotpath.testing.SampledTraffic;
import dev.hotpath.testing.TestApp;
import io.netty.channel.epoll.Epoll;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import reactor.core.scheduler.Schedulers;

/** On the real Reactor Netty. The handlers sleep, so load hardly matters. */
@Tag("slow")
class EventLoopTests {

  /** Six for each of Netty's threads, and so at least as many for each of Reactor's. */
  private static final int CLIENTS = 6 * Math.max(4, Schedulers.DEFAULT_POOL_SIZE);

  private static TestApp app;

  /** How long the requests waited in all, from being sent until their lookup began. */
  private record Traffic(long requests, long waitNs) {}

  @BeforeAll
  static void start() throws Exception {
    app =
        TestApp.webFlux(Quotes.class)
            .with(SampledTraffic.properties())
            .with("profiling.packages=com.example.loop", "profiling.allocation.enabled=true")
            .start();
    for (String path : List.of("/blocking", "/parallel", "/bytes")) {
      app.get(path);
      Requests.awaitRoute(app, "GET " + path, 1);
    }
    send("/moved");
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  @Test
  void aBlockedServerThreadHasItsLineAndWhatTheClientsLost() throws Exception {
    Traffic traffic = send("/blocking");

    FindingRow finding = findings().get(0);
    assertThat(finding.location()).contains("Quotes.lookUp(Quotes.java:");
    assertThat(finding.roots()).containsExactly("GET /blocking");
    assertThat(finding.remedy()).contains("subscribeOn(Schedulers.boundedElastic())");
    Assumptions.assumeTrue(Epoll.isAvailable(), "Only epoll tells how long a request has waited.");
    assertLost(finding, traffic);
  }

  @Test
  void aBlockedSchedulerHasWhatTheTasksBehindItLost() throws Exception {
    Traffic traffic = send("/parallel");

    FindingRow finding = findings().get(0);
    assertThat(finding.location()).contains("Quotes.lookUp(Quotes.java:");
    // A loaded machine delays requests before they come to the scheduler.
    long servedNs = Requests.awaitRoute(app, "GET /parallel", traffic.requests()).totalNs();
    long sleptNs = traffic.requests() * TimeUnit.MILLISECONDS.toNanos(Quotes.MILLIS);
    assertThat(finding.lostNs()).isBetween((servedNs - sleptNs) / 3, servedNs - sleptNs);
  }

  @Test
  void theRemedyRemovesTheFinding() throws Exception {
    send("/moved");

    assertThat(findings()).isEmpty();
    assertThat(app.report().hotspots()).anyMatch(row -> row.activity().equals("sleep"));
  }

  @Test
  void aReactiveRouteHasTheBytesOfAllItsThreads() {
    app.bean(Profiler.class).reset();
    app.get("/bytes");

    assertThat(Requests.awaitRoute(app, "GET /bytes", 1).allocatedBytes())
        .isBetween(2L * Quotes.SIZE, 3L * Quotes.SIZE);
  }

  /**
   * On a loaded machine, the thread's other work takes a true part of the wait from the finding.
   */
  private static void assertLost(FindingRow finding, Traffic traffic) {
    ReadRequest routes = ReadRequest.of(List.of(Sections.ROUTES), null);
    Row route = app.bean(Recorder.class).collector().read(routes).rows(Sections.ROUTES).get(0);
    long queuedNs = route.require(RoutesSection.EVENT_LOOP_QUEUE);
    assertThat(queuedNs).isCloseTo(traffic.waitNs(), withinPercentage(20));
    assertThat(finding.lostNs()).isBetween(queuedNs / 3, queuedNs);
  }

  private static List<FindingRow> findings() {
    return app.report().findings().stream()
        .filter(row -> row.kind().equals("event-loop-blocked"))
        .toList();
  }

  /** Resets the figures, and sends requests until there are enough samples. */
  private static Traffic send(String path) throws Exception {
    Callable<Long> client = () -> waitOf(path);
    app.bean(Profiler.class).reset();
    ExecutorService clients = Executors.newFixedThreadPool(CLIENTS);
    try {
      long requests = 0;
      long nanos = 0;
      for (int round = 0; round < 100 && SampledTraffic.samplesOf(app) < 40; round++) {
        for (Future<Long> done : clients.invokeAll(Collections.nCopies(CLIENTS, client))) {
          requests++;
          nanos += done.get();
        }
      }
      Requests.awaitRoute(app, "GET " + path, requests);
      return new Traffic(requests, nanos);
    } finally {
      clients.shutdownNow();
    }
  }

  /** A plain socket tells exactly when the request has left. */
  private static long waitOf(String path) throws IOException {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), app.uri(path).getPort())) {
      socket.setSoTimeout(60_000);
      socket.getOutputStream().write(("GET " + path + " HTTP/1.0\r\n\r\n").getBytes(US_ASCII));
      long sentAt = System.nanoTime();
      String answer = new String(socket.getInputStream().readAllBytes(), US_ASCII);
      return Long.parseLong(answer.substring(answer.lastIndexOf('\n') + 1)) - sentAt;
    }
  }
}
