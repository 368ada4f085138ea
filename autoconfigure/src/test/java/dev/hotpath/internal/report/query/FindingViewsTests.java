package dev.hotpath.internal.report.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hotpath.FindingRow;
import dev.hotpath.Report;
import dev.hotpath.internal.present.table.FindingsText;
import dev.hotpath.internal.present.table.Unit;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.SampleNodes;
import dev.hotpath.test.HotpathAssertions;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** One reported finding, as text, as a typed row and to a test's assertion. */
class FindingViewsTests {

  private static final long MS = 1_000_000;

  @Test
  void textNamesTheLocationOnceBesideThePathAndTheSites() {
    assertThat(text(detailed()))
        .containsExactly(
            "1. It is slow.",
            "   at com.acme.Cart.m2(Cart.java:2)",
            "   Path: Cart.m0(Cart.java:0) < Cart.m1(Cart.java:1) < here < Cart.m3(Cart.java:3) < ...",
            "   Sites:",
            "     75.0% at Cart.m7(Cart.java:7) 200 times a call in GET /cart",
            "     25.0% at Cart.m8(Cart.java:8)",
            "   Remedy: Do less.",
            "   Lost: 200 ms (n-plus-one, 42 samples)");
  }

  @Test
  void textCountsWhatItLeavesOutOfALongPathAndOfManySites() {
    Row.Builder finding =
        finding("hotspot", 200)
            .put(FindingsSection.MESSAGE, "It is slow at " + frame(11) + ".")
            .put(HotspotsSection.LOCATION, frame(11))
            .put(FindingsSection.CALL_PATH, frames(12))
            .put(
                FindingsSection.SITES,
                IntStream.range(0, 8).mapToObj(i -> site(i, 1).build()).toList());

    assertThat(String.join("\n", text(finding)))
        .contains("Cart.m2(Cart.java:2) < 6 more < Cart.m9(Cart.java:9)", "... and 3 more")
        .containsOnlyOnce("Cart.java:11");
  }

  @Test
  void typedRowHasTheNewFieldsOrTheirDefaults() {
    FindingRow full = report(detailed()).findings().get(0);
    assertThat(full.callPath()).isEqualTo(frames(5));
    assertThat(full.samples()).isEqualTo(42);
    assertThat(full.sites().get(0))
        .extracting(
            FindingRow.Site::location,
            FindingRow.Site::percent,
            FindingRow.Site::root,
            FindingRow.Site::callsPerRequest)
        .containsExactly(frame(7), 75.0, "GET /cart", 200.0);

    assertThat(report(finding("hotspot", 1)).findings().get(0))
        .extracting(
            FindingRow::callPath, FindingRow::sites, FindingRow::samples, FindingRow::accepted)
        .containsExactly(List.of(), List.of(), null, false);
  }

  @Test
  void assertionNeedsAHundredMillisecondsUnlessTheFindingIsARisk() {
    HotpathAssertions.assertThat(report(finding("n-plus-one", 99))).hasNoFinding("n-plus-one");
    Map.of("n-plus-one", 100, "idle-connection", 0, "remote-call-in-transaction", 0)
        .forEach(
            (kind, ms) -> {
              Row.Builder finding = finding(kind, ms);
              assertThatThrownBy(
                      () -> HotpathAssertions.assertThat(report(finding)).hasNoFinding(kind))
                  .hasMessageContaining("It is slow.");
              finding.put(FindingsSection.ACCEPTED, true);
              HotpathAssertions.assertThat(report(finding)).hasNoFinding(kind);
            });
  }

  private static Row.Builder detailed() {
    Row repeats =
        site(7, 75)
            .put(FindingsSection.ROOT, "GET /cart")
            .put(FindingsSection.CALLS_PER_REQUEST, 200.0)
            .build();
    return finding("n-plus-one", 200)
        .put(HotspotsSection.LOCATION, frame(2))
        .put(FindingsSection.CALL_PATH, frames(5))
        .put(FindingsSection.SITES, List.of(repeats, site(8, 25).build()))
        .put(SampleNodes.SAMPLES, 42L);
  }

  private static Row.Builder finding(String kind, long lostMs) {
    return Row.builder()
        .put(FindingsSection.KIND, kind)
        .put(FindingsSection.LOST, lostMs * MS)
        .put(FindingsSection.MESSAGE, "It is slow.")
        .put(FindingsSection.REMEDY, "Do less.");
  }

  private static Row.Builder site(int line, double percent) {
    return Row.builder()
        .put(HotspotsSection.LOCATION, frame(line))
        .put(HotspotsSection.PERCENT, percent);
  }

  private static List<String> frames(int count) {
    return IntStream.range(0, count).mapToObj(FindingViewsTests::frame).toList();
  }

  private static String frame(int line) {
    return "com.acme.Cart.m%s(Cart.java:%s)".formatted(line, line);
  }

  private static List<String> text(Row.Builder finding) {
    List<String> lines = FindingsText.lines(new Query.Page(List.of(finding.build()), 0), Unit.AUTO);
    return lines.subList(2, lines.size());
  }

  private static Report report(Row.Builder finding) {
    return TypedReport.of(
        new ReportData(
            new ReportHeader("shop", Instant.EPOCH, 0, false, null, 0, List.of()),
            Query.everything(Percentile.DEFAULTS),
            Map.of(Sections.FINDINGS, List.of(finding.build()))));
  }
}
