package dev.hotpath.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BucketsTests {

  private final Random random = new Random(28);

  /** The cases are dense, sparse, just beyond 16 bits, and beyond 64. */
  @ParameterizedTest
  @CsvSource({"3, 3", "3, 300", "300, 3", "2, 20000", "2, 9223372036854775807"})
  void aSumHasTheCountsOfItsPartsHoweverItIsHeld(int longestStep, long largestCount) {
    for (int round = 0; round < 50; round++) {
      SortedMap<Integer, Long> expected = new TreeMap<>();
      Buckets sum = new Buckets.Builder(2).build();
      for (int step = 0; step < 6; step++) {
        Buckets more = part(longestStep, largestCount, expected);
        if (random.nextBoolean()) {
          more = more.plus(part(longestStep, largestCount, expected));
        }
        sum = random.nextBoolean() ? sum.plus(more) : more.plus(sum);

        assertThat(countsOf(sum)).isEqualTo(expected);
        Buckets built = of(expected);
        assertThat(sum).isEqualTo(built).hasSameHashCodeAs(built);
        long count = expected.values().stream().reduce(0L, Sums::add);
        assertThat(countsOf(Buckets.fromBytes(2, sum.toBytes(), count))).isEqualTo(expected);
      }
    }
  }

  private Buckets part(int longestStep, long largestCount, Map<Integer, Long> total) {
    SortedMap<Integer, Long> counts = new TreeMap<>();
    int index = random.nextInt(3) * 20;
    for (int left = random.nextInt(20); left > 0; left--) {
      counts.put(index, 1 + random.nextLong(largestCount));
      index += 1 + random.nextInt(longestStep);
    }
    counts.forEach((at, count) -> total.merge(at, count, Sums::add));
    return of(counts);
  }

  private static Buckets of(SortedMap<Integer, Long> counts) {
    Buckets.Builder buckets = new Buckets.Builder(2);
    counts.forEach(buckets::addAt);
    return buckets.build();
  }

  private static Map<Integer, Long> countsOf(Buckets buckets) {
    Map<Integer, Long> counts = new TreeMap<>();
    for (Buckets.Cursor bucket = buckets.cursor(); bucket.next(); ) {
      counts.put(bucket.index(), bucket.count());
    }
    return counts;
  }
}
