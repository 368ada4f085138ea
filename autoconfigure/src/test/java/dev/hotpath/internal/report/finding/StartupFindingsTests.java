package dev.hotpath.internal.report.finding;

import static dev.hotpath.internal.instrument.sampling.MadeUpStacks.MILLISECOND;
import static dev.hotpath.internal.instrument.sampling.MadeUpStacks.SLEEP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.acme.causes.Orders;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.instrument.sampling.MadeUpStacks;
import dev.hotpath.internal.record.row.Operations;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import java.util.List;
import org.junit.jupiter.api.Test;

class StartupFindingsTests {
  private static final String CREATE = "org.springframework.beans.factory.support.Factory.create";
  private static final String MAIN = "com.acme.Shop.main:9";

  private final MadeUpStacks app = new MadeUpStacks();
  private final Operations statements = app.test.recorder.addSection(Sections.SQL, List.of());

  @Test
  void aBeansOwnLineIsNamedAndNotTheBeanThatAskedForIt() {
    start(
        () -> {
          app.spend(2000, "org.hibernate.boot.Metadata.build", CREATE, MAIN);
          app.loadClasses(10_000);
          app.spend(900, SLEEP, "com.acme.Prices.load:12", CREATE, "com.acme.Beans.shop:3", MAIN);
        });

    assertThat(findings())
        .singleElement()
        .satisfies(
            finding -> {
              assertThat(finding.get(HotspotsSection.LOCATION)).endsWith("(Prices.java:12)");
              assertThat(finding.get(FindingsSection.MESSAGE)).endsWith("mostly in Thread.sleep.");
              assertThat(finding.require(FindingsSection.LOST))
                  .isCloseTo(900 * MILLISECOND, withinPercentage(15));
            });
    assertThat(app.report().findings()).isEmpty();
  }

  @Test
  void loadingClassesAndTheFrameworksOwnWorkAreNoFindings() {
    start(
        () -> {
          app.spend(2000, "org.hibernate.boot.Metadata.build", CREATE, MAIN);
          app.spend(2000, "java.lang.ClassLoader.loadClass", "com.acme.Prices.load:12", CREATE);
          app.spend(200, SLEEP, "com.acme.Stock.load:4", CREATE, MAIN);
        });

    assertThat(findings()).isEmpty();
  }

  @Test
  void statementsInALoopAreNamedByThatLoop() {
    Orders orders = new Orders(sql -> statement(), frames -> {});

    start(orders::listInLoop);

    assertThat(findings())
        .singleElement()
        .satisfies(
            finding -> {
              assertThat(finding.get(FindingsSection.KIND)).isEqualTo("n-plus-one");
              assertThat(finding.get(FindingsSection.MESSAGE))
                  .contains("Orders.listInLoop, on statements in a loop");
            });
  }

  private void statement() {
    OutgoingCall call =
        OutgoingCall.enter(
            app.test.recorder,
            statements.named(RoutesSection.START_UP),
            OutgoingKind.of(Activity.SQL, "Join."));
    app.spendHere(100, "org.h2.Statement.execute");
    call.end();
  }

  private void start(Runnable work) {
    app.requests(RoutesSection.START_UP, 1, i -> work.run());
  }

  private List<Row> findings() {
    app.pass(1000);
    return StartupFindings.of(
        new Presentation(
            app.test.recorder.collector().read(ReadRequest.of(Sections.LISTED, null))));
  }
}
