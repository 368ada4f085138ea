package dev.hotpath.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.cli.testing.Run;
import dev.hotpath.cli.testing.SampledRoutes;
import dev.hotpath.cli.testing.Snapshots;
import dev.hotpath.internal.present.command.Listing;
import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.present.snapshot.SnapshotDifference;
import dev.hotpath.internal.present.snapshot.SnapshotMerger;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Findings, activities and stacks, from stored rows to what each command prints. */
class WhyTests {

  private static final String LINE = "com.acme.Cart.total(Cart.java:41)";

  @TempDir Path folder;

  @Test
  void whyPrintsTheFindingsAndThenEachRoot() throws IOException {
    String file = save(cart(50).unsampled("GET /ping", 2, 1));
    assertThat(Run.of("why", file).result())
        .containsSubsequence(
            "Findings\n\n1. GET /cart spends 100%",
            "\n   at " + LINE + "\n   Remedy: ",
            "GET /cart: 50 calls of 40.0 ms on average, 2.00 s in all",
            "Activities: sleep 100%",
            "100% Thread.sleep at Cart.total(Cart.java:41)",
            "GET /ping: 2 calls",
            "too few samples (0)");
    assertThat(Run.of("why", file, "--filter=ping").result()).doesNotContain("cart");
    assertThat(Run.of("why", file, "--limit=1").result()).contains("and 1 more");
  }

  @Test
  void whySaysWhenThereAreNoSamplesOrNoRoots() throws IOException {
    assertThat(Run.of("why", save(new SampledRoutes().unsampled("GET /a", 9, 90))).result())
        .contains("too few stack samples", "unknown 100%");
    assertThat(Run.of("why", save(new SampledRoutes())).result()).contains("No request, job");
  }

  @Test
  void startUpAloneIsNoTrafficAndIsShownOnlyWhenAskedFor() throws IOException {
    String file = save(new SampledRoutes().unsampled("<start-up>", 1, 3000));
    assertThat(Run.of("why", file).result())
        .contains("No request, job")
        .doesNotContain("<start-up>");
    assertThat(Run.of("why", file, "--filter=start").result()).contains("<start-up>: 1 call");
  }

  @Test
  void compareShowsAFallOfAHundredPercentOnlyForZero() throws IOException {
    String base = save(new SampledRoutes().unsampled("GET /a", 50, 9000));
    String head = save(new SampledRoutes().unsampled("GET /a", 50, 1));
    assertThat(Run.of("compare", base, head).result()).contains("! -99.9%").doesNotContain("-100%");
  }

  @Test
  void releasedSnapshotGivesWhatItsTimingsAllow() {
    String file = "src/test/resources/snapshots/v1/whole.json";
    assertThat(Run.of("why", file).result())
        .contains("has no stack samples")
        .containsPattern("Activities: .*sql \\d+%");
    assertThat(Run.of("report", file, "--section=findings").result()).contains("Findings");
    assertThat(Run.of("report", file, "--format=pprof").refusal()).contains("no section 'stacks'");
  }

  @Test
  void reportLeadsWithTheFindingsAndNotWithEmptyFunctions() throws IOException {
    String report = Run.of("report", save(cart(50))).result();
    assertThat(report.lines().skip(2).limit(3))
        .satisfiesExactly(
            title -> assertThat(title).isEqualTo("Findings"),
            gap -> assertThat(gap).isEmpty(),
            first -> assertThat(first).startsWith("1. GET /cart spends"));
    assertThat(report).contains("\n   at " + LINE + "\n").doesNotContain("No measured call");
  }

  @Test
  void reportSelectsStacksAndWritesPprofCompressedOnce() throws IOException {
    String file = save(cart(50).sleeping("GET /b", 1, 5, ""));
    assertThat(Run.of("report", file, "--root=GET /b", "--format=folded").result())
        .isEqualTo("GET /b;java.lang.Thread.sleep 5000000\n");
    assertThat(Run.of("report", file, "--root=b").refusal()).contains("'GET /b', 'GET /cart'");
    assertThat(Run.of(Map.of(), true, "report", file, "--format=pprof").refusal())
        .contains("--output");
    Path profile = folder.resolve("stacks.pb.gz");
    Run.of("report", file, "--format=pprof", "--min=1s", "-o", profile.toString()).result();
    try (InputStream in = new GZIPInputStream(Files.newInputStream(profile))) {
      assertThat(in)
          .asString(StandardCharsets.ISO_8859_1)
          .contains("GET /cart")
          .doesNotContain("GET /b");
    }
  }

  @Test
  void consoleOpensOnTheFindingsAndExplainsARoot() {
    List<Listing> tabs = Listing.tabs();
    Snapshot snapshot = cart(50).snapshot();
    ReportRequest request = ReportRequest.whole(null);
    Listing findings = tabs.get(Listing.openingTab(tabs, snapshot));
    findings.update(snapshot, request, "");
    List<String> cells = new ArrayList<>();
    findings.describe(
        findings.entries().get(0),
        request,
        (name, cell) -> cells.add(name + "=" + cell),
        (name, items) -> {});
    assertThat(cells)
        .contains("Location=" + LINE, "Samples=50")
        .anyMatch(cell -> cell.matches("Remedy=.*\\."));

    Listing routes = tabs.get(Listing.openingTab(tabs, cart(1).snapshot()));
    routes.update(snapshot, request, "");
    assertThat(routes.explain(routes.entries().get(0), snapshot))
        .containsExactly(
            "Activities: sleep 100%", "100% Thread.sleep at Cart.total(Cart.java:41) (sleep)");
  }

