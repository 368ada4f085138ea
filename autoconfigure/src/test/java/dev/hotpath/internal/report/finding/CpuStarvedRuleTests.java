package dev.hotpath.internal.report.finding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.hotpath.ActivityRow;
import dev.hotpath.FindingRow;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.instrument.root.ThreadTimes;
import dev.hotpath.internal.instrument.sampling.MadeUpStacks;
import dev.hotpath.internal.record.row.Operations;
import dev.hotpath.internal.record.saturation.Saturation;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.saturation.LimitedResource;
import dev.hotpath.internal.report.saturation.SaturationSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The stacks and the scheduler's figures are made up. */
class CpuStarvedRuleTests {

  private static final long MS = 1_000_000;
  private static final String LOOKUP = "select * from book where id = ?";
  private static final String HANDLER = "com.acme.Books.show:10";

  private final MadeUpStacks app = new MadeUpStacks();
  private final Operations sql = app.test.recorder.addSection(Sections.SQL, List.of());
  private ThreadTimes times = ThreadTimes.ZERO;
  private long reads;

  @BeforeEach
  void processorsAreScarce() {
    app.roots
        .cpuWaits()
        .readFrom(
            () -> {
              reads++;
              return times;
            });
    app.roots.cpuWaits().setScarce(true, 0);
  }

  @Test
  void aWaitInsideALookupIsNoSlowStatement() {
    app.requests("GET /book", 100, i -> statement(LOOKUP, 1, 40));

    FindingRow finding = only("cpu-starved");
    assertThat(finding.lostNs()).isEqualTo(4000 * MS);
    assertThat(finding.roots()).containsExactly("GET /book");
    assertThat(nanosOf("cpu-wait")).isEqualTo(4000 * MS);
    assertThat(nanosOf("sql")).isCloseTo(100 * MS, withinPercentage(5));
  }

  @Test
  void theSameTimeWithoutAWaitIsASlowStatement() {
    app.requests("GET /book", 100, i -> statement(LOOKUP, 41, 0));

    only("slow-statement");
  }

  @Test
  void aDatabaseThatMayBeStarvedTooIsNotBlamed() {
    app.requests("GET /book", 100, i -> statement(LOOKUP, 30, 30));

    only("cpu-starved");
  }

  @Test
  void aContainersLimitDoesNotExplainASlowDatabase() {
    processor(SaturationSection.WAIT_FOR_LIMIT, 1);
    app.requests("GET /book", 100, i -> statement(LOOKUP, 30, 40));

    assertThat(app.report().findings())
        .extracting(FindingRow::kind, finding -> Math.round(finding.lostNs() / 1e8))
        .containsExactly(tuple("cpu-starved", 40L), tuple("slow-statement", 30L));
    assertThat(app.report().findings().get(0).remedy()).contains("resources.limits.cpu");
  }

  @Test
  void aBriefWaitIsNoFindingAndIsStillTakenOut() {
    app.requests("GET /book", 100, i -> statement(LOOKUP, 90, 10));

    assertThat(only("slow-statement").lostNs()).isCloseTo(9000 * MS, withinPercentage(1));
  }

  @Test
  void anNPlusOneStaysWithoutTheWait() {
    app.requests(
        "GET /books", 20, i -> IntStream.range(0, 20).forEach(n -> statement(LOOKUP, 1, 4)));

    assertThat(app.report().findings())
        .extracting(FindingRow::kind)
        .containsExactly("cpu-starved", "n-plus-one");
    assertThat(app.report().findings().get(1).lostNs()).isCloseTo(380 * MS, withinPercentage(5));
  }

  @Test
  void costlyCodeStaysAFindingHoweverLongItWaits() {
    processor(SaturationSection.WAIT_FOR_OWN, 1);
    app.requests("GET /price", 100, i -> compute(30, 270));

    List<FindingRow> findings = app.report().findings();
    assertThat(findings)
        .extracting(FindingRow::kind, FindingRow::subject)
        .containsExactly(tuple("cpu-starved", "own load"), tuple("hotspot", "GET /price"));
    assertThat(findings.get(0).percent()).isCloseTo(90, within(1.0));
    assertThat(findings.get(1).percent()).isCloseTo(10, within(1.0));
  }

