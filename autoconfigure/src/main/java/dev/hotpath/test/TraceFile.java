package dev.hotpath.test;

import dev.hotpath.internal.present.delivery.AtomicFile;
import dev.hotpath.internal.present.format.Format;
import dev.hotpath.internal.present.format.Options;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.section.InflightSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.section.TimelineSection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Where the timeline of a test that hung is saved. */
record TraceFile(String folder, String name) {

  private static final Options TRACE =
      Options.of(Format.TRACE, Query.everything(Percentile.DEFAULTS));
  private static final int LONGEST_NAME = 120;

  static TraceFile of(ExtensionContext context) {
    String folder =
        context
            .getConfigurationParameter("hotpath.trace.directory")
            .orElseGet(() -> Files.exists(Path.of("pom.xml")) ? "target/hotpath" : "build/hotpath");
    String name = nameOf(context).replaceAll("[^A-Za-z0-9.]+", "-");
    // The hash keeps the runs of a parameterized test apart.
    return new TraceFile(
        folder,
        name.substring(0, Math.min(name.length(), LONGEST_NAME))
            + "-"
            + Integer.toHexString(context.getUniqueId().hashCode())
            + ".json");
  }

  /** A dynamic test is named after its factory. */
  private static String nameOf(ExtensionContext context) {
    return context
        .getTestMethod()
        .map(method -> context.getRequiredTestClass().getSimpleName() + "." + method.getName())
        .orElseGet(() -> nameOf(context.getParent().orElseThrow()));
  }

  /** Saves the trace, and returns a line with its path or the reason for the failure. */
  String save(Snapshot snapshot) {
    List<Row> calls = new ArrayList<>(snapshot.rows(Sections.TIMELINE));
    addOpenCalls(snapshot.rows(Sections.INFLIGHT), snapshot.header().elapsedNs(), calls);
    Snapshot timeline =
        new Snapshot(snapshot.header(), snapshot.signatures(), Map.of(Sections.TIMELINE, calls));
    try {
      Path file = Path.of(folder, name).toAbsolutePath();
      AtomicFile.write(file, TRACE.show(timeline));
      return "Trace, with the open calls up to now: " + file;
    } catch (IOException | InvalidPathException failure) {
      return "The trace could not be saved in " + folder + ": " + failure;
    }
  }

  private static void addOpenCalls(List<Row> open, long now, List<Row> timeline) {
    for (Row call : open) {
      long age = call.require(InflightSection.AGE);
      timeline.add(
          Row.builder()
              .put(TimelineSection.ROW_ID, call.get(InflightSection.ID))
              .put(TimelineSection.ROW_SECTION, "open")
              .put(Fields.THREAD, call.get(Fields.THREAD))
              .put(Fields.THREAD_ID, call.get(Fields.THREAD_ID))
              .put(TimelineSection.START, now - age)
              .put(TimelineSection.WALL, age)
              .put(TimelineSection.ASYNC, call.get(Fields.THREAD) == null)
              .build());
      addOpenCalls(call.get(InflightSection.CHILDREN, List.of()), now, timeline);
    }
  }
}
