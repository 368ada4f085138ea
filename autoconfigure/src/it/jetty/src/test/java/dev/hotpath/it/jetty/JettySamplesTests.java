package dev.hotpath.it.jetty;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.downloads.Downloads;
import dev.hotpath.FindingRow;
import dev.hotpath.HotspotRow;
import dev.hotpath.Report;
import dev.hotpath.testing.SampledTraffic;
import dev.hotpath.testing.TestApp;
import jakarta.servlet.ServletContext;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The real sampler reads Jetty's stacks as it does Tomcat's. */
class JettySamplesTests {

  private static TestApp app;

  @BeforeAll
  static void start() {
    app = TestApp.mvc(Downloads.class).with(SampledTraffic.properties()).start();
    ServletContext server = app.bean(ServletContext.class);
    assertThat(server.getServerInfo()).containsIgnoringCase("jetty");
    assertThat(server.getFilterRegistrations().values())
        .anyMatch(filter -> filter.getClassName().endsWith("PassingFilter"));
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  @Test
  void aFindingNamesTheHandlersLine() {
    Report report = SampledTraffic.get(app, "/sleep", 300);

    assertThat(report.findings())
        .extracting(FindingRow::location)
        .anyMatch(location -> String.valueOf(location).contains("Downloads.sleep("));
    assertFilterIsNotBlamed(report);
  }

  @Test
  void workAfterTheHandlerHasNoLineOfTheApplication() {
    Report report = SampledTraffic.get(app, "/items", 300);

    assertThat(report.hotspots())
        .filteredOn(hotspot -> hotspot.activity().equals("serialization"))
        .extracting(HotspotRow::location)
        .containsOnlyNulls();
    assertFilterIsNotBlamed(report);
  }

  @ParameterizedTest
  @CsvSource({"/returned, null", "/written, com.example.downloads.Downloads.written("})
  void aSlowDownloadIsTimeOnTheNetwork(String path, String location) {
    Report report = SampledTraffic.send(app, 200, () -> downloadSlowly(app.uri(path)));

    HotspotRow top = report.hotspots().get(0);
    assertThat(top.activity()).as("%s", report.hotspots()).isEqualTo("network");
    assertThat(String.valueOf(top.location())).startsWith(location);
    assertThat(report.hotspots()).extracting(HotspotRow::activity).doesNotContain("future-wait");
    assertFilterIsNotBlamed(report);
  }

  private static void assertFilterIsNotBlamed(Report report) {
    assertThat(report.hotspots())
        .extracting(hotspot -> hotspot.location() + " " + hotspot.call())
        .noneMatch(text -> text.contains("PassingFilter"));
    assertThat(report.findings())
        .extracting(finding -> finding.location() + " " + finding.message())
        .noneMatch(text -> text.contains("PassingFilter"));
  }

  private static void downloadSlowly(URI uri) {
    try (Socket socket = new Socket()) {
      socket.setReceiveBufferSize(64 << 10);
      socket.setSoTimeout(60_000);
      socket.connect(new InetSocketAddress(uri.getHost(), uri.getPort()));
      String request = "GET " + uri.getPath() + " HTTP/1.0\r\n\r\n";
      socket.getOutputStream().write(request.getBytes(US_ASCII));
      while (socket.getInputStream().readNBytes(128 << 10).length > 0) {
        LockSupport.parkNanos(2_000_000);
      }
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
