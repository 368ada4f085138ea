package dev.hotpath.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.Profiler;
import dev.hotpath.Report;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * Traffic for tests of the real sampler. It ends on a count of samples, whatever they show, so that
 * a busy machine only makes a test longer, and a dead sampler fails it.
 */
public final class SampledTraffic {

  private SampledTraffic() {}

  /** The properties under which samples come quickly. */
  public static String[] properties() {
    return new String[] {"profiling.sampling.interval=2ms", "profiling.sampling.budget=50%"};
  }

  public static Report get(TestApp app, String path, int samples) {
    return send(app, samples, () -> assertThat(app.get(path).statusCode()).isEqualTo(200));
  }

  /** The report leaves out the first request, which loads the route's classes. */
  public static Report send(TestApp app, int samples, Runnable request) {
    request.run();
    app.bean(Profiler.class).reset();
    long end = System.nanoTime() + TimeUnit.MINUTES.toNanos(2);
    while (samplesOf(app) < samples && System.nanoTime() - end < 0) {
      for (int i = 0; i < 5; i++) {
        request.run();
      }
    }
    assertThat(samplesOf(app)).as("samples").isGreaterThanOrEqualTo(samples);
    return app.report();
  }

  public static long samplesOf(TestApp app) {
    ReadRequest request = ReadRequest.of(List.of(Sections.HOTSPOTS), null);
    return app.bean(Recorder.class).collector().read(request).rows(Sections.SAMPLES).stream()
        .mapToLong(root -> root.get(SampleNodes.SAMPLES, 0L))
        .sum();
  }
}
