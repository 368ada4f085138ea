package dev.hotpath.internal.record.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GcPausesTests {

  private static final long MS = 1_000_000;

  private final AtomicLong now = new AtomicLong(Long.MAX_VALUE - MS);
  private final AtomicLong paused = new AtomicLong(500 * MS);
  private final AtomicLong questions = new AtomicLong();
  private final GcPauses pauses =
      new GcPauses(
          now::get,
          () -> {
            questions.incrementAndGet();
            return paused.get();
          },
          () -> 7);

  @Test
  void everyPauseIsSeenAsSoonAsItHasEnded() {
    for (int i = 1; i <= 3; i++) {
      pause(MS);
      assertThat(pauses.totalNs()).isEqualTo((500 + i) * MS);
    }
  }

  @Test
  void theJvmIsAskedOnceInAMillisecond() {
    questions.set(0);
    for (int i = 0; i < 1000; i++) {
      now.addAndGet(MS / 100);
      pauses.totalNs();
    }

    assertThat(questions).hasValue(10);
  }

  @Test
  void processorTimeIsReadOnlyWhilePausesAreFrequent() {
    assertThat(pauses.threadCpuAt(now.get())).isNegative();

    pause(10 * MS);
    pauses.totalNs();

    assertThat(pauses.threadCpuAt(now.get() + 499 * MS)).isEqualTo(7);
    assertThat(pauses.threadCpuAt(now.get() + 501 * MS)).isNegative();
  }

  @ParameterizedTest
  @CsvSource({
    "G1 Young Generation, true",
    "G1 Concurrent GC, true",
    "ZGC Major Pauses, true",
    "ZGC Major Cycles, false",
    "Shenandoah Cycles, false",
    "GPGC Old, false",
    "GPGC Old Cycles, false",
    "GPGC Old Pauses, true"
  })
  void concurrentCyclesAreNoPauses(String collector, boolean counted) {
    assertThat(GcPauses.countsPauses(collector)).isEqualTo(counted);
  }

  private void pause(long nanos) {
    now.addAndGet(nanos);
    paused.addAndGet(nanos);
  }
}
