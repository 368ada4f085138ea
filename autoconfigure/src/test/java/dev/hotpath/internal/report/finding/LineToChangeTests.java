package dev.hotpath.internal.report.finding;

import static dev.hotpath.internal.instrument.sampling.MadeUpStacks.MILLISECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.acme.causes.Orders;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.instrument.sampling.MadeUpStacks;
import dev.hotpath.internal.record.row.Operations;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.FindingRule;
import dev.hotpath.internal.report.database.RepeatFields;
import dev.hotpath.internal.report.remedy.KnownCauses;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.assertj.core.groups.Tuple;
import org.junit.jupiter.api.Test;

/** Findings on the real frames of {@link Orders}. A statement and a library call take 1 ms each. */
class LineToChangeTests {
  private final MadeUpStacks app = new MadeUpStacks();
  private final Operations statements = app.test.recorder.addSection(Sections.SQL, List.of());
  private final Orders orders =
      new Orders(
          this::statement,
          frames -> app.spendHere(1, frames.isEmpty() ? new String[0] : frames.split(" ", -1)));

  @Test
  void anNPlusOneNamesItsLoopAndLosesTheTimeOfItsStatementsAndTheOrm() {
    app.requests("GET /", 200, i -> orders.listInLoop());

    Row finding = only("n-plus-one");
    assertThat(finding.require(HotspotsSection.LOCATION)).endsWith(line("the loop"));
    assertThat(finding.require(FindingsSection.CALL_PATH))
        .satisfiesExactly(
            frame -> assertThat(frame).endsWith(line("inside the loop")),
            frame -> assertThat(frame).contains("Orders.describe"),
            frame -> assertThat(frame).endsWith(line("the loop")));
    // The application's own work on each order would stay.
    assertThat(finding.require(FindingsSection.LOST))
        .isCloseTo(200 * 19 * 2 * MILLISECOND, withinPercentage(6));
  }

  @Test
  void theSameReadInsideTheLoopOfAnNPlusOneBelongsToThatLoop() {
    app.requests("GET /", 100, i -> orders.listWithSettings());
    app.pass(100);
    Snapshot recorded = snapshot();
    Map<Section, List<Row>> sections = new HashMap<>(recorded.sections());
    sections.put(
        Sections.FINDINGS,
        recorded.rows(Sections.FINDINGS).stream()
            .map(
                row ->
                    !row.require(FindingsSection.CALLEE).equals("select settings")
                        ? row
                        : row.toBuilder()
                            .put(RepeatFields.PATTERN, "repeated-call")
                            .put(RepeatFields.DUPLICATES, 100 * 59L)
                            .build())
            .toList());

    List<Row> findings =
        Findings.of(new Presentation(new Snapshot(recorded.header(), Set.of(), sections)));

    assertThat(findings).noneMatch(row -> "repeated-call".equals(row.get(FindingsSection.KIND)));
    Row finding = findings.get(0);
    assertThat(finding.require(HotspotsSection.LOCATION)).endsWith(line("the loop with settings"));
    assertThat(finding.require(FindingsSection.REMEDY))
        .startsWith("Join.")
        .endsWith("before the loop.");
    assertThat(finding.require(FindingsSection.LOST))
        .isCloseTo(100 * (19 * 2 + 59) * MILLISECOND, withinPercentage(8));
  }

  @Test
  void aStreamAndARecursionAreLoopsAndOneStatementIsOneCause() {
    app.requests("GET /stream", 200, i -> orders.listInStream());
    app.requests("GET /recursion", 100, i -> orders.listByRecursion(30));

    Row finding = only("n-plus-one");
    assertThat(finding.require(HotspotsSection.LOCATION)).endsWith(line("the stream"));
    assertThat(sitesOf(finding).stream().map(site -> site.toList().subList(0, 2)))
        .startsWith(List.of(line("the stream"), "GET /stream"))
        .contains(List.of(line("the recursion"), "GET /recursion"));
  }

  @Test
  void eachLineAndRootHasItsOwnCount() {
    app.requests("GET /two", 20, i -> orders.countFromTwoLines());
    app.requests("GET /many", 2, i -> orders.count(5000));
    app.requests("GET /few", 50, i -> orders.count(20));

    Row finding = only("n-plus-one");
    assertThat(finding.require(FindingsSection.MESSAGE))
        .startsWith("GET /many ran 'select count' about 5000 times in each of 2 calls.");
    assertThat(sitesOf(finding))
        .containsExactly(
            tuple(line("as often as asked"), "GET /many", 5000L),
            tuple(line("as often as asked"), "GET /two", 200L),
            tuple(line("as often as asked"), "GET /few", 20L),
            tuple(line("ten times"), "GET /two", 10L));
  }

  @Test
  void eachCallerOfAHelperThatSleepsHasAFindingOfItsOwn() {
    app.requests("POST /ship", 2000, i -> orders.ship());
    app.requests("POST /pay", 1000, i -> orders.pay());

    assertThat(findings())
        .extracting(finding -> lineOf(finding.require(HotspotsSection.LOCATION)))
        .containsExactly(line("shipping"), line("paying"));
  }

