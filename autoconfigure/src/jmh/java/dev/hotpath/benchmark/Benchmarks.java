package dev.hotpath.benchmark;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/**
 * Runs the benchmarks that JMH's arguments name, always beside the clock floor, and prints each as
 * a multiple of it: {@code mvn -q -Pjmh -pl autoconfigure test-compile exec:exec -Djmh.args=...}.
 */
public final class Benchmarks {

  private Benchmarks() {}

  public static void main(String[] arguments) throws CommandLineOptionException, RunnerException {
    CommandLineOptions given = new CommandLineOptions(arguments);
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .parent(given)
            .include(FloorBenchmark.class.getSimpleName())
            .timeUnit(TimeUnit.NANOSECONDS)
            .forks(given.getForkCount().orElse(2))
            .warmupIterations(given.getWarmupIterations().orElse(4))
            .warmupTime(given.getWarmupTime().orElse(TimeValue.milliseconds(500)))
            .measurementIterations(given.getMeasurementIterations().orElse(5))
            .measurementTime(given.getMeasurementTime().orElse(TimeValue.milliseconds(500)))
            .shouldFailOnError(true)
            // First-touch page faults would slow whatever allocates, and so flatter us.
            .jvmArgsPrepend("-Xms512m", "-Xmx512m", "-XX:+AlwaysPreTouch");
    if (given.getBenchModes().isEmpty()) {
      options.mode(Mode.AverageTime);
    }
    printRatios(new Runner(options.build()).run());
  }

  private static void printRatios(Collection<RunResult> results) {
    double floor =
        results.stream()
            .filter(run -> run.getParams().getBenchmark().contains("FloorBenchmark"))
            .mapToDouble(run -> run.getPrimaryResult().getScore())
            .min()
            .orElseThrow();
    System.out.printf("%nAs multiples of two clock reads:%n");
    for (RunResult run : results) {
      String name = run.getParams().getBenchmark().replace("dev.hotpath.benchmark.", "");
      List<String> values =
          run.getParams().getParamsKeys().stream().map(run.getParams()::getParam).toList();
      double score = run.getPrimaryResult().getScore();
      System.out.printf(
          Locale.ROOT,
          "%-60s %14.1f ns %10.2f%n",
          name + (values.isEmpty() ? "" : values),
          score,
          score / floor);
    }
  }
}
