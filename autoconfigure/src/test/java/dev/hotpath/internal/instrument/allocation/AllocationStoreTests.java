package dev.hotpath.internal.instrument.allocation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.hotpath.AllocationRow;
import dev.hotpath.FindingRow;
import dev.hotpath.internal.instrument.root.RootSwitches;
import dev.hotpath.internal.instrument.sampling.MadeUpStacks;
import dev.hotpath.internal.present.format.Content;
import dev.hotpath.internal.present.format.Format;
import dev.hotpath.internal.present.format.Options;
import dev.hotpath.internal.present.format.Parameters;
import dev.hotpath.internal.present.snapshot.SnapshotDifference;
import dev.hotpath.internal.present.snapshot.SnapshotMerger;
import dev.hotpath.internal.record.support.Threads;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.allocation.AllocationsSection;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.query.TypedReport;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.CodeFrame;
import dev.hotpath.testing.TestProfiler;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Made-up samples on a fake clock. Like real ones, they arrive after their request has ended. */
class AllocationStoreTests {

  private static final long MIB = 1 << 20;
  private static final String LINE = "com.acme.Export.render(Export.java:41)";
  private static final String COPY = "java.util.Arrays.copyOf";

  private final MadeUpStacks stacks = new MadeUpStacks();
  private final TestProfiler test = stacks.test;
  private final RootSwitches switches = new RootSwitches(test.recorder);
  private final AllocationStore store = new AllocationStore(test.recorder, switches);

  @BeforeEach
  void connect() {
    stacks.roots.logSwitchesTo(switches);
    test.recorder.collector().add(store);
  }

  @Test
  void aLateSampleGoesToTheRootOfItsMoment() {
    long first = request("GET /a");
    stacks.pass(5);
    long between = test.clock.nanoTime() - 1;
    long second = request("GET /b");
    add(first, 3 * MIB, COPY, LINE);
    add(second, 2 * MIB, COPY, LINE);
    add(between, MIB, COPY);

    assertThat(test.profiler.report().allocations())
        .extracting(AllocationRow::root, AllocationRow::location, AllocationRow::bytes)
        .containsExactly(
            tuple("GET /a", LINE, 3 * MIB), tuple("GET /b", LINE, 2 * MIB), tuple(null, null, MIB));
    assertThat(test.profiler.report().allocations().get(0).percent()).isEqualTo(50);
  }

  @Test
  void aLineThatAllocatesMuchIsAFindingWithItsRoute() {
    for (int i = 0; i < 50; i++) {
      add(request("GET /export"), 50 * MIB, COPY, LINE);
    }

    assertThat(stacks.report().findings())
        .extracting(FindingRow::kind, FindingRow::location, FindingRow::roots)
        .containsExactly(tuple("allocation", LINE, List.of("GET /export")));
    assertThat(stacks.report().findings().get(0).message()).contains("50.0 MiB in each call");
  }

  @Test
  void aSlowLineThatAllocatesLittleStaysAHotspot() {
    for (int i = 0; i < 50; i++) {
      add(request("GET /export"), 1000, COPY, LINE);
    }

    assertThat(stacks.report().findings()).extracting(FindingRow::kind).containsExactly("hotspot");
  }

  @Test
  void windowsResetAndPauseApply() {
    add(request("GET /old"), MIB, LINE);
    test.pass(Duration.ofMinutes(2));
    long beforeReset = request("GET /new");
    add(beforeReset, MIB, LINE);
    assertThat(test.report(Window.ONE_MINUTE).allocations())
        .extracting(AllocationRow::root)
        .containsExactly("GET /new");
    assertThat(test.profiler.report().allocations()).hasSize(2);

    test.profiler.reset();
    add(beforeReset, MIB, LINE);
    test.recorder.collector().setPaused(true);
    long paused = request("GET /paused");
    test.pass(Duration.ofSeconds(1));
    test.recorder.collector().setPaused(false);
    add(paused, MIB, LINE);

    assertThat(test.profiler.report().allocations()).isEmpty();
  }

  @Test
  void rowsAreBoundedAndNeitherAByteNorAHeavyLineIsLost() {
    long time = request("GET /export");
    for (int i = 0; i < 5000; i++) {
      add(time, 1, COPY, "com.acme.Many.method" + i + "(Many.java:1)");
    }
    test.pass(Duration.ofSeconds(10));
    Snapshot before = snapshot();
    for (int i = 0; i < 20; i++) {
      add(time, MIB, COPY, LINE);
    }

    List<AllocationRow> rows = test.profiler.report().allocations();
    assertThat(rows).hasSizeLessThan(1300);
    assertThat(rows.get(0).location()).isEqualTo(LINE);
    assertThat(rows.stream().mapToLong(AllocationRow::bytes).sum()).isEqualTo(5000 + 20 * MIB);
    assertThat(rowsOf(SnapshotDifference.between(before, snapshot())))
        .extracting(AllocationRow::location, AllocationRow::bytes)
        .containsExactly(tuple(LINE, 20 * MIB));
  }

  @Test
  void stacksThatWereCutBeforeALineNameTheFlag() {
    for (int i = 0; i < 10; i++) {
      add(request("GET /deep"), MIB, COPY, AllocationsSection.TRUNCATED);
    }

    assertThat(test.profiler.report().warnings())
        .anyMatch(warning -> warning.message().contains("FlightRecorderOptions:stackdepth"));
  }

  @Test
  void mergedSnapshotsShowInEveryFormat() throws IOException {
    add(request("GET /export"), MIB, COPY, LINE);
    Snapshot merged = new SnapshotMerger().add(snapshot()).add(snapshot()).result();

    assertThat(show(merged, "folded"))
        .isEqualTo("GET /export;com.acme.Export.render;" + COPY + ";byte[] 2097152\n");
    assertThat(show(merged, "svg")).contains("allocated bytes", "Export.render:41", "2.00 MiB");
    for (String format : List.of("json", "table", "csv", "snapshot")) {
      assertThat(show(merged, format)).contains("Export.render(Export.java:41)", "byte[]");
    }
    try (InputStream pprof =
        new GZIPInputStream(new ByteArrayInputStream(options("pprof").toBytes(merged)))) {
      assertThat(new String(pprof.readAllBytes(), StandardCharsets.ISO_8859_1))
          .contains("alloc_space", "com/acme/Export.java");
    }
  }

  /** Returns a moment within the request. */
  private long request(String route) {
    stacks.requests(route, 1, i -> stacks.spend(30, COPY, "com.acme.Export.render:41"));
    return test.clock.nanoTime() - MadeUpStacks.MILLISECOND;
  }

  private void add(long time, long bytes, String... frames) {
    List<CodeFrame> stack =
        Stream.of(frames).map(test.recorder.applicationCode()::frameOf).toList();
    store.addSample(Threads.id(Thread.currentThread()), time, "byte[]", stack, bytes);
  }

  private Snapshot snapshot() {
    return test.recorder.collector().read(ReadRequest.of(Sections.STORED, null));
  }

  private static List<AllocationRow> rowsOf(Snapshot snapshot) {
    return TypedReport.of(ReportData.of(snapshot, Query.everything(Percentile.DEFAULTS)))
        .allocations();
  }

  private static String show(Snapshot snapshot, String format) {
    return Content.toString(options(format).show(snapshot));
  }

  private static Options options(String format) {
    Options defaults = Options.of(Format.JSON, Query.everything(Percentile.DEFAULTS));
    return Parameters.parse(Map.of("format", format), defaults.withSection(Sections.ALLOCATIONS));
  }
}
