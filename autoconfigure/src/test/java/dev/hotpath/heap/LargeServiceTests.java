package dev.hotpath.heap;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.jayway.jsonpath.DocumentContext;
import com.jayway.jsonpath.JsonPath;
import dev.hotpath.internal.present.format.Format;
import dev.hotpath.testing.ChildJvm;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** Reads a {@link LargeService} in a heap of 256 MB. Its JVM exits at any OutOfMemoryError. */
@EnabledIf(ChildJvm.ONCE_IN_CI)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Tag("slow")
class LargeServiceTests {

  private static final String REPORT = "/actuator/hotpath?format=";
  private static final int CLIENTS = 4;
  private static final int MOST_REQUESTS_OF_A_CLIENT = 20_000;

  /** As docs/limits.md states it. */
  private static final long MOST_BYTES_OF_A_READING = 48_000_000;

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private ChildJvm service;
  private URI address;

  @BeforeAll
  void startAndFillTheRows(@TempDir Path folder) throws IOException {
    service =
        new ChildJvm(
            LargeService.class,
            folder,
            "-Xmx256m",
            "-XX:+UseG1GC",
            "-XX:MarkSweepDeadRatio=0",
            "-XX:SoftRefLRUPolicyMSPerMB=0",
            "-XX:+ExitOnOutOfMemoryError");
    address = URI.create(service.awaitLine("Listening on "));
    startClients(2 * LargeService.ROUTES, new AtomicBoolean()).join();
  }

  @AfterAll
  void stop() {
    service.close();
  }

  @Test
  void oneReaderGetsEachFormatWhole() throws Throwable {
    underLoad(
        () -> {
          for (Format format : Format.values()) {
            HttpResponse<byte[]> answer = sendOnceMoreIfRefused(pathOf(format)).join();
            assertWhole(format, answer);
          }
        });
  }

  @Test
  void eachOf20ReadersGetsAReportOrARefusal() throws Throwable {
    Format[] all = Format.values();
    List<Format> mixed = IntStream.range(0, 20).mapToObj(i -> all[i % all.length]).toList();
    List<Format> pages = IntStream.range(0, 20).mapToObj(i -> Format.HTML).toList();
    underLoad(
        () -> {
          readAtOnce(mixed);
          readAtOnce(pages);
        });
  }

  @Test
  void clientsThatStopReadingKeepNobodyWaiting() throws Throwable {
    List<Socket> stalled = new ArrayList<>();
    try {
      for (int i = 0; i < 3; i++) {
        Socket socket = new Socket();
        stalled.add(socket);
        socket.setReceiveBufferSize(1024);
        socket.setSoTimeout(120_000);
        socket.connect(new InetSocketAddress(address.getHost(), address.getPort()));
        String request = "GET " + pathOf(Format.JSON_PRETTY) + " HTTP/1.0\r\n\r\n";
        socket.getOutputStream().write(request.getBytes(US_ASCII));
        assertThat(socket.getInputStream().readNBytes(12)).asString(US_ASCII).endsWith("200");
      }

      underLoad(
          () ->
              assertWhole(Format.SNAPSHOT, sendOnceMoreIfRefused(pathOf(Format.SNAPSHOT)).join()));
    } finally {
      for (Socket socket : stalled) {
        socket.close();
      }
    }
  }

  /** Collects the garbage again and again during a reading, and prints the most that stayed. */
  @Test
  void aReadingStaysWithinItsStatedMemory() throws InterruptedException {
    for (Format format : List.of(Format.JSON, Format.SNAPSHOT, Format.TRACE, Format.HTML)) {
      long before = liveHeap();
      long most = before;
      CompletableFuture<HttpResponse<byte[]>> reading = sendOnceMoreIfRefused(pathOf(format));
      for (int i = 0; i < 40 && !reading.isDone(); i++) {
        Thread.sleep(format == Format.HTML ? 100 : 10);
        most = Math.max(most, liveHeap());
      }

      assertThat(reading.join().statusCode()).isEqualTo(200);
      int length = reading.join().body().length;
      long idle = Math.min(before, liveHeap());
      System.out.printf(
          "%s: %,d bytes long, %,d bytes of heap beside %,d%n", format, length, most - idle, idle);
      assertThat(most - idle).as(format.key()).isLessThan(MOST_BYTES_OF_A_READING);
    }
  }

