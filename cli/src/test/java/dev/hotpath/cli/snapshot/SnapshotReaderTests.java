package dev.hotpath.cli.snapshot;

import static dev.hotpath.cli.testing.Snapshots.json;
import static dev.hotpath.cli.testing.Snapshots.read;
import static dev.hotpath.cli.testing.Snapshots.row;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import dev.hotpath.cli.testing.Instance;
import dev.hotpath.cli.testing.Snapshots;
import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.internal.report.section.InflightSection;
import dev.hotpath.internal.report.section.Sections;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SnapshotReaderTests {

  private static final Snapshot SNAPSHOT =
      new Instance()
          .call("café \"注文\" 🚀\n\u001b[2J", "pay", 300)
          .call("pay", 1000)
          .call("days", 400_000_000_000_000L)
          .call("instant", 0)
          .snapshot();
  private static final String JSON = json(SNAPSHOT);

  @Test
  void writtenSnapshotReadsBackEqual() {
    assertThat(read(JSON)).isEqualTo(SNAPSHOT);
  }

  @Test
  void longRunsOfBucketsReadBackEqual() {
    Instance busy = new Instance(3);
    for (int row = 0; row < 5; row++) {
      busy.calls("row" + row, 5000, 1e6, 0.01 + row, new Random(row));
    }
    Snapshot snapshot = busy.snapshot();

    assertThat(read(json(snapshot))).isEqualTo(snapshot);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1,1,1.5,1,|/buckets/2 must be a whole number",
        "1,-1,1,9999999999999999999,1,|/buckets/3 must be a whole number",
        "1,999999999999999999,1,|add up to 100000000000000000",
        "1,01,1,|its JSON is broken",
        "1,-,1,|its JSON is broken",
        "1,,1,|its JSON is broken",
        "0,-7290,-1,0,-9,|more than the 7296 buckets"
      })
  void mistakeAmongBucketsIsNamedWithItsPlace(String entries, String cause) {
    assertRefused(JSON.replace("\"buckets\":[", "\"buckets\":[" + entries).getBytes(UTF_8), cause);
  }

  @Test
  void snapshotAsPowerShellAndEditorsSaveItReadsTheSame() throws IOException {
    String edited = sortedAndIndented(JSON).replace("\n", "\r\n") + "\r\n";
    List<byte[]> files =
        List.of(
            edited.getBytes(UTF_8),
            ("\uFEFF" + edited).getBytes(UTF_8),
            ("\uFEFF" + edited).getBytes(UTF_16LE),
            ("\uFEFF" + edited).getBytes(UTF_16BE),
            edited.getBytes(UTF_16LE),
            JSON.replace("\"count\":2,", "\"count\":2.0E0,").getBytes(UTF_8));

    for (byte[] file : files) {
      assertThat(read(file)).isEqualTo(SNAPSHOT);
      assertThat(read(gzip(file))).isEqualTo(SNAPSHOT);
    }
  }

  @Test
  void fileCutAtAnyPlaceIsCalledCutOff() throws IOException {
    byte[] plain = JSON.strip().getBytes(UTF_8);
    for (byte[] file : List.of(plain, gzip(plain))) {
      for (int length = 2; length < file.length; length++) {
        assertRefused(Arrays.copyOf(file, length), "cut off");
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "''| is empty",
        "' \r\n'| is empty",
        "<html></html>| not a Hotpath snapshot",
        "Name,Calls| not a Hotpath snapshot",
        "[1]| not a Hotpath snapshot",
        "{\"status\":\"UP\",\"version\":\"2\"}| not a Hotpath snapshot",
        "{\"application\":\"a\",\"elapsedNs\":1,\"functions\":[{}]}| a JSON report",
        "{\"sections\":{\"tree\":[[7]]},\"version\":2,\"format\":\"hotpath-snapshot\"}| version 2"
      })
  void fileOfAnotherKindIsCalledWhatItIs(String content, String cause) {
    assertRefused(content.getBytes(UTF_8), cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "\"count\":2,|\"count\":3,|/duration has a count of 3, but buckets that add up to 2",
        "\"count\":2,|\"count\":2.5,|/duration/count must be a whole number",
        "\"count\":2,|\"count\":1e999999999,|/duration/count must be a whole number",
        "\"count\":2,|\"count\":2,\"count\":2,|/duration/count appears twice",
        "\"count\":2,|\"count\":2,,|its JSON is broken at line",
        "\"errors\":0|\"errors\":-1|/errors must not be negative, but is -1",
        "\"id\":\"pay\",|''|has no id",
        "\"version\":1|\"version\":\"1\"|/version must be a whole number",
        "\"spanNs\"|\"span\"|it has no spanNs",
        "\"precision\":2|\"precision\":4|needs a precision of 1, 2 or 3",
        "\"buckets\":[|\"buckets\":[-9000,|more than the 7296 buckets of its precision",
        "\"startedAt\":\"|\"startedAt\":\"x|/startedAt must be a timestamp"
      })
  void valueThatCannotBeRightIsNamedWithItsPlace(String sound, String edited, String cause) {
    assertThat(JSON).contains(sound);
    assertRefused(JSON.replace(sound, edited).getBytes(UTF_8), cause);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"2026-01-31 12:00:00Z", "2026-01-31T13:00:00+0100", "2026-01-31T07:00:00-05:00"})
  void timeAsOtherToolsWriteItIsTheSameInstant(String time) {
    String edited = JSON.replace(SNAPSHOT.header().startedAt().toString(), time);

    assertThat(read(edited).header().startedAt()).isEqualTo("2026-01-31T12:00:00Z");
  }

  @Test
  void legacyCodePageIsRefusedAndNotGuessed() {
    assertRefused(JSON.getBytes(ISO_8859_1), "not UTF-8");
  }

  @Test
  void twoSnapshotsInOneFileAreRefused() {
    assertRefused((JSON + JSON).getBytes(UTF_8), "more text follows");
  }

  @Test
  void whatALaterReleaseAddedIsSkippedAndNamed() {
    Snapshot later =
        read(
            JSON.replace("\"sections\":{", "\"sections\":{\"caches\":[{\"a\":[1]}],\"idle\":[],")
                .replace("\"errors\":0", "\"retries\":4,\"errors\":0"));

    assertThat(later.sections()).isEqualTo(SNAPSHOT.sections());
    assertThat(later.header().warnings())
        .extracting(ReportWarning::subject)
        .containsExactly("caches", "functions.retries");
  }

  @Test
  void applicationDataIsNeverWritten() {
    Row call = Row.builder().put(Fields.NAME, "step").put(CallsSection.VALUE, "secret").build();
    Row details =
        row("pay")
            .put(CallsSection.RECENT, List.of(call))
            .put(CallsSection.SLOWEST, List.of(call))
            .put(CallsSection.VALUES, List.of(call))
            .build();
    Row open = row("pay").put(InflightSection.CHECKPOINTS, List.of(call)).build();

    assertThat(json(Snapshots.of(Sections.CALLS, details))).doesNotContain("secret");
    assertThat(json(Snapshots.of(Sections.INFLIGHT, open)))
        .contains("step")
        .doesNotContain("secret");
  }

  private static void assertRefused(byte[] file, String cause) {
    assertThatThrownBy(() -> read(file))
        .isInstanceOf(CommandException.class)
        .hasMessageContaining(cause);
  }

  private static String sortedAndIndented(String json) throws IOException {
    ObjectMapper mapper =
        new ObjectMapper()
            .enable(SerializationFeature.INDENT_OUTPUT)
            .enable(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS);
    return mapper.writeValueAsString(mapper.readValue(json, Object.class));
  }

  private static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }
}