  @Test
  void theCallerAboveADelegateOfOneLineIsNamed() {
    app.requests("GET /", 1000, i -> orders.download());

    assertThat(only("hotspot").require(HotspotsSection.LOCATION)).endsWith(line("the download"));
  }

  @Test
  void workThatIsDoneTwiceLosesOneOfTheTwo() {
    app.requests("GET /", 2000, i -> orders.totalTwice());

    Row finding = only("hotspot");
    assertThat(finding.require(FindingsSection.REMEDY)).contains("compute it once");
    assertThat(finding.require(HotspotsSection.PERCENT)).isCloseTo(50, within(1.0));
    assertThat(finding.require(FindingsSection.SITES))
        .extracting(site -> lineOf(site.require(HotspotsSection.LOCATION)))
        .containsExactlyInAnyOrder(line("the first total"), line("the second total"));
  }

  @Test
  void aMethodWithThreeLambdasIsOneFindingThatSpeaksOfNoLibrary() {
    app.requests("GET /", 1000, i -> orders.threeLambdas());

    Row finding = only("hotspot");
    assertThat(finding.require(FindingsSection.MESSAGE)).contains("Orders.threeLambdas");
    assertThat(finding.require(FindingsSection.SITES)).hasSize(3);
    assertThat(finding.require(SampleNodes.SAMPLES)).isGreaterThan(200);
    assertThat(finding.require(FindingsSection.REMEDY)).doesNotContain("library");
  }

  @Test
  void aListThatIsSearchedInALoopShouldBeASet() {
    app.requests("GET /", 1000, i -> orders.filter());

    Row finding = only("hotspot");
    assertThat(finding.require(HotspotsSection.LOCATION)).endsWith(line("the filter"));
    assertThat(finding.require(FindingsSection.REMEDY)).startsWith("Put the elements in a set");
  }

  @Test
  void theOrderOfTheRulesChangesNothingAndNoTimeIsLostTwice() {
    app.requests("GET /list", 100, i -> orders.listInLoop());
    app.requests("GET /count", 10, i -> orders.countFromTwoLines());
    app.requests("GET /filter", 500, i -> orders.filter());
    app.requests("POST /pay", 1000, i -> orders.pay());
    List<Row> expected = findings();
    Evidence evidence = new Evidence(new Presentation(snapshot()), KnownCauses::find);
    List<FindingRule> rules = new ArrayList<>(Findings.RULES);
    Random random = new Random(1);

    assertThat(expected).hasSizeGreaterThanOrEqualTo(4);
    for (int round = 0; round < 20; round++) {
      Collections.shuffle(rules, random);
      assertThat(Findings.of(evidence, rules, false)).isEqualTo(expected);
    }
    for (RootProfile root : evidence.roots()) {
      long lostNs =
          expected.stream()
              .flatMap(finding -> finding.require(FindingsSection.BY_ROOT).stream())
              .filter(part -> part.require(FindingsSection.ROOT).equals(root.name()))
              .mapToLong(part -> part.require(FindingsSection.LOST))
              .sum();
      assertThat(lostNs).isPositive().isLessThanOrEqualTo(root.totalNs() + 100);
    }
  }

  private void statement(String sql) {
    OutgoingCall call =
        OutgoingCall.enter(
            app.test.recorder, statements.named(sql), OutgoingKind.of(Activity.SQL, "Join."));
    app.spendHere(1, "org.h2.Statement.execute");
    call.end();
  }

  private Snapshot snapshot() {
    return app.test.recorder.collector().read(ReadRequest.of(Sections.LISTED, null));
  }

  private List<Row> findings() {
    app.pass(100);
    return Findings.of(new Presentation(snapshot()));
  }

  /** The one finding of this kind. The application's own work in a loop may be another. */
  private Row only(String kind) {
    List<Row> all = findings();
    List<Row> ofKind =
        all.stream().filter(row -> kind.equals(row.get(FindingsSection.KIND))).toList();
    assertThat(ofKind).as("%s", all).containsExactly(all.get(0));
    return all.get(0);
  }

  private static List<Tuple> sitesOf(Row finding) {
    return finding.require(FindingsSection.SITES).stream()
        .map(
            site ->
                tuple(
                    lineOf(site.require(HotspotsSection.LOCATION)),
                    site.require(FindingsSection.ROOT),
                    Math.round(site.require(FindingsSection.CALLS_PER_REQUEST))))
        .toList();
  }

  private static String lineOf(String location) {
    return location.substring(location.indexOf('('));
  }

  private static String line(String comment) {
    try {
      List<String> source =
          Files.readAllLines(Path.of("src/test/java/com/acme/causes/Orders.java"));
      return IntStream.range(0, source.size())
          .filter(index -> source.get(index).endsWith("// " + comment))
          .mapToObj(index -> "(Orders.java:" + (index + 1) + ")")
          .findFirst()
          .orElseThrow();
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }
}
