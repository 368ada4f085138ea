package dev.hotpath.internal.report.finding;

import static dev.hotpath.internal.instrument.sampling.MadeUpStacks.MILLISECOND;
import static dev.hotpath.internal.instrument.sampling.MadeUpStacks.SLEEP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import dev.hotpath.internal.instrument.connection.ConnectionHold;
import dev.hotpath.internal.instrument.connection.ConnectionSource;
import dev.hotpath.internal.instrument.connection.Connections;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.instrument.sampling.MadeUpStacks;
import dev.hotpath.internal.record.row.Operations;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.database.ConnectionsSection;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A finding that several roots share says what each of them lost. */
class RootLossesTests {

  private static final String OWN = "com.acme.Cart.total:41";

  private final MadeUpStacks app = new MadeUpStacks();
  private final Operations statements = app.test.recorder.addSection(Sections.SQL, List.of());

  @ParameterizedTest
  @CsvSource({"hotspot, 40", "slow-statement, 40", "n-plus-one, 38", "gc-pause, 40"})
  void eachRootHasItsOwnPart(String kind, long lostMillisPerCall) {
    IntConsumer handler =
        i -> {
          switch (kind) {
            case "hotspot" -> app.spend(40, SLEEP, OWN);
            case "slow-statement" -> statements(1, 40);
            case "n-plus-one" -> statements(20, 2);
            default -> app.test.clock.collectGarbage(40 * MILLISECOND);
          }
        };
    app.requests("GET /rare", 20, handler);
    app.requests("GET /common", 60, handler);

    Row finding = only(kind);
    List<Row> parts = finding.require(FindingsSection.BY_ROOT);
    assertThat(parts)
        .extracting(part -> part.require(FindingsSection.ROOT))
        .containsExactly("GET /common", "GET /rare");
    long common = parts.get(0).require(FindingsSection.LOST);
    long rare = parts.get(1).require(FindingsSection.LOST);
    assertThat(rare).isCloseTo(20 * lostMillisPerCall * MILLISECOND, within(5 * MILLISECOND));
    assertThat(common + rare).isEqualTo(finding.require(FindingsSection.LOST));
  }

  @Test
  void aDrainedPoolListsEveryVictimAndHolder() {
    ConnectionSource pool = new Connections(app.test.recorder, () -> null).source("pool");
    pool.setPoolSize(5);
    long start = app.test.clock.nanoTime();
    List<ConnectionHold> holds = new ArrayList<>();
    for (int i = 0; i < 5; i++) {
      String root = "POST /hold/" + i;
      holds.add(pool.request(() -> root, null));
      holds.get(i).acquired(start, start);
    }
    for (int i = 1; i <= 5; i++) {
      String root = "GET /wait/" + i;
      ConnectionHold waiter = pool.request(() -> root, null);
      long since = app.test.clock.nanoTime();
      app.test.clock.advance(i * 100L * MILLISECOND);
      waiter.failed(since, app.test.clock.nanoTime());
    }
    holds.get(0).release();

    Row finding = only("pool-exhausted");
    assertThat(finding.get(Field.texts("victims")))
        .containsExactly("GET /wait/5", "GET /wait/4", "GET /wait/3", "GET /wait/2", "GET /wait/1");
    assertThat(finding.require(FindingsSection.BY_ROOT))
        .extracting(part -> part.require(FindingsSection.LOST) / MILLISECOND)
        .containsExactly(500L, 400L, 300L, 200L, 100L);
    assertThat(finding.require(ConnectionsSection.HOLDERS))
        .extracting(row -> row.get(ConnectionsSection.BLOCKING), row -> row.at(List.of("percent")))
        .hasSize(5)
        .containsOnly(tuple(1500 * MILLISECOND, 20.0));
  }

  private void statements(int count, double millis) {
    for (int i = 0; i < count; i++) {
      OutgoingCall call =
          OutgoingCall.enter(
              app.test.recorder,
              statements.named("select ?"),
              OutgoingKind.of(Activity.SQL, "Join."));
      app.spend(millis, "org.h2.Statement.execute", OWN);
      call.end();
    }
  }

  private Row only(String kind) {
    List<Row> findings =
        app
            .test
            .read(ReadRequest.of(Sections.LISTED, Window.ONE_MINUTE))
            .rows(Sections.FINDINGS)
            .stream()
            .filter(row -> kind.equals(row.get(FindingsSection.KIND)))
            .toList();
    assertThat(findings).hasSize(1);
    return findings.get(0);
  }
}
