package dev.hotpath.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.hotpath.cli.testing.Run;
import dev.hotpath.cli.testing.SampledRoutes;
import dev.hotpath.cli.testing.Snapshots;
import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.present.snapshot.SnapshotDifference;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.query.AcceptedFindings;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code check --findings}, and what accepting a finding does to each command. */
class CheckFindingsTests {

  private static final String LINE = "com.acme.Cart.total(Cart.java:41)";
  private static final String BOOKS = "--accept=n-plus-one:GET /books";

  @TempDir Path folder;
  private Snapshot snapshot;
  private String file;

  /** The sleep loses all of its route. The N+1 loses 47.5% of its own, and less in all. */
  @BeforeEach
  void saveTwoFindings() throws IOException {
    snapshot =
        new SampledRoutes()
            .sleeping("GET /cart", 500, 40, LINE)
            .repeating("GET /books", 40, 30)
            .unsampled("GET /books", 40, 30)
            .snapshot();
    file = save(snapshot);
  }

  @Test
  void findingFailsOnlyWhenAskedForAndByItsShareOfItsOwnRoots() {
    assertThat(Run.of("check", file).result()).doesNotContain("finding");

    Run both = Run.of("check", file, "--findings=40");
    assertThat(both.status()).isEqualTo(1);
    assertThat(both.out())
        .contains("FAIL  hotspot", "FAIL  n-plus-one loses 47.5%", "Remedy: ", "2 of 2 findings")
        .containsOnlyOnce(LINE);
    assertThat(Run.of("check", file, "--findings", "50%").out())
        .contains("ok    n-plus-one", "1 of 2 findings failed");
  }

  @Test
  void aBusyMachineFailsNoCheckAndShrinksNoShare() throws IOException {
    Row wait =
        Row.builder()
            .put(RoutesSection.ACTIVITY, "cpu-wait")
            .put(RoutesSection.NANOS, 40 * 270 * SampledRoutes.MS)
            .build();
    Row starved =
        SampledRoutes.route("GET /books", 40, 270)
            .put(RoutesSection.TIMED_ACTIVITIES, List.of(wait))
            .build();
    String busy =
        save(
            new SampledRoutes()
                .repeating("GET /books", 40, 30)
                .add(
                    Sections.SQL,
                    SampledRoutes.route("select * from books where id = ?", 800, 1).build())
                .add(Sections.ROUTES, starved)
                .snapshot());

    assertThat(Run.of("check", busy, "--findings=0", BOOKS).result())
        .contains("skip  cpu-starved loses 90.0%", "0 of 2 findings failed");
    assertThat(Run.of("check", busy, "--findings=50").out())
        .contains("FAIL  n-plus-one loses 95.0%");
    assertThat(Run.of("why", busy).result().lines()).contains("    90% cpu-wait");
  }

  @ParameterizedTest
  @ValueSource(strings = {"com.acme.Cart.*", "GET /cart", "*", " *Cart.java:41) ", "G*/*t"})
  void patternAcceptsByLocationOrRoot(String pattern) {
    assertThat(Run.of("check", file, "--findings=0", BOOKS, "--accept=hotspot:" + pattern).result())
        .contains("skip  hotspot", "0 of 2 findings failed");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"n-plus-one:*", "hotspot:GET /car", "hotspot:GET .cart", "hotspot:*cart*cart"})
  void patternMustMatchTheKindAndAWholeName(String entry) {
    assertThat(Run.of("check", file, "--findings=0", BOOKS, "--accept", entry).out())
        .contains("FAIL  hotspot");
  }

  @Test
  void acceptedFindingComesLastWhateverTheOrder() throws IOException {
    assertThat(Run.of("why", file, "--accept=hotspot:*").result())
        .containsSubsequence("1. ", "(n-plus-one", "2. [accepted] ", "(hotspot");
    String json =
        Run.of("report", file, "--accept=hotspot:*", "--format=json", "--sort=kind").result();
    JsonNode findings = new ObjectMapper().readTree(json).get("findings");
    assertThat(findings.get(0).has("accepted")).isFalse();
    assertThat(findings.get(1).get("accepted").asBoolean()).isTrue();
    assertThat(Run.of("compare", file, file, "--accept=hotspot:*").result())
        .containsSubsequence("GET /books", "[accepted] ");
  }

  @Test
  void patternsOfASnapshotSurviveSavingMergingAndSubtracting() throws IOException {
    Snapshot own = AcceptedFindings.parse(List.of("hotspot:GET /cart")).addTo(snapshot);
    String merged = folder.resolve("merged.json").toString();
    Run.of("merge", save(own), BOOKS, "-o", merged).result();

    assertThat(Run.of("check", merged, "--findings=0").result()).contains("0 of 2 findings");
    Snapshot idle =
        AcceptedFindings.parse(List.of("hotspot:GET /cart")).addTo(new SampledRoutes().snapshot());
    assertThat(ReportRequest.whole(null).renderWhy(SnapshotDifference.between(idle, own)))
        .contains("2. [accepted] ");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "hotspot", "hotspot: ", ":GET /cart", "hotpsot:*", "com.acme.*"})
  void malformedPatternIsRefusedByEveryCommand(String entry) {
    for (String command : List.of("check", "why", "report", "mcp")) {
      assertThat(Run.of(command, file, "--accept", entry).refusal())
          .contains("'" + entry + "' for --accept", "KIND:PATTERN");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ten", "-1", "0.2", "101"})
  void malformedShareIsRefused(String percent) {
    assertThat(Run.of("check", file, "--findings=" + percent).refusal())
        .contains("for --findings", "Use a percentage");
  }

  private String save(Snapshot saved) throws IOException {
    return Snapshots.save(Files.createTempFile(folder, "", ".json"), saved);
  }
}
