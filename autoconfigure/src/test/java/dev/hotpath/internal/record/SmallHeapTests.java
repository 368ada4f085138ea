package dev.hotpath.internal.record;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.FunctionRow;
import dev.hotpath.Profiler;
import dev.hotpath.Report;
import dev.hotpath.internal.record.support.NanoClock;
import dev.hotpath.internal.record.support.Trace;
import dev.hotpath.testing.TestProfiler;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class SmallHeapTests {

  @Test
  void millionDistinctNamesFitInAHeapOf160Megabytes(@TempDir Path folder) throws Exception {
    Path output = folder.resolve("output");
    Process child =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx160m",
                "-XX:+ExitOnOutOfMemoryError",
                "-cp",
                System.getProperty("java.class.path"),
                MillionNames.class.getName())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(child.waitFor(2, TimeUnit.MINUTES)).isTrue();
    } finally {
      child.destroyForcibly();
    }

    assertThat(Files.readString(output)).contains("2001 rows, 1000000 calls, 1 warning");
  }

  static final class MillionNames {
    public static void main(String[] arguments) {
      Profiler profiler =
          TestProfiler.on(new Recorder(TestProfiler.DEFAULTS, NanoClock.SYSTEM, Trace.Lookup.NONE));
      for (int i = 0; i < 1_000_000; i++) {
        profiler.record("order " + i, Duration.ofMillis(i % 5_000));
      }
      Report report = profiler.report();
      long calls = report.functions().stream().mapToLong(FunctionRow::calls).sum();
      System.out.println(
          report.functions().size()
              + " rows, "
              + calls
              + " calls, "
              + report.warnings().size()
              + " warning");
    }
  }
}
