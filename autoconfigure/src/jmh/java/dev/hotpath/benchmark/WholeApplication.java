package dev.hotpath.benchmark;

import com.example.cookbook.CookbookApplication;
import com.example.cookbook.CookbookVisitor;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.testing.TestApp;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * The CPU time per request of an ordinary site with templates, JPA and security, each variant in a
 * JVM of its own: {@code -Djmh.main=WholeApplication -Djmh.args="ROUNDS WARM-UP-VISITS"}.
 *
 * <p>Two JVMs differ by more than profiling costs. So recording is measured by pausing and resuming
 * it in one JVM, and a second JVM with profiling off shows the noise of the other comparisons.
 */
public final class WholeApplication {

  private static final int VISITS_PER_ROUND = 20;
  private static final int REQUESTS_PER_ROUND = 6 * VISITS_PER_ROUND;

  /** Pausing and resuming shows the smallest difference, so it gets more rounds than the rest. */
  private static final int TURNS = 4;

  private WholeApplication() {}

  /** The site. It prints its address, and ends when its standard input does. */
  public static final class Server {
    private Server() {}

    public static void main(String[] properties) throws IOException {
      try (TestApp app =
          TestApp.mvc(CookbookApplication.class)
              .with(CookbookApplication.properties())
              .with(properties)
              .start()) {
        System.out.println("at " + app.uri("/"));
        app.context().getBeanProvider(Recorder.class).ifAvailable(Server::obey);
        System.in.readAllBytes();
      }
    }

    /** Each byte pauses or resumes recording, and is answered with a line. */
    private static void obey(Recorder recorder) {
      try {
        for (int command = System.in.read(); command >= 0; command = System.in.read()) {
          recorder.collector().setPaused(command == 'p');
          System.out.println("at once");
        }
      } catch (IOException closed) {
        throw new UncheckedIOException(closed);
      }
    }
  }

  private static final class Site implements AutoCloseable {
    final Process process;
    final BufferedReader output;
    final URI address;
    final CookbookVisitor visitor;

    Site(List<String> flags, String... properties) throws IOException, InterruptedException {
      List<String> command =
          new ArrayList<>(
              List.of(
                  Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                  "-Xms512m",
                  "-Xmx512m",
                  "-XX:+AlwaysPreTouch"));
      command.addAll(flags);
      command.addAll(List.of("-cp", System.getProperty("java.class.path"), Server.class.getName()));
      command.addAll(List.of(properties));
      process = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start();
      output = process.inputReader();
      address = URI.create(answer());
      visitor = new CookbookVisitor(address);
    }

    String answer() throws IOException {
      for (String line = output.readLine(); line != null; line = output.readLine()) {
        if (line.startsWith("at ")) {
          return line.substring(3);
        }
      }
      throw new IOException("The site has ended.");
    }

    Site paused(boolean paused) throws IOException {
      process.getOutputStream().write(paused ? 'p' : 'r');
      process.getOutputStream().flush();
      answer();
      return this;
    }

    /** Returns the CPU time per request. */
    double visit(int visits) throws IOException, InterruptedException {
      long before = RealisticCalls.cpuNs(Long.toString(process.pid()));
      for (int i = 0; i < visits; i++) {
        visitor.visit();
      }
      return (RealisticCalls.cpuNs(Long.toString(process.pid())) - before) / (6.0 * visits);
    }

    @Override
    public void close() {
      process.destroyForcibly();
    }
  }

  public static void main(String[] arguments) throws Exception {
    int rounds = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 100;
    int warmUp = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 4000;
    List<String> agent =
        List.of(
            "-javaagent:" + System.getProperty("otel.agent"),
            "-Dotel.traces.exporter=none",
            "-Dotel.metrics.exporter=none",
            "-Dotel.logs.exporter=none");
    String off = "profiling.enabled=false";
    try (Site profiled = new Site(List.of());
        Site plain = new Site(List.of(), off);
        Site again = new Site(List.of(), off);
        Site traced = new Site(agent, off)) {
      // The compiler should know both states from the start.
      profiled.paused(true).visit(VISITS_PER_ROUND);
      profiled.paused(false);
      for (Site site : List.of(profiled, plain, again, traced)) {
        site.visit(warmUp);
      }
      double[] recording = new double[rounds * TURNS];
      double[] whilePaused = new double[rounds * TURNS];
      double[][] cpu = new double[5][rounds];
      for (int round = 0; round < rounds; round++) {
        // The first round after a turn of the other JVMs finds cold caches, so the order
        // alternates.
        for (int turn = 0; turn < 2 * TURNS; turn++) {
          boolean paused = (round + turn) % 2 == 0;
          double nanos = profiled.paused(paused).visit(VISITS_PER_ROUND);
          (paused ? whilePaused : recording)[round * TURNS + turn / 2] = nanos;
        }
        profiled.paused(true);
        cpu[0][round] = plain.visit(VISITS_PER_ROUND);
        cpu[1][round] = profiled.visit(VISITS_PER_ROUND);
        cpu[2][round] = again.visit(VISITS_PER_ROUND);
        // Like each of the others, this turn follows one of another JVM.
        cpu[4][round] = profiled.paused(false).visit(VISITS_PER_ROUND);
        profiled.paused(true);
        cpu[3][round] = traced.visit(VISITS_PER_ROUND);
      }
      System.out.printf(
          Locale.ROOT,
          "%d rounds of %d requests; profiling off takes %.0f us of CPU a request%n",
          rounds,
          REQUESTS_PER_ROUND,
          RealisticCalls.median(cpu[0]) / 1000);
      print("recording, against paused in the same JVM", recording, whilePaused);
      print("recording, against off in another JVM", cpu[4], cpu[0]);
      print("paused, against off in another JVM", cpu[1], cpu[0]);
      print("off, against off in another JVM", cpu[2], cpu[0]);
      print("OpenTelemetry's agent, against off", cpu[3], cpu[0]);
    }
  }

  /** The median of the rounds' ratios, with the range that holds it at about 95% confidence. */
  static void print(String what, double[] measured, double[] base) {
    int rounds = measured.length;
    double[] added =
        IntStream.range(0, rounds)
            .mapToDouble(i -> 100 * (measured[i] / base[i] - 1))
            .sorted()
            .toArray();
    int spread = Math.min(rounds / 2 - 1, (int) Math.sqrt(rounds));
    System.out.printf(
        Locale.ROOT,
        "%-44s %+6.1f%%  (%+.1f to %+.1f)%n",
        what,
        added[rounds / 2],
        added[rounds / 2 - spread],
        added[rounds / 2 + spread]);
  }
}
