package dev.hotpath.cli;

import static dev.hotpath.cli.testing.SampledRoutes.MS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.cli.testing.Run;
import dev.hotpath.cli.testing.SampledRoutes;
import dev.hotpath.cli.testing.Snapshots;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.startup.StartupSection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StartupTests {

  @TempDir Path folder;

  @Test
  void checkHoldsTheAverageStartToItsBudgetAndNamesTheCostliestBean() throws IOException {
    String quick = save(startWithPricesTaking(1000));
    String slow = save(startWithPricesTaking(5000));

    assertThat(Run.of("check", quick, "--startup=3s").result())
        .contains("ok    The start-up took 2.00 s", "0 of 1 budgets failed");
    Run both = Run.of("check", quick, slow, "--startup=3s");
    assertThat(both.status()).isEqualTo(1);
    assertThat(both.out()).contains("FAIL  The start-up took 4.00 s", "3.00 s in the bean prices");
  }

  @Test
  void aSnapshotWithoutAStartCannotPass() throws IOException {
    String file = save(new SampledRoutes().unsampled("GET /", 1, 1));

    assertThat(Run.of("check", file, "--startup=3s").refusal()).contains("holds no start-up");
  }

  @Test
  void whyExplainsTheStartOnlyWhenAskedFor() throws IOException {
    String file =
        save(
            startWithPricesTaking(5000)
                .sleeping("<start-up>", 6, 5000, "com.acme.Prices.load(Prices.java:12)"));

    assertThat(Run.of("why", file).result()).doesNotContain("Prices");
    assertThat(Run.of("why", file, "--filter=start-up").result())
        .contains("Start-up findings", "(Prices.java:12)", "of the start-up", "in the bean prices");
  }

  private static SampledRoutes startWithPricesTaking(long ms) {
    return new SampledRoutes()
        .add(
            Sections.STARTUP,
            row("<environment>", StartupSection.PHASE, 1000, 1000),
            row("<bean creation>", StartupSection.PHASE, 0, ms),
            row("prices", StartupSection.BEAN, ms, ms));
  }

  private static Row row(String name, String kind, long selfMs, long totalMs) {
    return Row.builder()
        .put(Fields.ID, name)
        .put(StartupSection.KIND, kind)
        .put(StartupSection.STARTS, 1L)
        .put(StartupSection.SELF, selfMs * MS)
        .put(Fields.TOTAL, totalMs * MS)
        .build();
  }

  private String save(SampledRoutes routes) throws IOException {
    return Snapshots.save(Files.createTempFile(folder, "", ".json"), routes.snapshot());
  }
}
