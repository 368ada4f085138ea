package dev.hotpath.internal.present.snapshot.history;

import static dev.hotpath.internal.present.snapshot.history.WritingInstance.MIDNIGHT;
import static dev.hotpath.internal.present.snapshot.history.WritingInstance.MINUTE;
import static dev.hotpath.internal.present.snapshot.history.WritingInstance.filesIn;
import static dev.hotpath.internal.present.snapshot.history.WritingInstance.read;
import static dev.hotpath.internal.present.snapshot.history.WritingInstance.requests;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.database.ConnectionsSection;
import dev.hotpath.internal.report.history.ReleasesSection;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.span.Span;
import dev.hotpath.internal.report.stack.SampleNodes;
import dev.hotpath.testing.TestProfiler;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class HistoryTests {

  @TempDir Path folder;

  @Test
  void twoRunsAddUpExactlyAndASpanBeforeTheRestartHasOnlyTheFirst() {
    start(0, "1.0").request("GET /books", 7, 3_000_001).minutes(12);
    WritingInstance second = start(20, "1.1").minutes(3).request("GET /books", 5, 2_000_003);

    Snapshot both = second.read(Span.ALL);

    assertThat(requests(both)).isEqualTo(7 + 12 + 3 + 5);
    assertThat(both.rows(Sections.ROUTES).get(0).get(Fields.TOTAL))
        .isEqualTo(7 * 3_000_001 + 15_000_000 + 5 * 2_000_003);
    assertThat(Duration.ofNanos(both.header().spanNs()).toMinutes())
        .as("without the gap")
        .isEqualTo(15);
    assertThat(requests(second.read(Span.between(null, minute(15))))).isEqualTo(19);
    assertThat(reported(both, Sections.RELEASES))
        .extracting(row -> row.get(Fields.NAME), row -> row.get(ReleasesSection.FROM))
        .containsExactly(
            tuple("1.0", "2026-01-31T00:00:00Z"), tuple("1.1", "2026-01-31T00:20:00Z"));
  }

  @Test
  void mergedIntervalsEqualWhatTheProfilerCounted() throws IOException {
    WritingInstance app = start(0, "1.0");
    Random random = new Random(3);
    for (int minute = 0; minute < 30; minute++) {
      for (int call = random.nextInt(20); call > 0; call--) {
        app.test.profiler.measure(
            "outer" + random.nextInt(3),
            () -> app.test.call("inner", 1 + random.nextInt(50_000_000)));
      }
      app.endInterval(MINUTE);
    }
    Snapshot live = app.test.recorder.collector().read(ReadRequest.of(Sections.STORED, null));

    Snapshot stored = read(folder, Span.ALL);

    assertThat(FileTree.of(filesIn(folder)))
        .as("warm-up, the rest of its ten minutes, and two more")
        .hasSize(4);
    assertThat(stored.rows(Sections.FUNCTIONS).stream().map(HistoryTests::exactPart))
        .containsExactlyInAnyOrderElementsOf(
            live.rows(Sections.FUNCTIONS).stream().map(HistoryTests::exactPart).toList());
    assertThat(reported(stored, Sections.TREE)).isEqualTo(reported(live, Sections.TREE));
  }

  @Test
  void aSpanIsRoundedOutwardsToTheFinestFilesAndSaysSo() {
    start(0, "1.0").minutes(30);

    Snapshot snapshot = read(folder, Span.between(minute(8).plusSeconds(30), minute(23)));

    assertThat(requests(snapshot)).isEqualTo(15);
    assertThat(snapshot.header().startedAt()).isEqualTo(minute(8));
    assertThat(snapshot.header().endedAt()).isEqualTo(minute(23));
  }

  @Test
  void anEmptySpanSaysWhatTheHistoryCovers() {
    start(0, "1.0").minutes(2);

    Snapshot snapshot = read(folder, Span.between(minute(10), minute(20)));

    assertThat(snapshot.header().spanNs()).isZero();
    assertThat(messages(snapshot))
        .singleElement()
        .asString()
        .contains("from 2026-01-31T00:00:00Z to 2026-01-31T00:02:00Z");
  }

  @Test
  void resetAndPauseEraseNothing() {
    WritingInstance app = start(0, "1.0").minutes(2).request("GET /books", 3, 9_000_000);
    app.test.profiler.reset();
    app.request("GET /books", 3, 9_000_000);
    app.test.profiler.reset();
    assertThat(requests(app.request("GET /books", 4, 1000).read(Span.ALL))).isEqualTo(12);
    app.test.profiler.pause();
    app.endInterval(MINUTE).endInterval(MINUTE);

    assertThat(requests(read(folder, Span.ALL))).isEqualTo(12);
    Row details = app.read(Span.ALL, Sections.CALLS).rows(Sections.CALLS).get(0);
    assertThat(details.require(CallsSection.SLOWEST))
        .hasSize(10)
        .first()
        .returns(9_000_000L, call -> call.get(CallsSection.DURATION_NS));
  }

  @Test
  void eachSpanHasItsOwnSlowestCallsAndPeriods() {
    WritingInstance app = start(0, "1.0").request("GET /books", 1, 900_000_000).minutes(2);
    app.request("GET /books", 1, 50_000_000).minutes(2);

    Row details =
        app.read(Span.between(minute(2), minute(4)), Sections.CALLS).rows(Sections.CALLS).get(0);

    assertThat(details.require(CallsSection.SLOWEST))
        .map(call -> call.get(CallsSection.DURATION_NS))
        .containsExactly(50_000_000L, 1_000_000L, 1_000_000L);
    assertThat(details.require(CallsSection.HISTORY))
        .map(period -> period.require(TimingFields.DURATION).count())
        .containsExactly(2L, 1L);
  }

  @Test
  void levelsAddUpAcrossInstancesAndNotOverTime() {
    WritingInstance[] instances = {start(0, "1.0"), start(0, "1.0")};
    for (WritingInstance app : instances) {
      app.reporting(Sections.CONNECTIONS, pool().put(ConnectionsSection.POOL_SIZE, 10L));
    }
    for (int minute = 0; minute < 12; minute++) {
      Stream.of(instances).forEach(app -> app.minutes(1));
    }

    Snapshot snapshot = read(folder, Span.ALL);

    assertThat(requests(snapshot)).isEqualTo(24);
    assertThat(snapshot.rows(Sections.CONNECTIONS).get(0).get(ConnectionsSection.POOL_SIZE))
        .isEqualTo(20);
    assertThat(reported(snapshot, Sections.RELEASES)).hasSize(1);
    assertThat(
            reported(
                instances[0].read(Span.between(minute(0), minute(12)), Sections.TRAFFIC),
                Sections.TRAFFIC))
        .hasSize(12)
        .allMatch(period -> period.require(Fields.CALLS) == 2);
  }

  @Test
  void aSectionThatOutlastsAResetCountsOnce() {
    WritingInstance app = start(0, "1.0");
    app.reporting(Sections.CONNECTIONS, pool().put(ConnectionsSection.ACQUIRED, 5L));
    app.minutes(1).test.profiler.reset();

    assertThat(
            app.minutes(1)
                .read(Span.ALL)
                .rows(Sections.CONNECTIONS)
                .get(0)
                .get(ConnectionsSection.ACQUIRED))
        .isEqualTo(5);
  }

  @Test
  void oldFiguresLoseTheirDetailAndThenExpire() throws IOException {
    WritingInstance app = start(Duration.ofHours(10), 256 << 20).minutes(20);
    app.endInterval(Duration.ofHours(6));
    assertThat(filesIn(folder)).noneMatch(file -> file.length().equals(MINUTE));
    assertThat(requests(read(folder, Span.ALL))).isEqualTo(20);

    app.endInterval(Duration.ofHours(12)).minutes(1);

    assertThat(requests(read(folder, Span.ALL))).isEqualTo(1);
  }

  @Test
  void theSizeLimitHoldsAndKeepsTheLatestFigures() throws IOException {
    WritingInstance app = start(Duration.ofDays(14), 4000);
    for (int minute = 0; minute < 30; minute++) {
      app.minutes(1);
      assertThat(
              new HistoryFolder(folder)
                  .list().sizes().values().stream().mapToLong(size -> size).sum())
          .isBetween(1L, 4000L);
    }

    Snapshot snapshot = read(folder, Span.ALL);

    assertThat(snapshot.header().endedAt()).isEqualTo(minute(30));
    assertThat(requests(snapshot))
        .isLessThan(30)
        .isEqualTo(Duration.ofNanos(snapshot.header().elapsedNs()).toMinutes());
  }

  @Test
  void aClockThatJumpsEitherWayLosesNothing() {
    WritingInstance app = start(0, "1.0").minutes(3);
    app.test.clock.sleep(Duration.ofDays(365));
    app.minutes(3).test.clock.sleep(Duration.ofDays(-365).minusMinutes(5));
    app.minutes(12);

    assertThat(requests(read(folder, Span.ALL))).isEqualTo(18);
  }

  @Test
  void aTornMergedFileGivesWayToItsParts() throws IOException {
    start(0, "1.0").minutes(10);
    Path merged = folder.resolve(filesIn(folder).get(0).name());
    byte[] bytes = Files.readAllBytes(merged);
    Files.write(merged, Arrays.copyOf(bytes, bytes.length - 1));
    start(600, "1.0").minutes(1);

    Snapshot snapshot = read(folder, Span.ALL);

    assertThat(requests(snapshot)).isEqualTo(11);
    assertThat(messages(snapshot))
        .singleElement()
        .asString()
        .contains(merged.getFileName().toString(), "cut off");
  }

  @Test
  void aFileWhoseSamplesAloneAreDamagedIsLeftOutWhole() throws IOException {
    WritingInstance app = start(0, "1.0");
    Row tree = Row.builder().put(SampleNodes.NAME, "GET /books").put(Fields.TOTAL, 10L).build();
    app.test.recorder.collector().add(each -> each.addSource(Sections.SAMPLES, List.of(tree)));
    app.minutes(3);
    Path second = folder.resolve(filesIn(folder).get(1).name());
    byte[] bytes = Files.readAllBytes(second);
    // Samples are the last block, and two bytes follow its checksum.
    bytes[bytes.length - 3] ^= 1;
    Files.write(second, bytes);

    Snapshot snapshot = read(folder, Span.ALL);

    assertThat(requests(snapshot)).isEqualTo(2);
    assertThat(snapshot.rows(Sections.SAMPLES))
        .map(row -> row.get(Fields.TOTAL))
        .containsExactly(20L);
    assertThat(messages(snapshot)).singleElement().asString().contains("_2-2.hotpath", "damaged");
  }

  @Test
  void textsOfAnyLengthAreReadBack() {
    Random random = new Random(26);
    List<String> names =
        IntStream.of(1, 20_000, 20_000, 90_000, 3)
            .mapToObj(length -> new BigInteger(5 * length, random).toString(32))
            .toList();
    WritingInstance app = start(0, "1.0");
    names.forEach(name -> app.reporting(Sections.CONNECTIONS, pool().put(Fields.ID, name)));
    app.minutes(1);

    assertThat(read(folder, Span.ALL).rows(Sections.CONNECTIONS))
        .map(row -> row.get(Fields.ID))
        .isEqualTo(names);
  }

  @Test
  void noChangedOrMissingByteGivesWrongFigures() throws IOException {
    start(0, "1.0").minutes(1);
    byte[] bytes = Files.readAllBytes(folder.resolve(filesIn(folder).get(0).name()));
    Snapshot whole = CompactReader.read(new ByteArrayInputStream(bytes));
    for (int i = 0; i < bytes.length; i++) {
      byte[] torn = Arrays.copyOf(bytes, i);
      assertThatThrownBy(() -> CompactReader.read(new ByteArrayInputStream(torn)))
          .isInstanceOf(IOException.class);
      byte[] changed = bytes.clone();
      changed[i] ^= 0x41;
      Snapshot snapshot;
      try {
        snapshot = CompactReader.read(new ByteArrayInputStream(changed));
      } catch (IOException refused) {
        continue;
      }
      assertThat(snapshot.equals(whole) || !snapshot.header().warnings().isEmpty())
          .as("byte %d", i)
          .isTrue();
    }
  }

  @Test
  void foreignFilesAreNamedAndNeverDeleted() throws IOException {
    Path notes = Files.writeString(folder.resolve("notes.hotpath"), "x".repeat(10_000));
    Path inner = Files.createDirectory(folder.resolve("lost+found"));
    start(Duration.ofMinutes(2), 2000).minutes(8);

    assertThat(notes).exists();
    assertThat(inner).exists();
    assertThat(messages(read(folder, Span.ALL)))
        .singleElement()
        .asString()
        .contains("notes.hotpath", "did not write it");
  }

  @Test
  void aFolderThatCannotBeWrittenGivesOneWarningAndLosesNothing() throws IOException {
    Path blocked = Files.createFile(folder.resolve("history"));
    WritingInstance app = new WritingInstance(blocked, MIDNIGHT, "1.0").minutes(3);
    assertThat(app.warnings)
        .map(warning -> warning.kind() + warning.subject())
        .containsOnly("history-not-written" + blocked);

    Files.delete(blocked);
    assertThat(requests(app.read(Span.ALL))).isEqualTo(3);
    app.minutes(1);

    assertThat(requests(read(blocked, Span.ALL))).isEqualTo(4);
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void onlyTheOwnerCanRead() throws IOException {
    Path made = folder.resolve("history");
    new WritingInstance(made, MIDNIGHT, "1.0").minutes(1);

    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(made)))
        .isEqualTo("rwx------");
    assertThat(
            PosixFilePermissions.toString(
                Files.getPosixFilePermissions(made.resolve(filesIn(made).get(0).name()))))
        .isEqualTo("rw-------");
  }

  @Test
  void moreNamesThanAReportCanHoldAreCountedInOther() {
    Histogram once = new Histogram(1, 5, 5, 5, 25, new Buckets.Builder(2).add(5, 1).build());
    IntervalSum sum = new IntervalSum(MINUTE);
    ReportHeader header = new ReportHeader("shop", MIDNIGHT, 1, false, null, 1, List.of());
    for (int release = 0; release < 10; release++) {
      String prefix = release + ".";
      List<Row> rows =
          IntStream.range(0, 2000)
              .mapToObj(
                  i ->
                      Row.builder()
                          .put(Fields.ID, prefix + i)
                          .put(TimingFields.DURATION, once)
                          .build())
              .toList();
      sum.add(new Snapshot(header, Set.of(), Map.of(Sections.ROUTES, rows)));
    }

    Snapshot all = sum.result(MIDNIGHT, minute(1), 1, null);

    assertThat(requests(all)).isEqualTo(20_000);
    assertThat(all.rows(Sections.ROUTES)).hasSize(IntervalSum.MOST_WEIGHT / 4 + 1);
    assertThat(messages(all)).singleElement().asString().contains("<other>");
  }

  @Test
  void aRollbackIsAReleaseAgainAndAnOverlapIsNot() {
    start(0, "1.0").minutes(3);
    start(1, "1.1").minutes(4);
    start(2, "1.0").minutes(2);
    start(6, "1.0").minutes(1);

    assertThat(reported(read(folder, Span.ALL), Sections.RELEASES))
        .map(row -> row.get(Fields.NAME))
        .containsExactly("1.0", "1.1", "1.0");
    assertThat(requests(read(folder, new Span(null, null, null, "1.1", false)))).isEqualTo(4);
  }

  private WritingInstance start(int minute, String release) {
    return new WritingInstance(folder, minute(minute), release);
  }

  private WritingInstance start(Duration retention, long maxBytes) {
    return new WritingInstance(
        new TestProfiler(),
        MIDNIGHT,
        new HistorySettings(folder, MINUTE, retention, maxBytes, () -> "1.0"));
  }

  private static Row.Builder pool() {
    return Row.builder().put(Fields.ID, "pool");
  }

  private static Instant minute(int minute) {
    return MIDNIGHT.plus(MINUTE.multipliedBy(minute));
  }

  private static List<Object> exactPart(Row row) {
    Histogram durations = row.require(TimingFields.DURATION);
    return List.of(
        row.require(Fields.ID),
        row.require(Fields.SELF),
        durations.count(),
        durations.sum(),
        durations.buckets());
  }

  private static List<Row> reported(Snapshot snapshot, Section section) {
    return ReportData.of(snapshot, Query.everything(Percentile.DEFAULTS)).rows(section);
  }

  private static List<String> messages(Snapshot snapshot) {
    return snapshot.header().warnings().stream().map(ReportWarning::message).toList();
  }
}
