package dev.hotpath.internal.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hotpath.internal.report.live.BusyException;
import dev.hotpath.internal.report.live.ReaderQueue;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.testing.HeldTurn;
import dev.hotpath.testing.TestProfiler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

class ReaderQueueTests {

  private final List<Future<?>> waiting = new ArrayList<>();
  private final List<String> served = new CopyOnWriteArrayList<>();

  @Test
  void aFewRemoteReadersWaitAndTheApplicationsOwnGoAheadOfAllButOne() throws Exception {
    ReaderQueue readers = new ReaderQueue(Duration.ofHours(1));
    try (HeldTurn other = new HeldTurn(readers)) {
      for (int i = 0; i <= ReaderQueue.MOST_WAITING; i++) {
        waiting.add(other.lineUp(() -> readers.inTurnOrRefuse(() -> served.add("remote"))));
      }
      waiting.add(other.lineUp(() -> readers.inTurn(() -> served.add("own"))));

      assertThatThrownBy(() -> readers.inTurnOrRefuse(() -> served.add("one too many")))
          .isInstanceOf(BusyException.class);
      assertThat(served).isEmpty();
    }
    joinAll();

    assertThat(served).hasSize(ReaderQueue.MOST_WAITING + 2).startsWith("remote", "own");
  }

  @Test
  void refusalsAndFailuresGiveTheirPlacesBack() {
    ReaderQueue readers = new ReaderQueue(Duration.ofMillis(1));
    for (int i = 0; i < 2 * ReaderQueue.MOST_WAITING; i++) {
      try (HeldTurn other = new HeldTurn(readers)) {
        assertThatThrownBy(() -> readers.inTurnOrRefuse(() -> "report"))
            .hasMessageContaining("busy with other readers");
      }
      readers.inTurn(
          () ->
              assertThatThrownBy(() -> readers.inTurnOrRefuse(ReaderQueueTests::runOutOfMemory))
                  .hasMessageContaining("too little free heap"));
    }

    assertThat(readers.inTurnOrRefuse(() -> "report")).isEqualTo("report");
  }

  @Test
  void theApiWaitsForItsTurnWhileBudgetsAndHousekeepingGoOn() throws Exception {
    TestProfiler test = new TestProfiler();
    LiveProfile profile = test.recorder.collector();
    try (HeldTurn other = new HeldTurn(profile.readers())) {
      waiting.add(other.lineUp(() -> served.add(test.profiler.report().application())));
      waiting.add(other.lineUp(Executors.callable(test.profiler::reset)));

      test.pass(Duration.ofSeconds(1));
      Snapshot health = profile.read(ReadRequest.of(List.of(Sections.BUDGETS), null));

      assertThat(health.header().elapsedNs()).isEqualTo(1_000_000_000);
      assertThat(served).isEmpty();
    }
    joinAll();

    assertThat(served).containsExactly("test");
  }

  private static String runOutOfMemory() {
    throw new OutOfMemoryError();
  }

  private void joinAll() throws Exception {
    for (Future<?> reader : waiting) {
      reader.get();
    }
  }
}
