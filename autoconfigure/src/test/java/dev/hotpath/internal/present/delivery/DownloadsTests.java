package dev.hotpath.internal.present.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hotpath.internal.present.delivery.Downloads.Download;
import dev.hotpath.internal.report.live.BusyException;
import dev.hotpath.testing.FakeClock;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ref.WeakReference;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DownloadsTests {

  private static final int CHUNK = CompressedReport.CHUNK_BYTES;
  private static final int MOST_BYTES = 4 * CHUNK;
  private static final CompressedReport LARGE = reportOf("x".repeat(3 * CHUNK));

  private final FakeClock clock = new FakeClock();
  private final Downloads downloads = new Downloads(clock::nanoTime, MOST_BYTES);

  @ParameterizedTest
  @ValueSource(ints = {0, CHUNK - 4, CHUNK - 3, CHUNK - 2, 2 * CHUNK - 3})
  void aReportComesBackWholeWhereverItsChunksEnd(int padding) throws IOException {
    String text = "x".repeat(padding) + "税";
    CompressedReport report = reportOf(text);

    assertThat(downloads.start(report).open().readAllBytes()).isEqualTo(text.getBytes(UTF_8));
    assertThat(report.length()).isEqualTo(padding + 3);
    assertThat(report.text()).isEqualTo(text);
  }

  @Test
  void whileAllPlacesAreTakenOnlySmallReportsAreSent() throws IOException {
    List<Download> stalled = takeAllPlaces();

    assertThatThrownBy(() -> downloads.start(LARGE)).isInstanceOf(BusyException.class);
    assertThat(downloads.start(reportOf("small")).open()).hasContent("small");

    stalled.get(0).open().close();

    assertThat(downloads.start(LARGE).open().readAllBytes()).hasSize(3 * CHUNK);
    assertThat(stalled.get(1).open().readAllBytes()).hasSize(3 * CHUNK);
  }

  @Test
  void onlyTheOldestStalledDownloadIsCutOffAndItsStreamFails() throws IOException {
    List<Download> stalled = takeAllPlaces();
    InputStream oldest = stalled.get(0).open();
    assertThat(oldest.read()).isEqualTo('x');
    clock.advance(Downloads.PATIENCE);

    assertThat(downloads.start(LARGE).open().readAllBytes()).hasSize(3 * CHUNK);

    assertThatIOException().isThrownBy(oldest::readAllBytes).withMessageContaining("cut off");
    assertThat(stalled.get(1).open().readAllBytes()).hasSize(3 * CHUNK);
  }

  @Test
  void theBytesOfASharedReportCountOnceAndAreFreedWhenItIsCutOff() throws IOException {
    CompressedReport half = overHalfTheLimit();
    List<InputStream> stalled = List.of(downloads.start(half).open(), downloads.start(half).open());
    WeakReference<CompressedReport> held = new WeakReference<>(half);
    half = null;
    CompressedReport other = overHalfTheLimit();

    assertThatThrownBy(() -> downloads.start(other)).isInstanceOf(BusyException.class);

    clock.advance(Downloads.PATIENCE);
    assertThat(downloads.start(other).length()).isEqualTo(other.length());
    System.gc();

    assertThat(held.get()).isNull();
    stalled.forEach(stream -> assertThatIOException().isThrownBy(stream::read));
  }

  private List<Download> takeAllPlaces() {
    return Stream.generate(() -> downloads.start(LARGE)).limit(Downloads.MOST_AT_ONCE).toList();
  }

  private static CompressedReport overHalfTheLimit() {
    byte[] noise = new byte[MOST_BYTES / 2];
    new Random(1).nextBytes(noise);
    return reportOf(Base64.getEncoder().encodeToString(noise));
  }

  private static CompressedReport reportOf(String text) {
    return CompressedReport.of(out -> out.write(text));
  }
}
