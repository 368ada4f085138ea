package dev.hotpath.benchmark;

import com.example.cookbook.CookbookApplication;
import com.example.cookbook.CookbookVisitor;
import dev.hotpath.testing.TestApp;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The CPU time per request of an ordinary site with templates, JPA and security: {@code
 * -Djmh.main=WholeApplication -Djmh.args="SETS ROUNDS WARM-UP-VISITS"}.
 *
 * <p>Each set has a fresh JVM for every contender, and these take turns. Two JVMs differ by about
 * as much as profiling costs, so recording is also measured by pausing and resuming it in one JVM.
 */
public final class WholeApplication {
  private static final int VISITS_PER_ROUND = 20;
  private static final int REQUESTS_PER_ROUND = 6 * VISITS_PER_ROUND;

  /** Pausing and resuming shows the smallest difference, so it gets more rounds than the rest. */
  private static final int TURNS = 4;

  private WholeApplication() {}

  /** The site. */
  public static final class Server {
    private Server() {}

    public static void main(String[] properties) throws IOException {
      ServerProcess.serve(
          TestApp.mvc(CookbookApplication.class).with(CookbookApplication.properties()),
          properties);
    }
  }

  private record Site(ServerProcess server, CookbookVisitor visitor) {
    CpuByThread visit(int visits) throws IOException, InterruptedException {
      CpuByThread before = server.cpuTimes();
      for (int i = 0; i < visits; i++) {
        visitor.visit();
      }
      return server.cpuTimes().since(before);
    }
  }

  public static void main(String[] arguments) throws Exception {
    int sets = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 5;
    int rounds = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 30;
    int warmUp = arguments.length > 2 ? Integer.parseInt(arguments[2]) : 2000;
    DoubleStream.Builder recording = DoubleStream.builder();
    DoubleStream.Builder paused = DoubleStream.builder();
    Map<Contender, double[]> added = new EnumMap<>(Contender.class);
    Map<Boolean, CpuByThread> usedByPause = new HashMap<>();
    for (int set = 0; set < sets; set++) {
      Map<Contender, Site> sites = new EnumMap<>(Contender.class);
      try {
        for (Contender contender : Contender.values()) {
          ServerProcess server = contender.start(Server.class);
          sites.put(contender, new Site(server, new CookbookVisitor(server.address())));
        }
        Site profiled = sites.get(Contender.HOTPATH);
        // The compiler should know both states from the start.
        profiled.server.setPaused(true);
        profiled.visit(VISITS_PER_ROUND);
        for (Contender contender : Contender.values()) {
          takeTurn(contender, sites, warmUp);
        }
        Map<Contender, double[]> cpu = takeTurns(sites, rounds);
        double[] off = cpu.remove(Contender.OFF);
        System.out.printf(
            Locale.ROOT,
            "Off takes %.0f us a request%n",
            RealisticCalls.median(off) / 1000 / REQUESTS_PER_ROUND);
        for (Map.Entry<Contender, double[]> times : cpu.entrySet()) {
          added.computeIfAbsent(times.getKey(), first -> new double[sets])[set] =
              100 * (Arrays.stream(times.getValue()).sum() / Arrays.stream(off).sum() - 1);
        }
        for (int turn = 0; turn < 2 * TURNS * rounds; turn++) {
          boolean pause = (turn + turn / 2) % 2 == 0;
          profiled.server.setPaused(pause);
          CpuByThread used = profiled.visit(VISITS_PER_ROUND);
          (pause ? paused : recording).add((double) used.totalNs());
          usedByPause.merge(pause, used, CpuByThread::plus);
        }
      } finally {
        sites.values().forEach(site -> site.server.close());
      }
    }
    print(
        "Recording, against paused in the same JVM",
        recording.build().toArray(),
        paused.build().toArray());
    CpuByThread recordingAdds = usedByPause.get(false).since(usedByPause.get(true));
    System.out.println(
        "Recording adds, in us: "
            + recordingAdds.describe(1e3 * sets * TURNS * rounds * REQUESTS_PER_ROUND));
    added.forEach(
        (contender, percent) ->
            System.out.printf(
                "%-44s %s%n", contender.title + ", against off", Contender.meanOf(percent, "%")));
  }

  /** A JVM's background work counts only during its turns, as if its traffic went on. */
  private static Map<Contender, double[]> takeTurns(Map<Contender, Site> sites, int rounds)
      throws IOException, InterruptedException {
    Map<Contender, double[]> cpu = new EnumMap<>(Contender.class);
    List<Contender> order = new ArrayList<>(sites.keySet());
    for (int round = 0; round < rounds; round++) {
      for (Contender contender : order) {
        cpu.computeIfAbsent(contender, first -> new double[rounds])[round] =
            (double) takeTurn(contender, sites, VISITS_PER_ROUND).totalNs();
      }
      Collections.rotate(order, 1);
    }
    return cpu;
  }

  /** Hotpath is paused between its turns, or the sampler would save up the budget of that time. */
  private static CpuByThread takeTurn(Contender contender, Map<Contender, Site> sites, int visits)
      throws IOException, InterruptedException {
    sites.get(Contender.HOTPATH).server.setPaused(contender != Contender.HOTPATH);
    return sites.get(contender).visit(visits);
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
