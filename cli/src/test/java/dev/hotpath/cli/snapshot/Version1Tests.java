package dev.hotpath.cli.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.hotpath.cli.testing.Run;
import dev.hotpath.cli.testing.Snapshots;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.section.Sections;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Files of format version 1, as the shop's endpoint wrote them during a hang and a deadlock. Users
 * keep such files, so they are never changed or made again, and every release must pass this.
 */
class Version1Tests {

  private static final Path FOLDER = Path.of("src", "test", "resources", "snapshots", "v1");
  private static final String WHOLE = FOLDER.resolve("whole.json").toString();
  private static final ObjectMapper MAPPER = new ObjectMapper();

  @ParameterizedTest
  @ValueSource(strings = {"whole.json", "calls.json", "threads.json", "timeline.json.gz"})
  void everyValueIsRead(String name) throws IOException {
    Path file = FOLDER.resolve(name);
    JsonNode stored;
    try (InputStream in = Files.newInputStream(file)) {
      stored = MAPPER.readTree(name.endsWith(".gz") ? new GZIPInputStream(in) : in);
    }

    JsonNode read = MAPPER.readTree(Snapshots.json(Snapshots.read(Files.readAllBytes(file))));

    assertThat(stored.get("sections")).allMatch(rows -> !rows.isEmpty());
    // These lists have rows with equal keys, which are read as one; other tests check them.
    for (JsonNode document : List.of(stored, read)) {
      document.withObject("/sections").remove("tree");
      document.at("/sections/sql").forEach(row -> ((ObjectNode) row).remove("callers"));
    }
    assertThat(read).isEqualTo(stored);
  }

  @Test
  void rowsWithEqualKeysAreReadAsOne() throws IOException {
    assertThat(Snapshots.read(Files.readAllBytes(Path.of(WHOLE))).rows(Sections.SQL))
        .filteredOn(row -> row.require(Fields.ID).endsWith("where p1_0.id=?"))
        .flatExtracting(row -> row.require(Fields.CALLERS))
        .extracting(caller -> caller.get(Fields.CALLS) + " calls, " + caller.get(Fields.TOTAL))
        .containsExactly(
            "143 calls, 21033605", "71 calls, 11181056", "24 calls, 6221042", "48 calls, 3631507");
  }

  /** The figures were worked out from the file by the rules of docs/snapshots.md. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "functions|Checkout.place|/calls|47",
        "functions|Checkout.place|/errors|2",
        "functions|Checkout.place|/totalNs|2733054081",
        "functions|Checkout.place|/selfNs|125975623",
        "functions|Checkout.place|/meanNs|58150087",
        "functions|Checkout.place|/minNs|13567549",
        "functions|Checkout.place|/stdDevNs|62989090",
        "functions|Checkout.place|/percentiles/p50|37617663",
        "functions|Checkout.place|/percentiles/p95|236453887",
        "functions|Checkout.place|/percentiles/p99|284612228",
        "functions|Checkout.place|/allocatedBytes|3381568",
        "functions|Checkout.place|/cpuNs|293627842",
        "functions|café \"注文\" 🚀|/maxNs|259200000000000",
        "routes|GET /orders|/sqlPerRequest|21.0",
        "sql|<commit>|/calls|259",
        "http|GET 127.0.0.1:60717/carrier/rates/{zone}|/maxNs|209592002",
        "tree|POST /checkout|/totalNs|3008549603",
        "tree|GET /products/{id}|/totalNs|492032236",
        "futures|Mailer.confirm|/duration/maxNs|26677043",
        "streams|catalog.export|/items|1500",
        "queues|orders.to-pack|/delay/maxNs|16405098244",
        "executors|clerks|/active|2",
        "locks|till|/holder|clerk-1",
        "inflight|POST /trouble/hang|/ageNs|7708787287",
        "categories|Partners|/selfNs|1807605463",
        "budgets|Checkout.place|/state|breached",
        "unseen|Extras.restock|/id|com.example.shop.Extras.restock()"
      })
  void figuresMeanWhatTheyMeant(String section, String name, String pointer, String expected)
      throws IOException {
    JsonNode report = MAPPER.readTree(Run.of("report", WHOLE, "--format=json").result());

    assertThat(report.get(section))
        .filteredOn(row -> row.get("name").asText().equals(name))
        .extracting(row -> row.at(pointer).asText())
        .containsExactly(expected);
  }

  @Test
  void checkFindsWhatWasWrong() {
    assertThat(Run.of("check", WHOLE).out())
        .contains("clerk-1 wants 'stockroom', held by clerk-2; clerk-2 wants 'till'")
        .endsWith("Failed: 1 of 2 budgets failed, 3 stuck calls, 1 deadlock.\n");
  }

  /** Also those that the files happen to lack. */
  @Test
  void everyFieldKeepsItsNameItsKindAndItsPartInMerging() throws IOException {
    List<String> fields = new ArrayList<>();
    Sections.ALL.forEach(section -> list(section.name(), section.shape(), fields));
    Files.write(Files.createDirectories(Path.of("target/released")).resolve("fields.txt"), fields);

    assertThat(fields).containsAll(Files.readAllLines(FOLDER.resolve("fields.txt")));
  }

  private static void list(String path, Shape shape, List<String> fields) {
    for (Field<?> field : shape.fields()) {
      String place = path + "." + field.key();
      fields.add(place + " " + field.kind() + " " + field.role());
      if (field.kind() == Kind.ROWS && !field.shape().equals(shape)) {
        list(place, field.shape(), fields);
      }
    }
  }
}
