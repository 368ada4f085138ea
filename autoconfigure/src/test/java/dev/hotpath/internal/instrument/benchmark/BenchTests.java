package dev.hotpath.internal.instrument.benchmark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hotpath.Benchmark;
import dev.hotpath.Profiler;
import dev.hotpath.internal.instrument.manual.NoopProfiler;
import dev.hotpath.testing.TestProfiler;
import java.io.IOException;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BenchTests {

  private final TestProfiler test = new TestProfiler();
  private final Profiler profiler = test.profiler;

  @Test
  void warmUpsAreLeftOutAndTheStatisticsAreExact() {
    AtomicLong next = new AtomicLong(1011);

    Benchmark result = profiler.benchmark(10, 1000, () -> take(next.decrementAndGet()));

    assertThat(result.samplesNs()).hasSize(1000).startsWith(1000, 999).endsWith(1);
    assertThat(result.percentileNs(99.9)).isEqualTo(999);
    assertThat(result.stdDevNs()).isEqualTo(289);
    assertThat(result)
        .hasToString("1000 runs: median 500 ns, mean 501 ns, p99 990 ns, min 1 ns, max 1000 ns");
    assertThat(profiler.report().functions()).isEmpty();
  }

  @Test
  void withProfilingOffEachBlockRunsOnce() {
    StringBuilder ran = new StringBuilder();
    Profiler off = NoopProfiler.INSTANCE;

    assertThat(off.benchmark(10, 100, () -> ran.append('x')).samplesNs()).hasSize(1);
    assertThat(off.compare(10, 100, () -> ran.append('a'), () -> ran.append('b')).significant())
        .isFalse();
    assertThat(ran).hasToString("xab");
  }

  @Test
  void comparedBlocksTakeTurnsAtGoingFirst() {
    StringBuilder ran = new StringBuilder();

    profiler.compare(0, 4, () -> ran.append('a'), () -> ran.append('b'));

    assertThat(ran).hasToString("abbaabba");
  }

  @Test
  void aClearWinnerNeedsNineRuns() {
    assertThat(profiler.compare(0, 8, () -> take(40), () -> take(10)).significant()).isFalse();
    Benchmark.Comparison nine = profiler.compare(0, 9, () -> take(40), () -> take(10));

    assertThat(nine.significant()).isTrue();
    assertThat(nine.ratio()).isEqualTo(0.25);
  }

  @Test
  void amidNoiseEqualBlocksSeldomDifferAndATenthMoreIsFound() {
    assertThat(significantOf200(1.0)).isLessThanOrEqualTo(5);
    assertThat(significantOf200(1.1)).isGreaterThanOrEqualTo(195);
  }

  @Test
  void whatTheBlockThrowsPassesThroughAndBadCountsAreRefused() {
    IOException failure = new IOException();

    assertThatThrownBy(
            () ->
                profiler.benchmark(
                    1,
                    1,
                    () -> {
                      throw failure;
                    }))
        .isSameAs(failure);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> profiler.benchmark(0, 0, () -> 1))
        .withMessageContaining("1 to 10000000 runs");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> profiler.benchmark(0, 1, () -> 1).percentileNs(0));
  }

  private long significantOf200(double factor) {
    Random random = new Random(1);
    return IntStream.range(0, 200)
        .mapToObj(
            trial ->
                profiler.compare(
                    0, 500, () -> take(noisy(random, 1)), () -> take(noisy(random, factor))))
        .filter(Benchmark.Comparison::significant)
        .count();
  }

  private static long noisy(Random random, double factor) {
    return (long) (factor * 1e6 * Math.exp(0.2 * random.nextGaussian()));
  }

  private long take(long nanos) {
    test.clock.advance(nanos);
    return nanos;
  }
}
