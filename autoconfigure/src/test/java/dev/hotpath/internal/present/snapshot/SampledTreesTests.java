package dev.hotpath.internal.present.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.present.table.FlatTree;
import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SampledTreesTests {

  private static final Histogram ONCE =
      new Histogram(1, 5, 5, 5, 25, new Buckets.Builder(1).add(5, 1).build());

  @Test
  void withinTheLimitTheSumIsThatOfAPlainMerge() {
    Random random = new Random(26);
    SampledTrees sum = new SampledTrees();
    List<Row> expected = List.of();
    for (int round = 0; round < 20; round++) {
      List<Row> stacks =
          Stream.generate(
                  () ->
                      stack(
                          1 + random.nextInt(1000),
                          "root" + random.nextInt(3),
                          "caller" + random.nextInt(20),
                          "callee" + random.nextInt(4)))
              .limit(30)
              .toList();
      expected = SampleNodes.SHAPE.merge(expected, stacks);

      assertThat(sum.add(stacks).toRows()).isEqualTo(expected);
    }
  }

  @Test
  void beyondTheLimitTheLightestBranchesBecomeTheirParentsOwnTime() {
    SampledTrees sum = new SampledTrees();
    for (int round = 0; round < 5; round++) {
      sum.add(
          IntStream.rangeClosed(10_000 * round + 1, 10_000 * round + 10_000)
              .mapToObj(ns -> stack(ns, "root", "caller" + ns, "callee"))
              .toList());
    }

    List<Row> trees = sum.toRows();

    List<Row> nodes = FlatTree.of(trees).entries().stream().map(FlatTree.Entry::row).toList();
    assertThat(nodes).hasSize(SampledTrees.MOST_NODES - 1);
    Row root = trees.get(0);
    assertThat(root.get(Fields.TOTAL)).isEqualTo(50_000L * 50_001 / 2);
    assertThat(root.require(SampleNodes.CHILDREN).get(0).get(Fields.TOTAL)).isEqualTo(35_002);
    assertThat(SampleNodes.own(root, SampleNodes.SAMPLES)).isEqualTo(35_001);
    assertThat(root.require(SampleNodes.BY_DURATION).count()).isEqualTo(35_001);
  }

  /** One sample, whose outermost frame comes first. */
  private static Row stack(long ns, String... frames) {
    Row sample = Row.builder().put(SampleNodes.SAMPLES, 1L).put(Fields.TOTAL, ns).build();
    Row node =
        sample.toBuilder()
            .put(SampleNodes.NAME, frames[frames.length - 1])
            .put(SampleNodes.BY_DURATION, ONCE)
            .build();
    for (int i = frames.length - 2; i >= 0; i--) {
      node =
          sample.toBuilder()
              .put(SampleNodes.NAME, frames[i])
              .put(SampleNodes.CHILDREN, List.of(node))
              .build();
    }
    return node;
  }
}
