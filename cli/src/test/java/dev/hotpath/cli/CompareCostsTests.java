package dev.hotpath.cli;

import static dev.hotpath.cli.testing.SampledRoutes.MS;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.hotpath.cli.testing.Run;
import dev.hotpath.cli.testing.SampledRoutes;
import dev.hotpath.cli.testing.Snapshots;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.Sections;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code compare} goes by what a cause or a statement costs each call of its roots. */
class CompareCostsTests {

  private static final String LINE = "com.acme.Cart.total(Cart.java:41)";
  private static final String BOOKS = "GET /books";
  private static final String BY_ID = "select * from books where id = ?";
  private static final String SETTINGS = "select * from settings";

  @TempDir Path folder;

  @Test
  void causeThatOnlyFellBelowAThresholdRemains() throws IOException {
    SampledRoutes large = cart(40, 0);
    SampledRoutes small = cart(8, 300);

    assertThat(Run.of("why", save(small)).result()).doesNotContain("1. ");
    assertThat(compare(large, small).out())
        .contains("Still there: ", "A call lost 40.0 ms to it before, and loses 8.00 ms now.")
        .doesNotContain("Gone");
    assertThat(compare(small, large).out()).contains("Still there: ").doesNotContain("New");
  }

  @Test
  void causeIsGoneWhenEnoughSamplesShowATenthOfItAtMost() throws IOException {
    JsonNode finding = json(cart(40, 0), cart(2, 60)).at("/findings/0");

    assertThat(finding.get("status").asText()).isEqualTo("gone");
    assertThat(finding.get("baseLostNs").asLong()).isEqualTo(40 * MS);
    assertThat(finding.get("headLostNs").asLong()).isEqualTo(2 * MS);
  }

  @Test
  void fasterRootWithoutSamplesDoesNotProveThatTheCauseIsGone() throws IOException {
    assertThat(compare(cart(40, 0), new SampledRoutes().unsampled("GET /cart", 50, 15)).out())
        .contains("Too little evidence");
  }

  @Test
  void nPlusOneBelowTheRepeatThresholdRemainsUntilOneCallIsLeft() throws IOException {
    SampledRoutes twenty = calling(new SampledRoutes().repeating(BOOKS, 50, 20), BY_ID, 1000, 1);

    assertThat(compare(twenty, calling(books(100, 9), BY_ID, 900, 1)).out())
        .contains("Still there: ")
        .doesNotContain("Gone");
    assertThat(compare(twenty, calling(books(100, 3), BY_ID, 100, 3)).out())
        .contains(
            "Gone: ", "Predicted gain: 19.0 ms a call. Measured: a call became 17.0 ms faster.");
  }

  @Test
  void loopRemainsWhileItStillRepeatsAnotherOfItsCalls() throws IOException {
    SampledRoutes both = books(50, 90).add(Sections.FINDINGS, loop(BY_ID, 50), loop(SETTINGS, 30));
    SampledRoutes one = books(50, 40).add(Sections.FINDINGS, loop(SETTINGS, 30));

    assertThat(compare(both, one).out()).contains("Still there: ").doesNotContain("Gone", "New");
  }

  @Test
  void slowStatementRemainsWhileItKeepsMuchOfItsTime() throws IOException {
    SampledRoutes slow = calling(books(50, 200), SETTINGS, 50, 190);

    assertThat(compare(slow, calling(books(50, 200), SETTINGS, 350, 10)).out())
        .contains("Still there: ")
        .doesNotContain("Gone");
    assertThat(compare(slow, calling(books(50, 200), SETTINGS, 50, 1)).out()).contains("Gone: ");
  }