  @Test
  void mergingAndSubtractingGiveWhatOneInstanceWouldHaveReported() {
    Snapshot first = stored(earlier(new SampledRoutes()).snapshot());
    Snapshot second = stored(later(new SampledRoutes()).snapshot());
    Snapshot both = later(earlier(new SampledRoutes())).snapshot();

    assertThat(answers(second)).contains("n-plus-one", "\"hotspot\"", "Thread.sleep", "sql 100%");
    assertThat(answers(stored(new SnapshotMerger().add(first).add(second).result())))
        .isEqualTo(answers(both));
    assertThat(answers(stored(SnapshotDifference.between(first, stored(both)))))
        .isEqualTo(answers(second));
  }

  @Test
  void sqlTimeOfAReleasedSnapshotCountsBesideANewerOne() throws IOException {
    Row old =
        SampledRoutes.route("GET /a", 10, 40)
            .put("sqlCalls", 10L)
            .put("sqlNs", 400 * SampledRoutes.MS)
            .build();
    Snapshot merged =
        new SnapshotMerger()
            .add(Snapshots.of(Sections.ROUTES, old))
            .add(new SampledRoutes().repeating("GET /a", 10, 40).snapshot())
            .result();
    assertThat(ReportRequest.whole(null).renderWhy(merged)).contains("Activities: sql 100%");
  }

  @Test
  void mergeKeepsTheHeaviestStacksAndAllTheirTime() {
    SnapshotMerger merger = new SnapshotMerger().add(cart(50).snapshot());
    Row[] light =
        IntStream.range(0, 31_000)
            .mapToObj(i -> SampledRoutes.path(List.of("f" + i), 1, 1))
            .toArray(Row[]::new);
    Row root =
        SampledRoutes.path(List.of("GET /cart"), 31_000, 1).toBuilder()
            .put(SampleNodes.BY_DURATION, null)
            .put(SampleNodes.CHILDREN, List.of(light))
            .build();
    Row merged =
        merger.add(Snapshots.of(Sections.SAMPLES, root)).result().rows(Sections.SAMPLES).get(0);

    assertThat(merged.require(SampleNodes.CHILDREN)).hasSize(1);
    assertThat(merged.require(Fields.TOTAL)).isEqualTo(33_000 * SampledRoutes.MS);
    assertThat(merged.require(SampleNodes.BY_DURATION).count()).isEqualTo(31_000_000);
  }

  @Test
  void compareSetsTheMeasuredGainBesideThePredictedOneInEveryFormat() throws IOException {
    String base = save(cart(50));
    String head =
        save(new SampledRoutes().unsampled("GET /cart", 80, 4).repeating("GET /new", 40, 30));
    String gain = "40.0 ms a call. Measured: a call became 36.0 ms faster.";

    assertThat(Run.of("compare", base, head).result())
        .containsSubsequence("Gone: GET /cart", "at " + LINE, gain, "New: ", "GET /new");
    assertThat(Run.of("compare", base, head, "--format=markdown").result().replace("\\", ""))
        .containsSubsequence("### Findings", "- Gone: GET /cart", gain, "- New: ");
    assertThat(Run.of("compare", base, head, "--format=json").result())
        .containsSubsequence(
            "\"status\":\"gone\",\"predictedGainNs\":40000000,\"measuredGainNs\":36000000",
            "\"status\":\"new\"}");
  }

  @Test
  void findingIsNotGoneBecauseItsLineMovedOrItsRootWasHardlyCalled() throws IOException {
    String base = save(cart(50));
    String moved =
        save(new SampledRoutes().sleeping("GET /cart", 50, 40, LINE.replace("41", "57")));

    assertThat(Run.of("compare", base, moved).result())
        .contains("Still there: ")
        .doesNotContain("Gone", "New");
    assertThat(Run.of("compare", base, save(cart(10))).result()).contains("Still there: ");
    for (SampledRoutes head :
        List.of(
            cart(2),
            new SampledRoutes().unsampled("GET /cart", 50, 40),
            new SampledRoutes().unsampled("GET /b", 50, 1))) {
      assertThat(Run.of("compare", base, save(head)).result())
          .contains("Too little evidence")
          .doesNotContain("Gone");
    }
  }

  private static SampledRoutes cart(long calls) {
    return new SampledRoutes().sleeping("GET /cart", calls, 40, LINE);
  }

  private static SampledRoutes earlier(SampledRoutes routes) {
    return routes
        .sleeping("GET /cart", 30, 40, LINE)
        .sleeping("GET /old", 30, 9, "")
        .repeating("GET /books", 7, 30);
  }

  private static SampledRoutes later(SampledRoutes routes) {
    return routes
        .sleeping("GET /cart", 50, 40, LINE)
        .sleeping("GET /bare", 30, 20, "")
        .repeating("GET /books", 40, 30);
  }

  private static Snapshot stored(Snapshot snapshot) {
    return Snapshots.read(Snapshots.json(snapshot));
  }

  /** The reported findings, hotspots, stacks and activities, without the header. */
  private static String answers(Snapshot snapshot) {
    StringBuilder text =
        new StringBuilder(ReportRequest.whole(null).renderWhy(snapshot).split("\n", 2)[1]);
    for (String section : List.of("findings", "hotspots", "stacks")) {
      String json =
          ReportRequest.parse(Map.of("format", "json"), section, StandardCharsets.UTF_8)
              .render(snapshot);
      text.append(json.substring(json.indexOf("\"warnings\"")));
    }
    return text.toString();
  }

  private String save(SampledRoutes routes) throws IOException {
    return Snapshots.save(Files.createTempFile(folder, "", ".json"), routes.snapshot());
  }
}
