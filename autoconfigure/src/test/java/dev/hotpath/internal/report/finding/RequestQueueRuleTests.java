package dev.hotpath.internal.report.finding;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.FindingRow;
import dev.hotpath.internal.instrument.sampling.MadeUpStacks;
import dev.hotpath.internal.record.saturation.ResourceMeter;
import dev.hotpath.internal.record.saturation.Saturation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.saturation.LimitedResource;
import dev.hotpath.internal.report.saturation.SaturationSection;
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * A server with two threads has six requests waiting. What holds the threads decides the remedy.
 */
class RequestQueueRuleTests {

  private static final String HANDLER = "com.acme.Books.show:10";
  private static final String MORE_THREADS = "raise server.tomcat.threads.max";

  private final MadeUpStacks app = new MadeUpStacks();

  @Test
  void threadsThatSleepCallForMoreThreadsEvenOnAFullMachine() {
    watch(1);
    app.requests("GET /book", 100, i -> app.spend(30, MadeUpStacks.SLEEP, HANDLER));

    assertThat(finding().remedy()).contains(MORE_THREADS);
    assertThat(finding().message()).contains("GET /book held 100%", "the activity sleep");
  }

  @Test
  void threadsThatComputeCallForMoreOnlyIfProcessorsAreIdle() {
    watch(0.2);
    app.requests("GET /book", 100, i -> app.spend(30, HANDLER));
    assertThat(finding().remedy()).contains(MORE_THREADS);

    watch(1);
    app.requests("GET /book", 1000, i -> app.spend(30, HANDLER));
    assertThat(finding().remedy()).doesNotContain(MORE_THREADS).contains("more processors");
  }

  @Test
  void threadsThatWaitForALockCallForNoMoreThreads() {
    watch(0.2);
    app.requests("GET /book", 100, i -> app.blockFor(30, HANDLER));

    assertThat(finding().remedy()).startsWith("Do not add threads");
  }

  @Test
  void threadsWhoseRequestsNeverEndAreStillNamed() {
    watch(0.2);
    app.pass(3000);

    assertThat(finding().message()).contains("GET /book held 100%");
    assertThat(finding().remedy()).contains("inflight").doesNotContain(MORE_THREADS);
  }

  private void watch(double processorLoad) {
    Saturation saturation = app.test.recorder.saturation();
    saturation.watch(
        LimitedResource.SERVER_THREADS,
        SaturationSection.TOMCAT,
        ns -> {
          Row holder =
              Row.builder()
                  .put(SaturationSection.ROOT, "GET /book")
                  .put(SaturationSection.BUSY, 2 * ns)
                  .build();
          return ResourceMeter.ofPool(ns, 2, 2, 6).put(SaturationSection.HOLDERS, List.of(holder));
        });
    saturation.watch(
        LimitedResource.PROCESSOR,
        "processor",
        ns ->
            Row.builder()
                .put(SaturationSection.CAPACITY, ns)
                .put(SaturationSection.BUSY, (long) (processorLoad * ns)));
    saturation.poll();
  }

  private FindingRow finding() {
    return app.report().findings().stream()
        .filter(row -> row.kind().equals("request-queue"))
        .findFirst()
        .orElseThrow();
  }
}
