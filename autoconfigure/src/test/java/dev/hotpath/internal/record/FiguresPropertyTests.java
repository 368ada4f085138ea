package dev.hotpath.internal.record;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.hotpath.FunctionRow;
import dev.hotpath.internal.report.Buckets;
import dev.hotpath.testing.TestProfiler;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class FiguresPropertyTests {

  @Property(seed = "11", tries = 120)
  void percentilesAreWithinOnePercentOfASortedArrayAndTheRestIsExact(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 4000) int count) {
    Random random = new Random(seed);
    double median = Math.exp(random.nextDouble() * 18);
    double spread = random.nextDouble() * 2.5;
    long[] durations =
        LongStream.generate(() -> (long) (median * Math.exp(spread * random.nextGaussian())))
            .limit(count)
            .toArray();
    TestProfiler test = new TestProfiler();
    for (long duration : durations) {
      test.call("row", duration);
      if (random.nextInt(200) == 0) {
        test.pass(Duration.ofSeconds(random.nextInt(30)));
      }
    }

    Arrays.sort(durations);
    FunctionRow row = test.row("row");
    assertThat(List.of(row.calls(), row.totalNs(), row.minNs(), row.maxNs()))
        .containsExactly(
            (long) count, LongStream.of(durations).sum(), durations[0], durations[count - 1]);
    Map.of("p50", 500L, "p95", 950L, "p99", 990L, "p99.9", 999L)
        .forEach(
            (key, perMille) -> {
              long expected = durations[(int) ((perMille * count + 999) / 1000) - 1];
              assertThat(row.percentiles().get(key))
                  .isCloseTo(expected, withinPercentage(1))
                  .isBetween(row.minNs(), row.maxNs());
            });
    double mean = LongStream.of(durations).average().orElseThrow();
    double variance =
        LongStream.of(durations).mapToDouble(d -> (d - mean) * (d - mean)).sum() / count;
    assertThat((double) row.meanNs()).isCloseTo(mean, within(0.5));
    assertThat((double) row.stdDevNs()).isCloseTo(Math.sqrt(variance), within(1 + mean / 1e6));
  }

  @Property(seed = "12", tries = 60)
  void bucketsAreThoseOfHdrHistogram(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 3) int digits) {
    long value = new Random(seed).nextLong() >>> (1 + Math.floorMod(seed, 62));
    org.HdrHistogram.Histogram theirs = new org.HdrHistogram.Histogram(digits);

    Buckets.Cursor ours = new Buckets.Builder(digits).add(value, 3).build().cursor();

    assertThat(ours.next()).isTrue();
    assertThat(List.of(ours.lowest(), ours.highest(), ours.count()))
        .containsExactly(
            theirs.lowestEquivalentValue(value), theirs.highestEquivalentValue(value), 3L);
  }
}
