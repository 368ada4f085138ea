package dev.hotpath.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.hotpath.cli.testing.Instance;
import dev.hotpath.cli.testing.Snapshots;
import dev.hotpath.internal.present.command.CheckResults;
import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.present.format.Content;
import dev.hotpath.internal.present.format.Format;
import dev.hotpath.internal.present.format.Options;
import dev.hotpath.internal.present.snapshot.SnapshotDifference;
import dev.hotpath.internal.present.snapshot.SnapshotMerger;
import dev.hotpath.internal.present.snapshot.compare.Comparison;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.internal.report.section.Sections;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.apache.commons.statistics.distribution.TDistribution;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Damages a snapshot that has every field of every section. Whatever comes of it is refused with a
 * message, or works in every command. Try longer with -Dfuzz.runs=50000 -Dfuzz.seed=2.
 */
@Tag("slow")
class SnapshotFuzzTests {

  private static final int RUNS = Integer.getInteger("fuzz.runs", 300);
  private static final ObjectMapper MAPPER = new ObjectMapper();
  private static final String ODD_VALUES =
      """
      [null, true, 0, 1, 3, -1, 0.5, 1e308, -1e308, 9223372036854775807, -9223372036854775808,
       99999999999999999999, "", ".", "(", "a$.b(", "p", "p0", "\\ud800", "\\u001b[2J", "<other>",
       "9999-12-31T23:59:59Z", [], {}, [{}], [null], [[]]]
      """;

  private static final Histogram SAMPLES =
      Snapshots.durations(new Instance().call("a", 40).call("a", 900).snapshot(), "a");
  private static final Snapshot SOUND = everyField();

  private final Random random = new Random(Long.getLong("fuzz.seed", 1));

  @Test
  void everyFieldOfEverySectionReadsBackEqual() {
    assertThat(Snapshots.read(Snapshots.json(SOUND))).isEqualTo(SOUND);
  }

  @Test
  void changedValuesAreRefusedOrWorkEverywhere() throws IOException {
    JsonNode sound = MAPPER.readTree(Snapshots.json(SOUND));
    JsonNode odd = MAPPER.readTree(ODD_VALUES);
    int accepted = 0;
    for (int run = 0; run < RUNS; run++) {
      JsonNode document = sound.deepCopy();
      for (int edits = 1 + random.nextInt(2); edits > 0; edits--) {
        change(pick(containers(document, new ArrayList<>())), odd.get(random.nextInt(odd.size())));
      }
      accepted += isAcceptedAndWorks(MAPPER.writeValueAsBytes(document)) ? 1 : 0;
    }
    assertThat(accepted).isBetween(RUNS / 10, RUNS * 9 / 10);
  }

  @Test
  void changedBytesAreRefusedOrWorkEverywhere() {
    byte[] sound = Snapshots.json(SOUND).getBytes(UTF_8);
    int accepted = 0;
    for (int run = 0; run < RUNS; run++) {
      byte[] file = sound.clone();
      int place = random.nextInt(run % 10 == 0 ? 4 : file.length);
      file[place] =
          random.nextBoolean() ? (byte) random.nextInt() : sound[random.nextInt(sound.length)];
      accepted += isAcceptedAndWorks(file) ? 1 : 0;
    }
    assertThat(accepted).isBetween(1, RUNS - 1);
  }

  private static boolean isAcceptedAndWorks(byte[] file) {
    Snapshot snapshot;
    try {
      snapshot = Snapshots.read(file);
    } catch (CommandException refused) {
      assertThat(refused.getMessage()).endsWith(".");
      return false;
    }
    assertThatCode(() -> useEverywhere(snapshot))
        .as(() -> new String(file, UTF_8))
        .doesNotThrowAnyException();
    return true;
  }

  private static void useEverywhere(Snapshot snapshot) {
    Options all = ReportRequest.whole(null).options();
    Snapshot merged = new SnapshotMerger().add(snapshot).add(SOUND).add(snapshot).result();
    for (Format format : Format.values()) {
      assertThat(Content.toString(Options.of(format, all.query()).show(merged)))
          .doesNotContain("\u001b");
    }
    Content.toString(all.show(SnapshotDifference.between(SOUND, snapshot)));
    Comparison comparison =
        new Comparison(
            snapshot,
            SOUND,
            ReportRequest.whole(null),
            0,
            2,
            (freedom, t) -> TDistribution.of(freedom).survivalProbability(t));
    CheckResults check = new CheckResults(List.of(), false, 10.0);
    check.check(merged);
    assertThat(
            comparison.toTable(UTF_8)
                + comparison.toMarkdown()
                + comparison.toJson()
                + check.text())
        .doesNotContain("\u001b");
  }

  private void change(JsonNode container, JsonNode odd) {
    if (container instanceof ObjectNode object) {
      object.set(pick(List.copyOf(object.properties())).getKey(), odd.deepCopy());
    } else if (container instanceof ArrayNode array) {
      int index = random.nextInt(array.size());
      array.insert(index, random.nextBoolean() ? odd.deepCopy() : array.get(index).deepCopy());
    }
  }

  private static List<JsonNode> containers(JsonNode node, List<JsonNode> found) {
    if (!node.isEmpty()) {
      found.add(node);
      node.forEach(child -> containers(child, found));
    }
    return found;
  }

  private <T> T pick(List<T> items) {
    return items.get(random.nextInt(items.size()));
  }

  private static Snapshot everyField() {
    Map<Section, List<Row>> sections = new HashMap<>();
    Sections.ALL.forEach(section -> sections.put(section, List.of(row(section.shape(), 2))));
    List<ReportWarning> warnings = List.of(new ReportWarning("kind", "subject", "message"));
    return new Snapshot(
        new ReportHeader("shop", Snapshots.START, 9000, true, Window.ONE_MINUTE, 8000, warnings),
        Set.of("com.acme.Till.sell()"),
        sections);
  }

  private static Row row(Shape shape, int levelsBelow) {
    Row.Builder row = Row.builder();
    for (Field<?> field : shape.fields()) {
      if (!field.equals(CallsSection.VALUE) && !field.equals(CallsSection.VALUES)) {
        row.put(field.key(), value(field, levelsBelow));
      }
    }
    return row.build();
  }

  private static Object value(Field<?> field, int levelsBelow) {
    return switch (field.kind()) {
      case TEXT ->
          Map.of("metric", "p99", "limit", "1ms", "section", "functions")
              .getOrDefault(field.key(), "com.acme.Till.sell()");
      case TEXTS -> List.of("text");
      case FLAG -> true;
      case COUNT, NANOS, BYTES -> 2L;
      case PERCENT, DECIMAL -> 1.5;
      case DURATIONS, SIZES -> SAMPLES;
      case ROWS -> levelsBelow == 0 ? List.of() : List.of(row(field.shape(), levelsBelow - 1));
    };
  }
}
