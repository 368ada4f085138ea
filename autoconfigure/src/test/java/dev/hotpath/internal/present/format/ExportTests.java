package dev.hotpath.internal.present.format;

import static dev.hotpath.internal.present.format.Shop.MS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.jayway.jsonpath.DocumentContext;
import dev.hotpath.internal.report.section.Sections;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ExportTests {

  private final Shop shop = new Shop().checkout();

  @Test
  void envelopeNamesAWindowAndALimitOnlyWhereTheyApply() {
    assertThat(shop.json("functions").<Map<String, ?>>read("$"))
        .containsOnlyKeys(
            "application", "startedAt", "elapsedNs", "paused", "warnings", "functions");

    DocumentContext json = shop.json("?window=5m&limit=1");
    assertThat(json.<String>read("window")).isEqualTo("5m");
    assertThat(json.<Integer>read("spanNs")).isEqualTo(10 * MS);
    assertThat(json.<Map<String, Integer>>read("omitted")).isEqualTo(Map.of("functions", 3));
  }

  @Test
  void detailsAreFoundByIdOrByName() {
    String id = "com.acme.Orders.place(com.acme.Order)";
    shop.test.recorder.record(shop.test.recorder.functions().declared(id, true, null), 5);

    assertThat(shop.json("calls?id=" + id).<String>read("name")).isEqualTo("Orders.place");
    assertThat(shop.json("calls?id=Orders.place").<String>read("id")).isEqualTo(id);
    assertThatThrownBy(() -> shop.json("calls?id=place")).isInstanceOf(NotFoundException.class);
  }

  @Test
  void sectionChoosesBetweenRowsThatShareAnId() {
    shop.test.recorder.record(
        shop.test.recorder.addSection(Sections.SQL, List.of()).named("pay"), 5);

    assertThat(shop.json("calls?id=pay").<String>read("section")).isEqualTo("functions");
    assertThat(shop.json("calls?id=pay&section=SQL").<Integer>read("maxNs")).isEqualTo(5);
  }

  @Test
  void csvOfATreeGivesEachNodeItsDepth() {
    assertThat(shop.show("tree?format=csv").lines())
        .startsWith(
            "depth,id,name,section,calls,totalNs,selfNs,percentParent,hottest",
            "0,\"checkout\",\"checkout\",\"functions\",1,10000000,1000000,100.0,true")
        .endsWith("1,\"tax\",\"tax\",\"functions\",2,3000000,3000000,30.0,");
  }

  @Test
  void csvOfAnEmptySectionHasItsHeader() {
    assertThat(new Shop().show("?format=csv&percentiles=99"))
        .isEqualTo(
            "name,calls,errors,meanNs,p99,maxNs,totalNs,selfNs,percentTotal,cpuNs,timedCalls,processCpuNs,partlyFollowedCalls\r\n");
  }

  @Test
  void foldedStacksHoldEachPathsSelfTime() {
    assertThat(shop.show("?format=folded"))
        .isEqualTo(
            """
            checkout 1000000
            checkout;pay 2000000
            checkout;pay;bank 4000000
            checkout;tax 3000000
            """);
  }

  @Test
  void flameGraphPlacesCalleesSideBySideOnTheirCaller() {
    assertThat(shop.show("?format=svg"))
        .contains(
            "x=\"0%\" y=\"96\" width=\"100%\" height=\"19\"><title>checkout\n",
            "x=\"0%\" y=\"76\" width=\"60%\" height=\"19\"><title>pay\n",
            "x=\"60%\" y=\"76\" width=\"30%\" height=\"19\"><title>tax\n"
                + "total 3.00 ms (30.0%), self 3.00 ms, calls 2<");
  }

  @Test
  void traceHasOneNamedTrackPerThreadInMicroseconds() throws InterruptedException {
    Thread worker = new Thread(() -> shop.call("job", 1500), "worker");
    worker.start();
    worker.join();

    DocumentContext trace = Shop.parse(shop.show("?format=trace"));

    assertThat(trace.<List<String>>read("traceEvents[?(@.name == 'thread_name')].args.name"))
        .containsExactly(Thread.currentThread().getName(), "worker");
    assertThat(trace.<List<Map<String, Object>>>read("traceEvents[?(@.name == 'job')]").get(0))
        .containsEntry("ph", "X")
        .containsEntry("ts", 10000.0)
        .containsEntry("dur", 1.5)
        .containsEntry("tid", (int) worker.getId());
  }

  @Test
  void callsThatTouchStillTouchWhenAViewerAddsTheirTimesInDoubles() {
    shop.test.recorder.collector().recordTimeline(Duration.ofMinutes(1));
    for (int i = 1; i <= 50; i++) {
      shop.call("step", 1001L * i);
    }

    List<Map<String, Number>> steps =
        Shop.parse(shop.show("?format=trace")).read("traceEvents[?(@.name == 'step')]");

    for (int i = 1; i < 50; i++) {
      Map<String, Number> before = steps.get(i - 1);
      assertThat(before.get("ts").doubleValue() + before.get("dur").doubleValue())
          .isEqualTo(steps.get(i).get("ts").doubleValue());
    }
  }

  @Test
  void traceDrawsACallThatDoesNotNestBesideTheTracksAndNothingBeforeZero() {
    shop.test.profiler.record("elsewhere", Duration.ofMillis(11));

    DocumentContext trace = Shop.parse(shop.show("?format=trace"));

    assertThat(trace.<List<String>>read("traceEvents[?(@.name == 'elsewhere')].ph"))
        .containsExactly("b", "e");
    assertThat(trace.<List<Double>>read("traceEvents[?(@.name == 'elsewhere')].ts"))
        .containsExactly(0.0, 11000.0);
  }
}