  private void readAtOnce(List<Format> formats) throws IOException {
    List<CompletableFuture<HttpResponse<byte[]>>> readers =
        formats.stream().map(format -> send(pathOf(format))).toList();
    assertThat(send("/actuator/prometheus").join().body()).asString(UTF_8).contains("hotpath_");
    for (int i = 0; i < readers.size(); i++) {
      HttpResponse<byte[]> answer = readers.get(i).join();
      if (answer.statusCode() == 503) {
        assertThat(answer.headers().firstValue("Retry-After")).isPresent();
        assertThat(answer.body()).asString(UTF_8).contains("Try again");
      } else {
        assertWhole(formats.get(i), answer);
      }
    }
    assertThat(readers).anyMatch(reader -> reader.join().statusCode() == 200);
  }

  private static void assertWhole(Format format, HttpResponse<byte[]> answer) throws IOException {
    assertThat(answer.statusCode()).as(format.key()).isEqualTo(200);
    String text = new String(answer.body(), UTF_8);
    switch (format) {
      case JSON, JSON_PRETTY -> assertAllRows(JsonPath.parse(text), "");
      case SNAPSHOT -> assertAllRows(JsonPath.parse(text), "sections.");
      case TRACE -> assertThat(JsonPath.<List<?>>read(text, "traceEvents")).isNotEmpty();
      case PPROF -> assertThat(unzip(answer.body())).contains("GET /orders/");
      case SVG -> assertThat(text).endsWith("</svg>\n");
      case HTML -> {
        assertThat(text).endsWith("</html>\n");
        String packed = text.split("\"packed\":\"", 2)[1];
        byte[] gzip = Base64.getDecoder().decode(packed.substring(0, packed.indexOf('"')));
        assertAllStatements(unzip(gzip));
      }
      default -> assertAllStatements(text);
    }
  }

  private static void assertAllRows(DocumentContext json, String prefix) {
    assertThat(json.<List<String>>read(prefix + "routes[*].id"))
        .filteredOn(id -> id.startsWith("GET /orders/"))
        .hasSize(LargeService.ROUTES);
    assertAllStatements(String.join("\n", json.<List<String>>read(prefix + "sql[*].id")));
  }

  private static void assertAllStatements(String text) {
    assertThat(
            LargeService.STATEMENT.matcher(text).results().map(found -> found.group()).distinct())
        .hasSize(LargeService.STATEMENTS);
  }

  private static String unzip(byte[] gzip) throws IOException {
    return new String(new GZIPInputStream(new ByteArrayInputStream(gzip)).readAllBytes(), UTF_8);
  }

  private static String pathOf(Format format) {
    return format == Format.CSV ? "/actuator/hotpath/sql?format=csv" : REPORT + format.key();
  }

  /** Fails if one of the service's own requests does. */
  private void underLoad(Executable readers) throws Throwable {
    AtomicBoolean done = new AtomicBoolean();
    CompletableFuture<Void> clients = startClients(MOST_REQUESTS_OF_A_CLIENT, done);
    try {
      readers.execute();
    } finally {
      done.set(true);
    }
    clients.join();
    assertThat(service.output()).doesNotContain("OutOfMemoryError");
  }

  private CompletableFuture<Void> startClients(int requests, AtomicBoolean done) {
    Runnable client =
        () -> {
          for (int i = 0; i < requests && !done.get(); i++) {
            String path = LargeService.pathOf(i % LargeService.ROUTES);
            assertThat(send(path).join().body()).asString(UTF_8).isEqualTo("done");
          }
        };
    return CompletableFuture.allOf(
        IntStream.range(0, CLIENTS)
            .mapToObj(i -> CompletableFuture.runAsync(client, task -> new Thread(task).start()))
            .toArray(CompletableFuture<?>[]::new));
  }

  private long liveHeap() {
    return Long.parseLong(new String(send("/live-heap").join().body(), UTF_8));
  }

  /** On a slow machine, the service's metrics can keep even a single reader waiting too long. */
  private CompletableFuture<HttpResponse<byte[]>> sendOnceMoreIfRefused(String path) {
    CompletableFuture<HttpResponse<byte[]>> first = send(path);
    return first.thenCompose(answer -> answer.statusCode() == 503 ? send(path) : first);
  }

  private CompletableFuture<HttpResponse<byte[]>> send(String path) {
    return http.sendAsync(
        HttpRequest.newBuilder(address.resolve(path)).timeout(Duration.ofMinutes(3)).build(),
        HttpResponse.BodyHandlers.ofByteArray());
  }
}
