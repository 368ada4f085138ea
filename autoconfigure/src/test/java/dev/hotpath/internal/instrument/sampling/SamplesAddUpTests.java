package dev.hotpath.internal.instrument.sampling;

import static dev.hotpath.internal.instrument.sampling.MadeUpStacks.MILLISECOND;
import static dev.hotpath.internal.instrument.sampling.MadeUpStacks.SLEEP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.present.snapshot.SnapshotDifference;
import dev.hotpath.internal.present.snapshot.SnapshotMerger;
import dev.hotpath.internal.record.row.Operations;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.sampling.HotspotRows;
import dev.hotpath.internal.report.sampling.StackRows;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.section.StacksSection;
import dev.hotpath.internal.report.section.TreeSection;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Hotspots and flame graphs agree with the route's time, also when merged or subtracted. */
class SamplesAddUpTests {
  private static final int REQUESTS = 500;

  /** Its route computes on line 1, sleeps on line 2, and runs a statement on line 3. */
  private static final class Shop {
    final MadeUpStacks app = new MadeUpStacks();
    final Operations statements = app.test.recorder.addSection(Sections.SQL, List.of());

    Snapshot serve(int computing, int sleeping, int querying) {
      app.stackNs = 0;
      app.requests(
          "GET /",
          REQUESTS,
          i -> {
            app.spend(computing, "com.acme.Cart.total:1");
            app.spend(sleeping, SLEEP, "com.acme.Cart.total:2");
            OutgoingCall call =
                OutgoingCall.enter(
                    app.test.recorder,
                    statements.named("select ?"),
                    OutgoingKind.of(Activity.SQL, null));
            app.spend(querying, "org.h2.Statement.execute", "com.acme.Cart.total:3");
            call.end();
          });
      // The sampler collects the last paths at its next tick.
      app.pass(100);
      return app.test.recorder.collector().read(ReadRequest.of(Sections.LISTED, null));
    }
  }

  @Test
  void oneSnapshotAddsUp() {
    assertMillisByLine(new Shop().serve(30, 50, 20), 30, 50, 20);
  }

  @Test
  void mergedSnapshotsHaveTheTimeAndTheSamplesOfBoth() {
    Snapshot first = new Shop().serve(30, 50, 20);
    Snapshot second = new Shop().serve(70, 20, 40);

    Snapshot merged = new SnapshotMerger().add(first).add(second).result();

    assertMillisByLine(merged, 100, 70, 60);
    assertThat(samplesOf(merged)).isEqualTo(samplesOf(first) + samplesOf(second));
  }

  @Test
  void aDifferenceHasOnlyTheLaterTimeAndSamples() {
    Shop shop = new Shop();
    Snapshot before = shop.serve(30, 50, 20);
    Snapshot after = shop.serve(70, 20, 40);

    Snapshot difference = SnapshotDifference.between(before, after);

    assertMillisByLine(difference, 70, 20, 40);
    assertThat(samplesOf(difference)).isEqualTo(samplesOf(after) - samplesOf(before));
  }

  private static void assertMillisByLine(Snapshot snapshot, long... millis) {
    List<Row> hotspots = HotspotRows.of(new Presentation(snapshot));
    Row flame = StackRows.of(new Presentation(snapshot)).get(0);
    long routeNs = snapshot.rows(Sections.ROUTES).get(0).require(Fields.TOTAL);

    assertThat(hotspots).hasSameSizeAs(millis);
    assertThat(flame.require(Fields.TOTAL)).isCloseTo(routeNs, withinPercentage(0.001));
    for (Row frame : flame.require(TreeSection.CHILDREN)) {
      long expected =
          millis[frame.require(StacksSection.LINE).intValue() - 1] * REQUESTS * MILLISECOND;
      assertThat(frame.require(Fields.TOTAL)).isCloseTo(expected, withinPercentage(4));
      assertThat(hotspots)
          .filteredOn(
              row ->
                  row.require(HotspotsSection.LOCATION).equals(frame.get(HotspotsSection.LOCATION)))
          .extracting(row -> row.require(HotspotsSection.ESTIMATED))
          .containsExactly(frame.require(Fields.TOTAL));
    }
  }

  private static long samplesOf(Snapshot snapshot) {
    return HotspotRows.of(new Presentation(snapshot)).stream()
        .mapToLong(row -> row.require(SampleNodes.SAMPLES))
        .sum();
  }
}
