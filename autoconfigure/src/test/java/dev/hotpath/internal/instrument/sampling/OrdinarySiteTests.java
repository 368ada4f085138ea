package dev.hotpath.internal.instrument.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.cookbook.CookbookApplication;
import com.example.cookbook.CookbookVisitor;
import dev.hotpath.ActivityRow;
import dev.hotpath.Profiler;
import dev.hotpath.testing.SampledTraffic;
import dev.hotpath.testing.TestApp;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What the owner of an ordinary site learns from the real sampler. */
@Tag("slow")
class OrdinarySiteTests {

  @Test
  void nearlyAllTimeHasAnActivityThatMeansSomething() throws Exception {
    try (TestApp app =
        TestApp.mvc(CookbookApplication.class)
            .with(CookbookApplication.properties())
            .with(SampledTraffic.properties())
            .start()) {
      CookbookVisitor visitor = new CookbookVisitor(app.uri("/"));
      visitor.visit();
      app.bean(Profiler.class).reset();
      long end = System.nanoTime() + TimeUnit.MINUTES.toNanos(2);
      while (SampledTraffic.samplesOf(app) < 800 && System.nanoTime() - end < 0) {
        visitor.visit();
      }

      List<ActivityRow> parts =
          app.report().routes().stream().flatMap(route -> route.activities().stream()).toList();
      Map<String, Long> times =
          parts.stream()
              .collect(
                  Collectors.groupingBy(
                      ActivityRow::activity, Collectors.summingLong(ActivityRow::ns)));
      double all = parts.stream().mapToLong(ActivityRow::ns).sum();
      double vague = times.getOrDefault("framework", 0L) + times.getOrDefault("unknown", 0L);
      assertThat(vague / all).as("%s", times).isLessThan(0.15);
      assertThat(times).containsKeys("template", "orm", "sql", "security", "network");
      assertThat(app.report().hotspots())
          .filteredOn(hotspot -> hotspot.activity().equals("template"))
          .anyMatch(hotspot -> String.valueOf(hotspot.call()).endsWith(".encodeURL"));
    }
  }
}