  @Test
  void aSleepKeepsItsLengthBesideStarvedCode() {
    app.requests(
        "GET /book",
        200,
        i -> {
          compute(5, 95);
          app.spend(100, MadeUpStacks.SLEEP, HANDLER);
        });

    assertThat(nanosOf("sleep")).isCloseTo(20_000 * MS, withinPercentage(5));
    assertThat(app.report().findings())
        .filteredOn(finding -> finding.kind().equals("hotspot"))
        .singleElement()
        .satisfies(finding -> assertThat(finding.message()).contains("Thread.sleep"));
  }

  @Test
  void waitsForAStarvedHolderAreNoLockContention() {
    app.requests(
        "GET /book",
        200,
        i -> {
          app.blockFor(80, HANDLER);
          compute(1, 9);
        });

    assertThat(app.report().findings())
        .extracting(FindingRow::kind)
        .contains("cpu-starved")
        .doesNotContain("lock-contention");
  }

  @Test
  void aFewStarvedCallsAreNoSlowTail() {
    app.requests("GET /book", 1000, i -> statement(LOOKUP, 0.05, i % 40 == 0 ? 200 : 0));

    only("cpu-starved");
  }

  @Test
  void callsThatCannotMeasureTheirWaitGetAnEstimateAndNoActivity() {
    app.roots.cpuWaits().readFrom(() -> null);
    processor(SaturationSection.WAIT_FOR_OTHERS, 0.75);
    app.requests("GET /book", 100, i -> statement(LOOKUP, 40, 0));

    FindingRow finding = only("cpu-starved");
    assertThat(finding.subject()).isEqualTo("other processes");
    assertThat(finding.message()).contains("an estimated 3.0 s");
    assertThat(nanosOf("cpu-wait")).isZero();
  }

  @Test
  void noCallAsksTheKernelUnlessProcessorsAreScarce() {
    app.roots.cpuWaits().setScarce(false, 0);
    app.requests("GET /book", 10, i -> statement(LOOKUP, 5, 5));

    assertThat(reads).isZero();
  }

  @Test
  void underHeavyTrafficSomeCallsStandForAll() {
    app.requests("GET /book", 5000, i -> compute(1, 3));
    app.roots.cpuWaits().setScarce(true, 1000 * MS);
    app.test.profiler.reset();
    reads = 0;
    app.requests("GET /book", 20_000, i -> compute(1, 3));

    assertThat(reads).isBetween(750L, 1250L);
    assertThat(nanosOf("cpu-wait")).isCloseTo(60_000 * MS, withinPercentage(15));
  }

  /** Gives the processor a row in which this share of the time is a wait with this cause. */
  private void processor(Field<Long> cause, double share) {
    Saturation saturation = app.test.recorder.saturation();
    saturation.watch(
        LimitedResource.PROCESSOR,
        "processor",
        ns ->
            Row.builder()
                .put(SaturationSection.WAIT, (long) (share * ns))
                .put(cause, (long) (share * ns)));
    saturation.poll();
  }

  private void statement(String text, double millis, double waitMillis) {
    OutgoingKind kind = OutgoingKind.of(Activity.SQL, "Use one statement.");
    OutgoingCall call = OutgoingCall.enter(app.test.recorder, sql.named(text), kind);
    app.spend(millis + waitMillis, "org.postgresql.jdbc.PgStatement.execute", HANDLER);
    times = times.plus(new ThreadTimes(0, (long) (waitMillis * MS)));
    call.end();
  }

  private void compute(double millis, double waitMillis) {
    app.spend(millis + waitMillis, "com.acme.Prices.compute:20", HANDLER);
    times = times.plus(new ThreadTimes((long) (millis * MS), (long) (waitMillis * MS)));
  }

  private long nanosOf(String activity) {
    return app.report().routes().get(0).activities().stream()
        .filter(part -> part.activity().equals(activity))
        .mapToLong(ActivityRow::ns)
        .sum();
  }

  private FindingRow only(String kind) {
    List<FindingRow> findings = app.report().findings();
    assertThat(findings).extracting(FindingRow::kind).containsExactly(kind);
    return findings.get(0);
  }
}
