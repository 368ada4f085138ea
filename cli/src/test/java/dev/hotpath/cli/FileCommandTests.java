package dev.hotpath.cli;

import static dev.hotpath.cli.testing.Snapshots.durations;
import static dev.hotpath.cli.testing.Snapshots.read;
import static dev.hotpath.cli.testing.Snapshots.row;
import static dev.hotpath.cli.testing.Snapshots.save;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.hotpath.cli.testing.Instance;
import dev.hotpath.cli.testing.Run;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.section.DeadlocksSection;
import dev.hotpath.internal.report.section.InflightSection;
import dev.hotpath.internal.report.section.Sections;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileCommandTests {

  private static final String HOSTILE = "a|b *c* <i>\u001b[2J\n";

  @TempDir Path folder;
  private String base;
  private String head;

  @BeforeEach
  void saveTwoRuns() throws IOException {
    base = save(folder.resolve("base.json"), run(1).call("old", 5).snapshot());
    head = save(folder.resolve("head.json"), run(2).call(HOSTILE, 5).snapshot());
  }

  private static Instance run(double factor) {
    Random random = new Random(7);
    return new Instance()
        .calls("pay", 100, factor * 1e6, 0, random)
        .calls("pack", 100, 1e6, 0, random)
        .calls("rare", 3, factor * 1e6, 0, random);
  }

  @ParameterizedTest
  @CsvSource({"merge, s.json.gz", "report, table.txt.gz", "report, TABLE.GZ"})
  void outputWhoseNameEndsInGzIsGzip(String command, String name) throws IOException {
    Path file = folder.resolve(name);

    Run.of(command, base, "--output", file.toString()).result();

    try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
      assertThat(in)
          .asString(StandardCharsets.UTF_8)
          .isEqualTo(Run.of(command, base, "--output=-").result());
    }
  }

  @Test
  void gzipSnapshotCanBeReadBack() {
    String file = folder.resolve("s.json.gz").toString();

    Run.of("merge", base, "--output", file).result();

    assertThat(Run.of("report", file).result()).isEqualTo(Run.of("report", base).result());
  }

  @Test
  void compareFailsOnARegressionAndListsEveryKindOfRow() {
    Run run = Run.of("compare", base, head);

    assertThat(run.status()).isOne();
    assertThat(run.out())
        .containsPattern("pay +worse +100 +100 +! \\+100% +! \\+100% +\\? \\+100%")
        .containsPattern("rare +too few calls")
        .containsPattern("old +vanished +1 +0")
        .contains("pay is worse: mean 1.00 ms to 2.00 ms", "needs 30 calls")
        .contains("1 worse, 1 new, 1 vanished, 1 too few calls, 1 same")
        .doesNotContain("\u001b");
  }

  @Test
  void comparePassesAnImprovementAndWhatTheThresholdOrFilterAllows() {
    assertThat(Run.of("compare", head, base).result()).contains("No regression", "1 better");
    assertThat(Run.of("compare", base, head, "--threshold=100%").result()).contains("2 same");
    assertThat(Run.of("compare", base, head, "--filter=pack").result()).doesNotContain("pay");
  }

  @Test
  void compareClaimsNoPassWhenItCouldJudgeNothing() {
    assertThat(Run.of("compare", base, head, "--filter=rare").result())
        .contains("No row could be judged. Rows: 1 too few calls.")
        .doesNotContain("No regression");
  }

  @Test
  void sourceThatLacksASectionIsNamed() throws IOException {
    Snapshot whole = run(1).snapshot();
    Map<Section, List<Row>> sections = new HashMap<>(whole.sections());
    sections.remove(Sections.FUNCTIONS);
    String part =
        save(folder.resolve("part.json"), new Snapshot(whole.header(), Set.of(), sections));

    assertThat(Run.of("report", base, part).err())
        .isEqualToIgnoringNewLines(
            "hotpath: " + part + " is left out of the sections that it lacks: functions.");
    assertThat(Run.of("report", base, part, "--section=tree").result()).contains("pay");
  }

  @Test
  void threadsOfSeveralSourcesSayWhoseTheyAre() throws IOException {
    Row inner = stuck("charge").put(Fields.THREAD, "exec-1").build();
    check(Sections.INFLIGHT, stuck("pay").put(InflightSection.CHILDREN, List.of(inner)).build());
    String hung = folder.resolve("hung.json").toString();
    String fleet = folder.resolve("fleet.json").toString();
    Run.of("merge", base, hung, "--output", fleet).result();

    assertThat(Run.of("check", hung).out()).contains(" on exec-1.");
    assertThat(Run.of("check", fleet, head).out()).contains(" on exec-1 @ " + hung + ".");
  }

  @Test
  void compareKeepsNamesTextInMarkdown() {
    assertThat(Run.of("compare", base, head, "--format=markdown").out())
        .startsWith("**Regression")
        .contains("| a\\|b \\*c\\* \\<i\\>\\\\u001b\\[2J\\\\n | new |");
  }

  @Test
  void compareGivesFiguresAsJsonNumbers() throws IOException {
    JsonNode json =
        new ObjectMapper().readTree(Run.of("compare", base, head, "--format=JSON").out());

    assertThat(json.at("/regression").booleanValue()).isTrue();
    assertThat(json.at("/rows/0/changes/0").toString())
        .isEqualTo(
            "{\"metric\":\"mean\",\"baseNs\":1000000,\"headNs\":2000000,\"changePercent\":100.0,\"verdict\":\"worse\"}");
  }

  @Test
  void mergeMayWriteOverOneOfItsSources() throws IOException {
    Run.of("merge", base, head, "--output", base).result();

    assertThat(durations(read(Files.readAllBytes(Path.of(base))), "pay").count()).isEqualTo(200);
  }

  @Test
  void sameRunGivenTwiceIsRemarked() {
    assertThat(Run.of("report", base, base).err()).contains("may count twice");
  }

  @ParameterizedTest
  @CsvSource({
    "pay:p99=1ms,, 0, ok",
    "pay.p99.9=900us,, 1, above its budget of 900us",
    "pay:error-rate=1%,, 0, Passed",
    "renamed:mean=1s,, 1, matches no row",
    "renamed:mean=1s, --allow-unmatched, 0, skip"
  })
  void checkJudgesBudgetsGivenAsOptions(String budget, String flag, int status, String finding) {
    Run run = Run.of("check", base, "--budget", budget, flag == null ? "--timeout=1s" : flag);

    assertThat(run.out()).contains(finding);
    assertThat(run.status()).isEqualTo(status);
  }

  @Test
  void checkFailsOnAStuckCallAndNamesTheInnermost() throws IOException {
    Row inner = stuck("charge").put(InflightSection.WAITING_ON, "lock 'ledger'").build();
    Run run =
        check(
            Sections.INFLIGHT, stuck("pay").put(InflightSection.CHILDREN, List.of(inner)).build());

    assertThat(run.status()).isOne();
    assertThat(run.out())
        .contains("'charge' is stuck: open for 45.0 s, waiting on lock 'ledger'", "1 stuck call,");
  }

  @Test
  void checkSaysWhetherAStuckCallHasATimeout() throws IOException {
    Row limited = stuck("price").put(InflightSection.TIMEOUT, 50_000_000_000L).build();
    Row unlimited = stuck("stock").put(InflightSection.NO_TIMEOUT, true).build();
    Row caller = stuck("pay").put(InflightSection.CHILDREN, List.of(limited, unlimited)).build();

    assertThat(check(Sections.INFLIGHT, caller).out())
        .contains(
            "'price' is stuck: open for 45.0 s, with a timeout of 50.0 s.",
            "'stock' is stuck: open for 45.0 s, with no timeout.");
  }

  @Test
  void checkFailsOnADeadlock() throws IOException {
    Row step =
        Row.builder()
            .put(Fields.THREAD, "a")
            .put(DeadlocksSection.LOCK, "ledger")
            .put(DeadlocksSection.HOLDER, "b")
            .build();
    Run run =
        check(Sections.DEADLOCKS, Row.builder().put(DeadlocksSection.CYCLE, List.of(step)).build());

    assertThat(run.status()).isOne();
    assertThat(run.out()).contains("Deadlock: a wants 'ledger', held by b");
  }

  @Test
  void colourIsOnlyForATerminalAndNeverWithNoColor() {
    assertThat(Run.of(Map.of(), true, "report", base).result()).contains("\u001b[");
    assertThat(Run.of(Map.of(), true, "report", base, "--format=csv").result())
        .doesNotContain("\u001b");
    assertThat(Run.of(Map.of("NO_COLOR", "1"), true, "report", base).result())
        .doesNotContain("\u001b");
    assertThat(Run.of("report", head).result()).doesNotContain("\u001b");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "''|Give one of the commands console, dashboard, report",
        "report|Missing required parameter",
        "report FOLDER/none.json|no such file",
        "report FOLDER|is a folder",
        "report ftp://shop.test|not a valid URL",
        "report BASE --format yaml|Use one of",
        "report BASE --section nothing|no section 'nothing'",
        "report BASE --format trace|no section 'timeline'",
        "report BASE --id pay|report URL --id ROW --format snapshot",
        "report BASE --window 5m|Leave out --window",
        "record BASE -d 1s -o -|needs a URL",
        "record BASE -d 30 -o -|Invalid duration '30' for --duration. Use a number",
        "merge BASE|--output",
        "merge BASE -o FOLDER|is a folder",
        "merge BASE -o BASE/below.json|cannot be written",
        "compare BASE BASE --threshold 0.2|Use a percentage",
        "compare BASE BASE --filter nothing|Neither side has a row",
        "check BASE --budget pay|ROW:METRIC=LIMIT",
        "check BASE --budget pay:p99=5|Invalid duration"
      })
  void badInputGetsOneLineAndStatus2(String line, String cause) {
    String[] arguments =
        List.of(line.split(" ", -1)).stream()
            .filter(word -> !word.isEmpty())
            .map(word -> word.replace("BASE", base).replace("FOLDER", folder.toString()))
            .toArray(String[]::new);

    assertThat(Run.of(arguments).refusal()).contains(cause);
  }

  @Test
  void helpIsAResult() {
    assertThat(Run.of("compare", "--help").result()).contains("--threshold", "20%");
  }

  private static Row.Builder stuck(String id) {
    return row(id).put(InflightSection.STUCK, true).put(InflightSection.AGE, 45_000_000_000L);
  }

  private Run check(Section section, Row row) throws IOException {
    Snapshot quiet = new Instance().snapshot();
    Map<Section, List<Row>> sections = new HashMap<>(quiet.sections());
    sections.put(section, List.of(row));
    Snapshot snapshot = new Snapshot(quiet.header(), quiet.signatures(), sections);
    return Run.of("check", save(folder.resolve("hung.json"), snapshot));
  }
}
