package dev.hotpath.internal.present.command;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.testing.TestProfiler;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ReportRequestTests {

  @Test
  void aPageAsksForCapturesOnlyIfTheApplicationsReleaseHasThem() {
    assertThat(sectionsAskedOf(Sections.STORED)).contains("captures");
    assertThat(sectionsAskedOf(List.of(Sections.FUNCTIONS, Sections.ROUTES)))
        .isSubsetOf(null, "threads", "timeline", "recent", "recording");
  }

  private static List<String> sectionsAskedOf(List<Section> wholeSnapshot) {
    TestProfiler application = new TestProfiler();
    List<String> asked = new ArrayList<>();
    ReportRequest.parse(Map.of("format", "html"), null, StandardCharsets.UTF_8)
        .fetch(
            part -> {
              asked.add(part.section());
              return application.recorder.collector().read(ReadRequest.of(wholeSnapshot, null));
            });
    return asked;
  }
}
