package dev.hotpath.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;

import com.acme.app.ImportingApplication;
import com.acme.app.ScanningApplication;
import dev.hotpath.HotspotRow;
import dev.hotpath.Report;
import dev.hotpath.Warning;
import dev.hotpath.testing.SampledTraffic;
import dev.hotpath.testing.TestApp;
import org.junit.jupiter.api.Test;

/** Without {@code profiling.packages}, every feature finds the team's line, and no library's. */
class ApplicationPackagesTests {

  @Test
  void scannedPackagesAreTheApplication() {
    try (TestApp app = start(ScanningApplication.class)) {
      assertLinesOfOrders(app);
      assertLine(
          SampledTraffic.get(app, "/points", 40), "sleep", "org.example.loyalty.Points.points");
    }
  }

  @Test
  void siblingPackagesAreTheApplicationWithoutAScan() {
    try (TestApp app = start(ImportingApplication.class)) {
      assertThat(ApplicationPackages.of(app.context().getBeanFactory()))
          .containsExactly("com.acme", "dev.hotpath.testing");
      assertLinesOfOrders(app);
    }
  }

  private static TestApp start(Class<?> main) {
    return TestApp.mvc(main).with("test.with=jdbc").with(SampledTraffic.properties()).start();
  }

  private static void assertLinesOfOrders(TestApp app) {
    Report report = SampledTraffic.get(app, "/orders", 300);

    assertLine(report, "sleep", "com.acme.pricing.Prices.awaitRates");
    assertLine(report, "sql", "com.acme.pricing.Prices.load");
    assertThat(report.warnings())
        .filteredOn(warning -> warning.kind().equals("n-plus-one"))
        .extracting(Warning::message)
        .singleElement()
        .asString()
        .contains("Prices.load(Prices.java:13)");
  }

  private static void assertLine(Report report, String activity, String method) {
    assertThat(report.hotspots())
        .filteredOn(hotspot -> hotspot.activity().equals(activity))
        .extracting(HotspotRow::location)
        .first()
        .asString()
        .startsWith(method + "(");
  }
}
