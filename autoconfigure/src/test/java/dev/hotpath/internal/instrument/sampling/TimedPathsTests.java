package dev.hotpath.internal.instrument.sampling;

import static dev.hotpath.internal.instrument.sampling.MadeUpStacks.MILLISECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.hotpath.HotspotRow;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.record.row.Operations;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Timed calls note their own paths, and those only divide the time that was measured. */
class TimedPathsTests {
  private static final OutgoingKind SQL = OutgoingKind.of(Activity.SQL, null);

  private final MadeUpStacks app = new MadeUpStacks();
  private final Operations statements = app.test.recorder.addSection(Sections.SQL, List.of());

  @Test
  void aStatementThatRunsFromTwoLinesHasEachLinesCountWithinTheBudget() {
    app.stackNs = MILLISECOND / 2;
    app.pathNs = MILLISECOND / 10;

    app.requests(
        "GET /",
        3000,
        i -> {
          IntStream.range(0, 10).forEach(n -> statement("select ?", 1, 11));
          IntStream.range(0, 200).forEach(n -> statement("select ?", 0.1, 22));
          app.spend(10, "com.acme.Cart.total:33");
        });

    assertThat(hotspotAt(11).require(Fields.CALLS)).isCloseTo(10 * 3000, withinPercentage(5));
    assertThat(hotspotAt(22).require(Fields.CALLS)).isCloseTo(200 * 3000, withinPercentage(1));
    assertThat(hotspotAt(11).require(HotspotsSection.ESTIMATED))
        .isCloseTo(30_000 * MILLISECOND, withinPercentage(5));
    long usedNs = app.stacksTaken * app.stackNs + app.pathsTaken * app.pathNs;
    long budgetNs = (app.report().elapsedNs() + SamplingBudget.SAVED_NS) / 100;
    assertThat(usedNs).isBetween(budgetNs * 9 / 10, budgetNs * 101 / 100);
  }

  @Test
  void oneRequestGivesEachStatementItsLineAndItsExactTime() {
    app.requests(
        "GET /",
        1,
        i -> {
          statement("select a", 3, 11);
          statement("select b", 2, 22);
        });

    assertThat(app.report().hotspots())
        .extracting(HotspotRow::location, HotspotRow::estimatedNs)
        .containsExactly(
            tuple("com.acme.Cart.total(Cart.java:11)", 3 * MILLISECOND),
            tuple("com.acme.Cart.total(Cart.java:22)", 2 * MILLISECOND));
  }

  @Test
  void aCallThatEndsElsewhereKeepsTheLineThatMadeIt() {
    app.requests(
        "GET /",
        20,
        i -> {
          app.show(Thread.currentThread(), "com.acme.Cart.total:11");
          OutgoingCall call = OutgoingCall.enter(app.test.recorder, statements.named("a"), SQL);
          call.detachAsCallee();
          app.spend(
              20,
              "java.util.concurrent.locks.LockSupport.park",
              "java.util.concurrent.CompletableFuture.join",
              "com.acme.Cart.total:22");
          call.end();
        });

    assertThat(app.report().hotspots())
        .extracting(HotspotRow::activity, HotspotRow::location)
        .containsExactly(tuple("sql", "com.acme.Cart.total(Cart.java:11)"));
  }

  @Test
  void aWaitJustBeforeAStatementIsNotTakenForThatStatement() {
    app.whileTakingStack = () -> statement("select ?", 0, 22);

    app.requests(
        "GET /",
        20,
        i ->
            app.spend(
                20,
                "java.util.concurrent.locks.LockSupport.park",
                "java.util.concurrent.CompletableFuture.join",
                "com.acme.Cart.total:11"));

    assertThat(app.report().hotspots()).extracting(HotspotRow::activity).contains("future-wait");
  }

  @Test
  void takingAPathIsNoPartOfTheCallOrItsRoot() {
    app.stackNs = 0;
    app.pathNs = MILLISECOND;

    app.requests("GET /", 3, i -> statement("select ?", 5, 11));

    assertThat(app.report().hotspots()).anyMatch(hotspot -> hotspot.samples() > 0);
    assertThat(app.report().routes().get(0).totalNs()).isEqualTo(15 * MILLISECOND);
  }

  private void statement(String sql, double millis, int line) {
    OutgoingCall call = OutgoingCall.enter(app.test.recorder, statements.named(sql), SQL);
    app.spend(millis, "org.h2.Statement.execute", "com.acme.Cart.total:" + line);
    call.end();
  }

  private Row hotspotAt(int line) {
    return app.test.read(ReadRequest.of(Sections.LISTED, null)).rows(Sections.HOTSPOTS).stream()
        .filter(row -> row.get(HotspotsSection.LOCATION, "").endsWith(":" + line + ")"))
        .findFirst()
        .orElseThrow();
  }
}
