package dev.hotpath.internal.present.endpoint;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.present.delivery.CompressedReport;
import dev.hotpath.internal.present.format.Format;
import dev.hotpath.internal.present.format.Options;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.live.ReaderQueue;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.testing.HeldTurn;
import dev.hotpath.testing.TestProfiler;
import java.time.Duration;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

class SharedReadingsTests {

  private final TestProfiler test = new TestProfiler();
  private final ReaderQueue readers = new ReaderQueue(Duration.ofHours(1));
  private final SharedReadings readings =
      new SharedReadings(readers, options -> test.recorder.collector().read(options.scope()));

  @Test
  void readersThatWaitForTheSameReportShareItAndALaterOneGetsANewOne() throws Exception {
    Future<CompressedReport> first;
    Future<CompressedReport> table;
    Future<CompressedReport> second;
    try (HeldTurn other = new HeldTurn(readers)) {
      first = other.lineUp(() -> read(Format.JSON));
      table = other.lineUp(() -> read(Format.TABLE));
      test.call("before the second", 5);
      second = other.lineUp(() -> read(Format.JSON));
    }

    assertThat(second.get()).isSameAs(first.get());
    assertThat(second.get().text()).startsWith("{").contains("before the second");
    assertThat(table.get().text()).startsWith("Hotpath: test");

    test.call("later", 5);
    assertThat(read(Format.JSON).text()).contains("later");
  }

  private CompressedReport read(Format format) {
    return readings.read(Options.of(format, Query.everything(Percentile.DEFAULTS)));
  }
}
