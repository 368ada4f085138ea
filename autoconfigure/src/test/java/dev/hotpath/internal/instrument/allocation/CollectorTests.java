package dev.hotpath.internal.instrument.allocation;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.garbage.Exports;
import dev.hotpath.AllocationRow;
import dev.hotpath.Profiler;
import dev.hotpath.Report;
import dev.hotpath.RouteRow;
import dev.hotpath.Warning;
import dev.hotpath.internal.instrument.root.RepeatedCalls;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.support.NanoClock;
import dev.hotpath.internal.record.support.Trace;
import dev.hotpath.internal.report.stack.ApplicationCode;
import dev.hotpath.testing.ChildJvm;
import dev.hotpath.testing.TestProfiler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each real collector in a JVM of its own, with the real flight recorder. */
@EnabledIf(ChildJvm.ONCE_IN_CI)
@Tag("slow")
class CollectorTests {

  private static final String LINE = "com.example.garbage.Exports.copying(Exports.java:";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"G1", "Parallel", "Serial", "Z"})
  void lostTimeHasItsRouteAndItsLineAndAThriftyRouteHasNone(String collector) throws IOException {
    try (ChildJvm jvm = start("-XX:+Use" + collector + "GC", "-Dsites=true")) {
      assertThat(jvm.awaitLine("Copying: ")).contains("gc-pause [GET /copying] " + LINE);
      assertThat(jvm.awaitLine("Thrifty: ")).doesNotContain("gc-pause", "allocation");
      assertThat(jvm.awaitLine("Files left: ")).isEqualTo("[]");
    }
  }

  @Test
  void withoutSitesTheStallsOfZgcAreAStatedLimit() throws IOException {
    try (ChildJvm jvm = start("-XX:+UseZGC")) {
      assertThat(jvm.awaitLine("Warnings: ")).contains("gc-stalls");
    }
  }

  @Test
  void withoutTheRecordersModuleThereIsOneWarningAndPausesNameTheProperty() throws IOException {
    String modules = "--limit-modules=java.se,jdk.management,jdk.unsupported";
    try (ChildJvm jvm = start("-XX:+UseSerialGC", "-Dsites=true", modules)) {
      assertThat(jvm.awaitLine("Warnings: ")).isEqualTo("[allocations-not-sampled]");
      assertThat(jvm.awaitLine("Copying: ")).contains("gc-pause", "profiling.allocation.sites");
    }
  }

  private ChildJvm start(String... flags) throws IOException {
    List<String> all = new ArrayList<>(List.of(flags));
    all.addAll(List.of("-Xms64m", "-Xmx64m", "-Djava.io.tmpdir=" + folder));
    return new ChildJvm(CollectorTests.class, folder, all.toArray(String[]::new));
  }

  /** Nothing watches the processors here, so a loaded machine cannot take a finding away. */
  public static void main(String[] arguments) throws Exception {
    ApplicationCode code = new ApplicationCode(List.of("com.example"));
    Recorder recorder =
        new Recorder(TestProfiler.DEFAULTS, NanoClock.SYSTEM, Trace.Lookup.NONE, code);
    Profiler profiler = TestProfiler.on(recorder);
    Roots roots = new Roots(recorder, new RepeatedCalls(recorder, 10), List.of());
    Exports exports = new Exports();
    boolean sampled =
        Boolean.getBoolean("sites") && ModuleLayer.boot().findModule("jdk.jfr").isPresent();
    try (AllocationSampler sampler = new AllocationSampler(recorder, roots);
        StallWarning stalls = new StallWarning(recorder.warnings())) {
      if (Boolean.getBoolean("sites")) {
        sampler.start();
      }
      // The first samples show that the recording runs, and the figures begin after them.
      serve(roots, "GET /copying", exports::copying, () -> !sampled || samples(profiler) > 0);
      profiler.reset();
      serve(
          roots,
          "GET /copying",
          exports::copying,
          () -> sampled ? samples(profiler) >= 40 : calls(profiler) >= 200);
      System.out.println("Copying: " + describe(profiler.report()));
      System.out.println(
          "Warnings: " + profiler.report().warnings().stream().map(Warning::kind).toList());
      exports = new Exports();
      System.gc();
      profiler.reset();
      serve(roots, "GET /thrifty", exports::thrifty, () -> calls(profiler) >= 50);
      System.out.println("Thrifty: " + describe(profiler.report()));
    }
    try (Stream<Path> files = Files.walk(Path.of(arguments[0]))) {
      System.out.println(
          "Files left: " + files.filter(f -> f.toString().endsWith(".jfr")).toList());
    }
  }

  private static void serve(Roots roots, String route, Callable<?> handler, Supplier<Boolean> done)
      throws Exception {
    do {
      for (int i = 0; i < 50; i++) {
        RootCall root = roots.enter(roots.named(route));
        handler.call();
        root.end();
      }
    } while (!done.get());
  }

  private static long samples(Profiler profiler) {
    return profiler.report().allocations().stream()
        .filter(row -> row.root() != null)
        .mapToLong(AllocationRow::samples)
        .sum();
  }

  private static long calls(Profiler profiler) {
    return profiler.report().routes().stream().mapToLong(RouteRow::calls).sum();
  }

  private static String describe(Report report) {
    return report.findings().stream()
        .map(
            f ->
                String.join(
                    " ", f.kind(), f.roots().toString(), f.location(), f.message(), f.remedy()))
        .toList()
        .toString();
  }
}
