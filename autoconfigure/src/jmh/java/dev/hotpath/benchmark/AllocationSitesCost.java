package dev.hotpath.benchmark;

import com.example.cookbook.CookbookApplication;
import com.example.cookbook.CookbookVisitor;
import dev.hotpath.internal.instrument.allocation.AllocationSampler;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.testing.TestApp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * What {@code profiling.allocation.sites} adds to the CPU time of the ordinary site: {@code
 * -Djmh.main=AllocationSitesCost -Djmh.args="ROUNDS WARM-UP-SECONDS"}. It needs Linux.
 *
 * <p>Two JVMs differ by more than this costs, so the flight recording is started and closed in turn
 * in one. The visitor's threads and the compiler's are left out.
 */
public final class AllocationSitesCost {

  private static final long SETTLE_MILLIS = 1200;
  private static final long TURN_MILLIS = 2000;

  /** The nanoseconds for each visit: of the whole site, and of the threads that record. */
  private record Cpu(double all, double recording) {}

  private AllocationSitesCost() {}

  public static void main(String[] arguments) throws Exception {
    int rounds = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 40;
    int warmUpSeconds = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 120;
    try (TestApp app =
        TestApp.mvc(CookbookApplication.class).with(CookbookApplication.properties()).start()) {
      CookbookVisitor visitor = new CookbookVisitor(app.uri("/"));
      withSites(app, visitor, TimeUnit.SECONDS.toMillis(warmUpSeconds));
      double[] with = new double[rounds];
      double[] without = new double[rounds];
      double[] recording = new double[rounds];
      for (int round = 0; round < rounds; round++) {
        // The order alternates, so that a site that still gets faster favours neither.
        for (int turn = 0; turn < 2; turn++) {
          if ((round + turn) % 2 == 0) {
            Cpu cpu = withSites(app, visitor, TURN_MILLIS);
            with[round] = cpu.all();
            recording[round] = 100 * cpu.recording() / (cpu.all() - cpu.recording());
          } else {
            without[round] = visit(visitor, TURN_MILLIS).all();
          }
        }
      }
      System.out.printf(
          Locale.ROOT,
          "%d rounds; a visit takes %.0f us of CPU without sites; the recording's threads add %.2f%%%n",
          rounds,
          RealisticCalls.median(without) / 1000,
          RealisticCalls.median(recording));
      WholeApplication.print("with sites, against without in the same JVM", with, without);
    }
  }

  private static Cpu withSites(TestApp app, CookbookVisitor visitor, long millis) throws Exception {
    try (AllocationSampler sampler =
        new AllocationSampler(app.bean(Recorder.class), app.bean(Roots.class))) {
      sampler.start();
      visit(visitor, SETTLE_MILLIS);
      return visit(visitor, millis);
    }
  }

  private static Cpu visit(CookbookVisitor visitor, long millis) throws Exception {
    Cpu before = cpuSoFar();
    long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
    int visits = 0;
    for (; System.nanoTime() - end < 0; visits++) {
      visitor.visit();
    }
    Cpu after = cpuSoFar();
    return new Cpu(
        (after.all() - before.all()) / visits, (after.recording() - before.recording()) / visits);
  }

  private static Cpu cpuSoFar() throws IOException {
    double all = 0;
    double recording = 0;
    try (Stream<Path> tasks = Files.list(Path.of("/proc/self/task"))) {
      for (Path task : tasks.toList()) {
        try {
          String name = Files.readString(task.resolve("comm")).strip();
          long ns = Long.parseLong(Files.readString(task.resolve("schedstat")).split(" ", -1)[0]);
          all += name.matches("java|HttpClient.*|C[12] Compiler.*") ? 0 : (double) ns;
          recording += name.matches("JFR.*|hotpath-alloc.*") ? (double) ns : 0;
        } catch (IOException ended) {
          // The thread has ended since the folder was listed.
        }
      }
    }
    return new Cpu(all, recording);
  }
}
