package dev.hotpath.benchmark;

import com.example.cookbook.CookbookApplication;
import dev.hotpath.testing.TestApp;
import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * What profiling adds to a start, in fresh JVMs with it off and on in turn: {@code
 * -Djmh.main=StartupCost -Djmh.args="ROUNDS [CLASS-PATH MAIN-CLASS ARGUMENTS...]"}.
 *
 * <p>It starts the ordinary site, unless it is given an application that has Hotpath on its class
 * path. A start lasts from that of the JVM until the runners have ended.
 */
public final class StartupCost {

  private static final String MARK = "started with ";
  private static final List<String> FIGURES =
      List.of("elapsed ms", "main thread's CPU ms", "process's CPU ms", "loaded classes");

  private StartupCost() {}

  /** Runs the main class that its first argument names, prints the figures, and ends the JVM. */
  public static final class Start {
    private Start() {}

    public static void main(String[] arguments) throws ReflectiveOperationException {
      Class.forName(arguments[0])
          .getMethod("main", String[].class)
          .invoke(null, (Object) Arrays.copyOfRange(arguments, 1, arguments.length));
      long[] figures = {
        ManagementFactory.getRuntimeMXBean().getUptime(),
        ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() / 1_000_000,
        ProcessHandle.current().info().totalCpuDuration().orElseThrow().toMillis(),
        ManagementFactory.getClassLoadingMXBean().getTotalLoadedClassCount()
      };
      System.out.println(MARK + Arrays.toString(figures));
      Runtime.getRuntime().halt(0);
    }
  }

  /** The ordinary site. System properties win over the defaults of a test application. */
  public static final class Site {
    private Site() {}

    public static void main(String[] arguments) {
      TestApp.mvc(CookbookApplication.class)
          .with(CookbookApplication.properties())
          .withCpuWaits()
          .start();
    }
  }

  public static void main(String[] arguments) throws Exception {
    int rounds = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 20;
    if (rounds < 2 || arguments.length == 2) {
      throw new IllegalArgumentException(
          "Give at least 2 rounds, and either both a class path and a main class or neither.");
    }
    List<String> application =
        arguments.length > 2
            ? List.of(arguments).subList(1, arguments.length)
            : List.of(System.getProperty("java.class.path"), Site.class.getName());
    // The first start reads the jars from the disk.
    start(application, true);
    double[][] off = new double[FIGURES.size()][rounds];
    double[][] on = new double[FIGURES.size()][rounds];
    for (int round = 0; round < rounds; round++) {
      // The order alternates, so that a machine that gets slower or faster favours neither.
      for (int turn = 0; turn < 2; turn++) {
        boolean enabled = (round + turn) % 2 == 0;
        double[] figures = start(application, enabled);
        for (int i = 0; i < figures.length; i++) {
          (enabled ? on : off)[i][round] = figures[i];
        }
      }
    }
    System.out.println(rounds + " rounds; the medians off and on, and the change with its range");
    for (int i = 0; i < FIGURES.size(); i++) {
      WholeApplication.print(
          String.format(
              Locale.ROOT,
              "%-22s %8.0f %8.0f",
              FIGURES.get(i),
              RealisticCalls.median(off[i]),
              RealisticCalls.median(on[i])),
          on[i],
          off[i]);
    }
  }

  private static double[] start(List<String> application, boolean enabled) throws Exception {
    Path benchmarks =
        Path.of(Start.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Dprofiling.enabled=" + enabled,
                "-Dserver.address=127.0.0.1",
                "-Dserver.port=0",
                "-cp",
                application.get(0) + File.pathSeparator + benchmarks,
                Start.class.getName()));
    command.addAll(application.subList(1, application.size()));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    try {
      List<String> output = process.inputReader().lines().toList();
      String figures =
          output.stream()
              .filter(line -> line.startsWith(MARK + "["))
              .findFirst()
              .orElseThrow(
                  () -> new IOException("It did not start:\n" + String.join("\n", output)));
      return Arrays.stream(figures.substring(MARK.length() + 1, figures.length() - 1).split(", "))
          .mapToDouble(Double::parseDouble)
          .toArray();
    } finally {
      process.destroyForcibly();
    }
  }
}
