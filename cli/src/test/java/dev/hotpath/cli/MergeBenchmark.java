package dev.hotpath.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.cli.testing.Instance;
import dev.hotpath.cli.testing.Run;
import dev.hotpath.cli.testing.Snapshots;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Times the merge of 100 snapshots of 2,000 rows and 20 trees of stacks, then of 100 and 1,000 in
 * one small heap.
 */
public final class MergeBenchmark {

  private static final int ROWS = 2000;
  private static final int CALLS = 500;
  private static final int DISTINCT = 10;
  private static final List<String> SMALL_HEAP = List.of("-Xmx64m");

  private MergeBenchmark() {}

  public static void main(String[] arguments) throws Exception {
    Path folder = Files.createDirectories(Path.of("target", "merge-benchmark"));
    Random random = new Random(7);
    List<String> files = new ArrayList<>();
    for (int i = 0; i < DISTINCT; i++) {
      Instance instance = new Instance();
      for (int row = 0; row < ROWS; row++) {
        instance.calls("com.example.shop.Service" + row + ".handle", CALLS, 1e6, 1, random);
      }
      files.add(
          Snapshots.save(folder.resolve(i + ".json"), withStacks(instance.snapshot(), random)));
    }
    Path merged = folder.resolve("merged.json");
    time(5, 100, List.of(), files, merged);
    time(5, 100, SMALL_HEAP, files, merged);
    time(1, 1000, SMALL_HEAP, files, merged);
  }

  private static Snapshot withStacks(Snapshot timed, Random random) {
    Map<Section, List<Row>> sections = new HashMap<>(timed.sections());
    sections.put(
        Sections.STACKS,
        IntStream.range(0, 20)
            .mapToObj(root -> frame("com.example.shop.Service" + root + ".handle", 30, random))
            .toList());
    return new Snapshot(timed.header(), timed.signatures(), sections);
  }

  /** The stacks are 30 frames deep, and the innermost 6 vary. */
  private static Row frame(String name, int depth, Random random) {
    int first = random.nextInt(2);
    List<Row> children =
        IntStream.range(0, depth == 0 ? 0 : depth <= 6 ? 2 : 1)
            .mapToObj(
                i ->
                    frame(
                        "com.acme.Step" + depth + ".call" + (depth <= 6 ? first + i : 0),
                        depth - 1,
                        random))
            .toList();
    long samples =
        depth == 0
            ? 1 + random.nextInt(5)
            : children.stream().mapToLong(child -> child.require(SampleNodes.SAMPLES)).sum();
    return Row.builder()
        .put(SampleNodes.NAME, name)
        .put(SampleNodes.SAMPLES, samples)
        .put(Fields.TOTAL, samples * 10_000_000)
        .put(SampleNodes.CHILDREN, children)
        .build();
  }

  private static void time(
      int rounds, int count, List<String> flags, List<String> files, Path merged) throws Exception {
    List<String> command = Run.jar(flags, "merge", "--output", merged.toString());
    for (int i = 0; i < count; i++) {
      command.add(files.get(i % DISTINCT));
    }
    double[] seconds = new double[rounds];
    for (int round = 0; round < rounds; round++) {
      long start = System.nanoTime();
      Run run = Run.ofProcess(command);
      seconds[round] = (System.nanoTime() - start) / 1e9;
      assertThat(run.status()).as(run.err()).isZero();
    }
    Arrays.sort(seconds);

    Snapshot snapshot = Snapshots.read(Files.readAllBytes(merged));
    assertThat(snapshot.rows(Sections.FUNCTIONS)).hasSize(ROWS);
    assertThat(Snapshots.durations(snapshot, "com.example.shop.Service0.handle").count())
        .isEqualTo((long) count * CALLS);
    System.out.printf(
        "%d snapshots of %d rows and %d bytes, JVM flags %s: median %.1f s (%.1f to %.1f)%n",
        count,
        ROWS,
        Files.size(Path.of(files.get(0))),
        flags,
        seconds[rounds / 2],
        seconds[0],
        seconds[rounds - 1]);
  }
}
