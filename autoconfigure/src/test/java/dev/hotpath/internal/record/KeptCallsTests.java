package dev.hotpath.internal.record;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.testing.TestProfiler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class KeptCallsTests {

  /** A window's count of calls tells which of the latest calls it holds. */
  @Property(seed = "28", tries = 25)
  void everyWindowHasTheTenSlowestOfItsOwnCalls(@ForAll long seed) {
    Random random = new Random(seed);
    TestProfiler test = new TestProfiler();
    List<Long> durations = new ArrayList<>();
    // Calls that get steadily faster or slower keep the most and the fewest.
    int trend = random.nextInt(3) - 1;
    for (int step = 0; step < 120; step++) {
      for (int calls = 1 + random.nextInt(15); calls > 0; calls--) {
        durations.add(500_000L + 3000L * trend * step + random.nextInt(50_000));
        test.call("row", durations.get(durations.size() - 1));
      }
      test.pass(Duration.ofSeconds(random.nextInt(10) == 0 ? random.nextInt(40) : 7));
    }

    assertSlowest(test.details("row", null), durations);
    for (Window window : Window.values()) {
      int calls = (int) test.report(window).function("row").orElseThrow().calls();
      assertSlowest(
          test.details("row", window),
          durations.subList(durations.size() - calls, durations.size()));
    }
  }

  @Test
  void callsKeepTheirThreadsNamesHoweverManyThereAre() {
    TestProfiler test = new TestProfiler();
    Thread thread = Thread.currentThread();
    String original = thread.getName();
    try {
      for (int i = 0; i < 1100; i++) {
        thread.setName("worker " + i);
        test.call("row", 1 + i);
        test.recorder.collector().tick();
      }
    } finally {
      thread.setName(original);
    }

    Row details = test.details("row", null);
    for (var kept : List.of(CallsSection.RECENT, CallsSection.SLOWEST)) {
      assertThat(details.require(kept))
          .isNotEmpty()
          .allSatisfy(
              call ->
                  assertThat(call.get(Fields.THREAD))
                      .isEqualTo("worker " + (call.require(CallsSection.DURATION_NS) - 1)));
    }
  }

  private static void assertSlowest(Row details, List<Long> durations) {
    assertThat(details.require(CallsSection.SLOWEST).stream().limit(10))
        .map(call -> call.require(CallsSection.DURATION_NS))
        .isEqualTo(durations.stream().sorted(Comparator.reverseOrder()).limit(10).toList());
  }
}
