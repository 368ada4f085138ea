package dev.hotpath.benchmark;

import dev.hotpath.internal.instrument.sampling.MadeUpStacks;
import dev.hotpath.internal.present.format.Format;
import dev.hotpath.internal.present.format.Options;
import dev.hotpath.internal.record.support.Settings;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.testing.TestProfiler;
import java.io.IOException;
import java.io.Writer;
import java.time.Duration;
import java.util.Random;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/**
 * A whole report, from reading to the last character of its JSON. Each row has 1,000 calls, and for
 * every 100 rows there is a route with 200 stack samples.
 */
@State(Scope.Benchmark)
@Fork(jvmArgsAppend = {"-Xms2g", "-Xmx2g"})
public class ReportBenchmark {

  @Param({"2000", "20000"})
  public int rows;

  private final Options json = Options.of(Format.JSON, Query.everything(Percentile.DEFAULTS));
  private TestProfiler test;

  /** Half of the calls are in an ended slice and half in the current one, so both are merged. */
  @Setup
  public void fill() {
    test = new TestProfiler(new Settings("benchmark", 2, rows, 64, rows, false, false));
    sampleStacks();
    record();
    test.pass(Duration.ofSeconds(10));
    record();
  }

  @Benchmark
  public void json() throws IOException {
    json.show(test.recorder.collector().read(json.scope())).writeTo(Writer.nullWriter());
  }

  /** The stacks are 30 frames deep, and the innermost 6 vary. */
  private void sampleStacks() {
    MadeUpStacks stacks = new MadeUpStacks(test, 1);
    Random random = new Random(1);
    for (int route = 0; route < rows / 100; route++) {
      stacks.requests(
          "GET /" + route,
          200,
          request ->
              stacks.spend(
                  10,
                  IntStream.range(0, 30)
                      .mapToObj(
                          depth ->
                              "com.acme.Step"
                                  + depth
                                  + ".call"
                                  + (depth < 6 ? random.nextInt(3) : 0))
                      .toArray(String[]::new)));
    }
  }

  private void record() {
    Random random = new Random(1);
    for (int row = 0; row < rows; row++) {
      String name = "row " + row;
      for (int call = 0; call < 500; call++) {
        test.profiler.record(
            name, Duration.ofNanos((long) (1e5 * Math.exp(random.nextGaussian()))));
      }
    }
  }
}
