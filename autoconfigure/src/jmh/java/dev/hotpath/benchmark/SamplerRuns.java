package dev.hotpath.benchmark;

import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.section.Sections;
import java.time.Duration;
import java.util.Collection;

/**
 * What the sampler's benchmarks share. The system properties {@code seconds} and {@code warm-up}
 * say for how many seconds each case is measured, and for how many it runs before that.
 */
final class SamplerRuns {
  static final Duration MEASURED = Duration.ofSeconds(Long.getLong("seconds", 5));
  private static final Duration WARM_UP = Duration.ofSeconds(Long.getLong("warm-up", 3));
  private static final Duration DENSE = Duration.ofSeconds(1);

  private SamplerRuns() {}

  interface Step {
    void run() throws Exception;
  }

  /**
   * Repeats the step until the code is compiled and the sampler has no savings, and then resets the
   * figures. Dense sampling ends with no savings, however cheap the stacks are.
   */
  static void warmUp(Recorder recorder, Step step) throws Exception {
    recorder.collector().sampleDensely(DENSE);
    repeat(DENSE.plus(WARM_UP), step);
    recorder.collector().reset();
  }

  /** Returns the nanoseconds that it took. */
  static double repeat(Duration duration, Step step) throws Exception {
    long start = System.nanoTime();
    while (System.nanoTime() - start < duration.toNanos()) {
      step.run();
    }
    return (double) (System.nanoTime() - start);
  }

  static Collection<RootProfile> profiles(Recorder recorder) {
    ReadRequest request = ReadRequest.of(Sections.LISTED, null);
    return RootProfile.allOf(new Presentation(recorder.collector().read(request))).values();
  }

  /** The stacks that the sampler took of other threads and kept. */
  static long stacks(Collection<RootProfile> profiles) {
    return profiles.stream().mapToLong(RootProfile::untimedSamples).sum();
  }
}