  @Test
  void slowerCallIsARegressionOnlyIfItCostsEachCallOfItsRootsMore() throws IOException {
    for (Section section : List.of(Sections.SQL, Sections.HTTP, Sections.OUTGOING)) {
      SampledRoutes base = books(50, 900).add(section, callee(BY_ID, 300, 2));
      // Another root's traffic and twice the requests must change nothing.
      SampledRoutes fewer =
          books(100, 900).unsampled("GET /ping", 9000, 1).add(section, callee(BY_ID, 400, 3));
      SampledRoutes asMany =
          books(100, 900).unsampled("GET /ping", 9000, 1).add(section, callee(BY_ID, 600, 3));

      assertThat(compare(base, fewer).result()).contains("harmless", "= +50%");
      assertThat(compare(base, asMany).status()).isEqualTo(1);
    }
  }

  @Test
  void fixOfAnNPlusOneMayMakeTheRestALittleSlower() throws IOException {
    SampledRoutes base = withSettings(5000, 5100, 2);

    assertThat(compare(base, withSettings(100, 250, 3)).result()).contains("2 harmless");
    assertThat(compare(base, withSettings(100, 2100, 40)).out()).contains("2 worse");
    assertThat(compare(base, withSettings(5000, 5150, 3)).out()).contains("2 worse");
  }

  /** Fifty calls, each of which reads the settings once in a transaction. */
  private static SampledRoutes withSettings(long statements, long sqlMs, long settingsMs) {
    Row route =
        SampledRoutes.route(BOOKS, 50, 900)
            .put(Sections.SQL.callsField(), statements)
            .put(Sections.SQL.nanosField(), sqlMs * MS)
            .build();
    return calling(new SampledRoutes().add(Sections.ROUTES, route), SETTINGS, 50, settingsMs)
        .add(Sections.TRANSACTIONS, SampledRoutes.route("Settings.read", 50, settingsMs).build());
  }

  /** The rest of each call is spread over lines that are each too small to be a finding. */
  private static SampledRoutes cart(long ms, long restMs) {
    SampledRoutes routes = new SampledRoutes().unsampled("GET /cart", 50, ms + restMs);
    routes.add(Sections.SAMPLES, sleep(LINE, ms));
    for (int i = 0; i < restMs / 5; i++) {
      String line = "com.acme.Step%s.run(Step%s.java:1)".formatted(i, i);
      routes.add(Sections.SAMPLES, SampledRoutes.path(List.of("GET /cart", line), 50, 5));
    }
    return routes;
  }

  private static Row loop(String callee, long ms) {
    return Row.builder()
        .put(FindingsSection.ROOT, BOOKS)
        .put(FindingsSection.CALLEE, callee)
        .put(HotspotsSection.LOCATION, LINE)
        .put(FindingsSection.REQUESTS, 50L)
        .put(Fields.CALLS, 1000L)
        .put(Fields.TOTAL, 50 * ms * MS)
        .build();
  }

  private static Row sleep(String line, long ms) {
    return SampledRoutes.path(List.of("GET /cart", line, "java.lang.Thread.sleep"), 50, ms);
  }

  private static SampledRoutes books(long calls, long ms) {
    return new SampledRoutes().unsampled(BOOKS, calls, ms);
  }

  private static SampledRoutes calling(SampledRoutes routes, String sql, long calls, long ms) {
    return routes.add(Sections.SQL, callee(sql, calls, ms));
  }

  private static Row callee(String id, long calls, long ms) {
    Row link =
        Snapshots.row(BOOKS)
            .put(Fields.SECTION, Sections.ROUTES.name())
            .put(Fields.CALLS, calls)
            .put(Fields.TOTAL, calls * ms * MS)
            .build();
    return SampledRoutes.route(id, calls, ms).put(Fields.CALLERS, List.of(link)).build();
  }

  private Run compare(SampledRoutes base, SampledRoutes head) throws IOException {
    return Run.of("compare", save(base), save(head));
  }

  private JsonNode json(SampledRoutes base, SampledRoutes head) throws IOException {
    return new ObjectMapper()
        .readTree(Run.of("compare", save(base), save(head), "--format=json").out());
  }

  private String save(SampledRoutes routes) throws IOException {
    return Snapshots.save(Files.createTempFile(folder, "", ".json"), routes.snapshot());
  }
}
