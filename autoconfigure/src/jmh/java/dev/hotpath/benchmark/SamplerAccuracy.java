package dev.hotpath.benchmark;

import dev.hotpath.HotspotRow;
import dev.hotpath.Report;
import dev.hotpath.RouteRow;
import dev.hotpath.internal.instrument.sampling.StackSampler;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.testing.TestApp;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Compares the report's hotspots with a route's own timing of its phases, at the default budget and
 * without savings: {@code -Djmh.main=SamplerAccuracy -Djmh.args="1 10 100"}. The arguments are the
 * route's lengths in milliseconds. Requests run on virtual threads where Java has them.
 */
public final class SamplerAccuracy {

  private SamplerAccuracy() {}

  public static void main(String[] arguments) throws Exception {
    boolean virtual = Runtime.version().feature() >= 21;
    System.out.printf(
        "Java %s, %s threads%n", Runtime.version().feature(), virtual ? "virtual" : "platform");
    try (TestApp app =
        TestApp.mvc(PhasedRoute.class)
            .with("test.with=jdbc", "profiling.packages=" + PhasedRoute.class.getPackageName())
            .with("spring.threads.virtual.enabled=" + virtual)
            .start()) {
      for (String millis : arguments.length > 0 ? List.of(arguments) : List.of("1", "10", "100")) {
        measure(app, millis);
      }
    }
  }

  private static void measure(TestApp app, String millis) throws Exception {
    SamplerRuns.Step request =
        () -> {
          if (app.get("/phases/" + millis).statusCode() != 200) {
            throw new IllegalStateException("The route failed for the length " + millis + ".");
          }
        };
    PhasedRoute phases = app.bean(PhasedRoute.class);
    StackSampler sampler = app.bean(StackSampler.class);
    SamplerRuns.warmUp(app.bean(Recorder.class), request);
    phases.takeNanosByMethod();
    long usedBefore = sampler.usedNs();
    double elapsed = SamplerRuns.repeat(SamplerRuns.MEASURED, request);
    double used = (sampler.usedNs() - usedBefore) / elapsed;

    Report report = app.report();
    RouteRow route = report.routes().get(0);
    System.out.printf(
        Locale.ROOT,
        "%nA route of %s ms: %,d calls of %.2f ms, %,d stacks, sampling used %.2f%%%n",
        millis,
        route.calls(),
        route.totalNs() / 1e6 / route.calls(),
        SamplerRuns.stacks(SamplerRuns.profiles(app.bean(Recorder.class))),
        100 * used);
    System.out.printf("%-18s %8s %9s %11s%n", "Phase", "Own", "Hotspots", "Difference");
    double ownRest = 100;
    double reportedRest = 100;
    double largest = 0;
    for (Map.Entry<String, Long> phase : phases.takeNanosByMethod().entrySet()) {
      double own = 100.0 * phase.getValue() / route.totalNs();
      double reported = percentIn(phase.getKey(), report);
      largest = Math.max(largest, print(phase.getKey(), own, reported));
      ownRest -= own;
      reportedRest -= reported;
    }
    largest = Math.max(largest, print("everything else", ownRest, reportedRest));
    System.out.printf(Locale.ROOT, "The largest difference is %.1f points.%n", largest);
  }

  private static double percentIn(String method, Report report) {
    String start = PhasedRoute.class.getName() + "." + method + "(";
    return report.hotspots().stream()
        .filter(hotspot -> String.valueOf(hotspot.location()).startsWith(start))
        .mapToDouble(HotspotRow::percent)
        .sum();
  }

  /** Returns the size of the difference. */
  private static double print(String phase, double own, double reported) {
    System.out.printf(
        Locale.ROOT, "%-18s %7.1f%% %8.1f%% %+11.1f%n", phase, own, reported, reported - own);
    return Math.abs(reported - own);
  }
}
