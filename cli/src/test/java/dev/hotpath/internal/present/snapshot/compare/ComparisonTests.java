package dev.hotpath.internal.present.snapshot.compare;

import static dev.hotpath.cli.testing.Snapshots.durations;
import static dev.hotpath.cli.testing.Snapshots.row;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.cli.testing.Instance;
import dev.hotpath.cli.testing.Snapshots;
import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.FunctionsSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.TDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ComparisonTests {

  /** More pairs than the default give a sharper rate: -Dpairs=2000. */
  private static final int PAIRS = Integer.getInteger("pairs", 100);

  private final Random random = new Random(7);

  @ParameterizedTest
  @CsvSource({"0.3,1000,1000", "1,1000,1000", "2,1000,1000", "1,30,30", "1.5,40,2000"})
  void pairsFromOneDistributionPass99In100(double sigma, int baseCalls, int headCalls) {
    double failed =
        percentFailed(() -> compare(calls(baseCalls, 1, sigma), calls(headCalls, 1, sigma)));

    System.out.printf(
        "sigma %s, %d and %d calls: %s%% fail%n", sigma, baseCalls, headCalls, failed);
    assertThat(failed).isLessThanOrEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.3, 0.6, 1})
  void slowdownsOf30PercentAt1000CallsAreCaught95In100(double sigma) {
    double failed = percentFailed(() -> compare(calls(1000, 1, sigma), calls(1000, 1.3, sigma)));

    System.out.printf("sigma %s, 30%% slower: %s%% fail%n", sigma, failed);
    assertThat(failed).isGreaterThanOrEqualTo(95);
  }

  @Test
  void hundredsOfNoisyRowsRaiseNoFalseAlarm() {
    Instance base = new Instance();
    Instance head = new Instance();
    for (int i = 0; i < 500; i++) {
      base.calls("row" + i, 60, 1e6, 1, random);
      head.calls("row" + i, 60, 1e6, 1, random);
    }

    Comparison comparison = compare(base.snapshot(), head.snapshot());

    assertThat(comparison.count(ChangeResult.NOISE)).isGreaterThan(100);
    assertThat(comparison.hasRegression()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"1000,1.1,SAME", "1000,1.5,WORSE", "1000,0.5,BETTER", "29,10,TOO_FEW"})
  void verdictNeedsBothTheThresholdAndEnoughCalls(int count, double factor, ChangeResult expected) {
    assertThat(compare(calls(count, 1, 0.01), calls(count, factor, 0.01)).count(expected)).isOne();
  }

  @Test
  void slowerTailAloneIsARegression() {
    Instance head = new Instance().calls("pay", 4850, 1e6, 0.1, random);

    Comparison comparison =
        compare(calls(5000, 1, 0.1), head.calls("pay", 150, 3e6, 0, random).snapshot());

    assertThat(worse(comparison)).containsExactly("p99");
  }

  @Test
  void oneOutlierIsNoRegression() {
    Instance head = new Instance().calls("pay", 999, 1e6, 0.1, random).call("pay", 60_000_000_000L);

    assertThat(compare(calls(1000, 1, 0.1), head.snapshot()).count(ChangeResult.NOISE)).isOne();
  }

  @Test
  void moreAllocationOrSqlIsARegressionAtTheSameSpeed() {
    assertThat(worse(compare(allocating(1), allocating(2)))).containsExactly("allocation");
    assertThat(worse(compare(querying(100), querying(200)))).containsExactly("sqlPerRequest");
    assertThat(worse(compare(querying(0), querying(100)))).containsExactly("sqlPerRequest");
    assertThat(worse(compare(querying(2), querying(4)))).isEmpty();
  }

  private Snapshot allocating(double factor) {
    return Snapshots.of(
        Sections.FUNCTIONS,
        row("pay")
            .put(TimingFields.DURATION, steady(1))
            .put(FunctionsSection.ALLOCATION, steady(factor))
            .build());
  }

  private Snapshot querying(long statements) {
    return Snapshots.of(
        Sections.ROUTES,
        row("GET /")
            .put(TimingFields.DURATION, steady(1))
            .put(Sections.SQL.callsField(), statements)
            .build());
  }

  private Histogram steady(double factor) {
    return durations(calls(100, factor, 0), "pay");
  }

  private static List<String> worse(Comparison comparison) {
    return comparison.pairs().get(0).changes().stream()
        .filter(change -> comparison.verdictOn(change) == ChangeResult.WORSE)
        .map(Change::metric)
        .toList();
  }

  private static double percentFailed(Supplier<Comparison> trial) {
    return 100.0
        * IntStream.range(0, PAIRS).filter(i -> trial.get().hasRegression()).count()
        / PAIRS;
  }

  private Snapshot calls(int count, double factor, double sigma) {
    return new Instance().calls("pay", count, factor * 1e6, sigma, random).snapshot();
  }

  private static Comparison compare(Snapshot base, Snapshot head) {
    return new Comparison(
        base,
        head,
        ReportRequest.whole(null),
        20,
        30,
        (freedom, t) -> TDistribution.of(freedom).survivalProbability(t));
  }
}
